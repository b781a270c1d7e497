import { expect } from "vitest";
import { instantiate } from "../../compiler/load.ts";
import { grammarOf } from "../support/front-end.ts";

/** The codec of a grammar's first export. */
export function codecOf(source, externs = {}) {
  const grammar = grammarOf(source);
  const byName = { get: ({ name }) => externs[name] };
  return instantiate(grammar, grammar.entries.find(({ exported }) => exported).rule, byName);
}

/** `original` updated to what `change` gives for its value, or makes of it. The result is held to the laws. */
export function edited(codec, original, change) {
  expect(codec.update(original, codec.parse(original))).toEqual(original);
  const value = codec.parse(original);
  if (typeof change === "function") change(value);
  const wanted = typeof change === "function" ? value : change;
  const output = codec.update(original, wanted, { strict: true });
  expect(codec.parse(output)).toEqual(wanted);
  return output;
}

export const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(" ", ""), "hex"));

export const crlf = (text) => text.replaceAll("\n", "\r\n");
