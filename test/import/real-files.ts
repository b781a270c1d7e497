// Reads a real file with an imported grammar, and holds each direction against Kaitai's own reader.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { importSpecs } from "../../compiler/import/index.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import {
  attempt,
  codecIn,
  corpus,
  differences,
  filesBelow,
  kaitaiReader,
  namesNotInValue,
} from "./support.ts";

export async function gallerySpec(id) {
  const gallery = join(corpus, "gallery");
  const file = filesBelow(gallery, ".ksy").find((each) => basename(each) === `${id}.ksy`);
  const text = readFileSync(file, "utf8");
  const importWith = (keepDerived) =>
    importSpecs([file], { host: nodeHost, importPaths: [gallery], keepDerived });
  const [plain, derived] = [importWith(false), importWith(true)];
  const texts = [...derived.sources.values()];
  return {
    codec: await codecIn(plain, id),
    derivedCodec: await codecIn(derived, id),
    kaitai: await kaitaiReader(text, file, gallery),
    except: new Set(texts.flatMap((each) => [...namesNotInValue(each)])),
  };
}

/** The paths to some strings and bytes in `value`, one for each field name. */
function leavesOf(value, path = [], found = new Map()) {
  if (typeof value === "string" || value instanceof Uint8Array)
    found.set(path.filter((step) => !/^\d/.test(step)).join("."), path);
  else if (typeof value === "object" && value !== null)
    for (const [key, part] of Object.entries(value).slice(0, 40)) leavesOf(part, [...path, key], found);
  return found;
}

/** Makes each of those longer in turn. It may be refused, but what is written must read back in Kaitai. */
export function lengthened({ codec, kaitai }, input, write = (value) => codec.format(value)) {
  const outcomes = { written: [], refused: [], misread: [] };
  for (const [name, path] of [...leavesOf(codec.parse(input))].slice(0, 12)) {
    const value = codec.parse(input);
    const holder = path.slice(0, -1).reduce((part, step) => part[step], value);
    const old = holder[path.at(-1)];
    holder[path.at(-1)] =
      typeof old === "string" ? `${old}abcd` : Uint8Array.of(...old.subarray(0, 1000), 1, 2, 3, 4);
    const { value: output, error } = attempt(() => write(value));
    if (error && error.name !== "FormatError") throw error;
    const outcome = error ? "refused" : differences(value, kaitai(output)).length > 0 ? "misread" : "written";
    outcomes[outcome].push(error ? `${name}: ${error.reason}` : name);
  }
  return outcomes;
}

/** What goes wrong with `input`, by step. */
export function faultsOf({ codec, derivedCodec, kaitai, except }, input) {
  const faults = {};
  const step = (name, run) => {
    const { value: [first] = [], error } = attempt(run);
    if (error || first) faults[name] = error?.message ?? first;
  };
  step("derived", () => differences(derivedCodec.parse(input), kaitai(input), { whole: true, except }));
  const { value, error } = attempt(() => codec.parse(input));
  if (error) return { ...faults, parse: error.message };
  step("parse", () => differences(value, kaitai(input)));
  step("update", () => (Buffer.from(input).equals(codec.update(input, value)) ? [] : ["the bytes differ"]));
  step("format", () => differences(value, kaitai(codec.format(value))));
  return faults;
}
