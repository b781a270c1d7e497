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
