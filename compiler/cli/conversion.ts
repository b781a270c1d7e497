import { type Command, InvalidArgumentError } from "commander";
import { decodeText, markedEncoding } from "../../runtime/decode.ts";
import { ParseError, reasonOf } from "../../runtime/errors.ts";
import type { Carrier } from "../core/nodes.ts";
import { shippedFormats } from "../node/installation.ts";
import { Problem } from "../node/problem.ts";
import { bytesExcerpt, textExcerpt } from "./excerpt.ts";
import type { Input } from "./io.ts";
import { readJson } from "./json.ts";
import { wholeNumber } from "./usage.ts";

/** Options that are not given are absent, so this also serves as a codec's options. */
export interface ConversionOptions {
  readonly rule?: string;
  readonly output?: string;
  readonly encoding?: string;
  readonly maxDepth?: number;
  readonly maxEmptyItems?: number;
  readonly maxRevisited?: number;
  readonly maxInflated?: number;
}

/** The arguments and options of a command that runs one rule on one file. */
export function defineConversion(command: Command, help: { file: string; encoding: string }): Command {
  return command
    .argument("<grammar>", `a .fmt file, or a shipped format: ${shippedFormats().join(", ")}`)
    .argument("[file]", `${help.file} (default: standard input)`)
    .option("-r, --rule <name>", "the rule to run (default: the first export)")
    .option("-o, --output <file>", "write there, not to standard output")
    .option("--encoding <name>", help.encoding, encodingName)
    .option("--max-depth <n>", "raise or lower the limit on nesting", wholeNumber)
    .option("--max-empty-items <n>", "the same for items that take no input", wholeNumber)
    .option("--max-revisited <n>", "the same for data that is read again through `at`", wholeNumber)
    .option("--max-inflated <n>", "the same for the bytes that compressed data becomes", wholeNumber);
}

function encodingName(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new InvalidArgumentError("Expected an encoding such as utf-8, utf-16le or windows-1252.");
  }
}

/** Lists, tables and single values have no file form of their own. */
export function isCarriedAsJson(carrier: Carrier): boolean {
  return carrier !== "text" && carrier !== "bytes";
}

export function decodeInput({ name, bytes }: Input, encoding?: string): string {
  try {
    return decodeText(bytes, encoding);
  } catch (error) {
    if (!(error instanceof ParseError)) throw new Problem(`${name}: ${reasonOf(error)}`);
    const damaged = new TextDecoder(markedEncoding(bytes) ?? encoding).decode(bytes);
    throw new Problem(`${name}: ${error.message}`, textExcerpt(damaged, error.offset));
  }
}

export function readJsonInput(input: Input, externs: readonly unknown[], encoding?: string): unknown {
  return readJson(decodeInput(input, encoding), input.name, externs);
}

/** A `ParseError` with the file's name and the place in it. Any other error is returned as it is. */
export function locate(error: unknown, input: Input, carrier: Carrier, encoding?: string): unknown {
  if (!(error instanceof ParseError)) return error;
  const message = `${input.name}: ${error.message}`;
  if (isCarriedAsJson(carrier)) return new Problem(message);
  if (carrier === "bytes") return new Problem(message, bytesExcerpt(input.bytes, error.offset));
  return new Problem(message, textExcerpt(decodeInput(input, encoding), error.offset));
}
