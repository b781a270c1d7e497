import { importSpecs } from "../../import/index.ts";
import type { Project } from "../project.ts";
import { hostOf } from "./host.ts";

export interface Imported {
  /** The grammar of the spec that no other imports. */
  readonly project: Project | undefined;
  readonly messages: string[];
}

/** `specs` has each text by its file's name. They come without folders, so an import is found by its last name. */
export function importKaitai(specs: Record<string, string>): Imported {
  const library = hostOf({ file: "", text: "" });
  const texts = new Map(Object.entries(specs));
  const readFile = (path: string): string | Uint8Array | undefined =>
    path.endsWith(".ksy") ? texts.get(path.slice(path.lastIndexOf("/") + 1)) : library.readFile(path);
  const names = [...texts.keys()];
  const isImported = (name: string): boolean => {
    const mention = new RegExp(`^\\s*-\\s*\\S*\\b${name.replace(/\.ksy$|\W/g, "")}\\W*$`, "m");
    return names.some((other) => other !== name && mention.test(texts.get(other) ?? ""));
  };
  const top = names.find((name) => !isImported(name)) ?? (names[0] as string);
  const { grammars, diagnostics } = importSpecs([top], {
    host: { ...library, readFile },
    importPaths: ["."],
  });
  const main = grammars.findLast(({ spec }) => spec.endsWith(top));
  const others = grammars.filter((each) => each !== main).map(({ id, text }) => [`${id}.fmt`, text]);
  return {
    project: main && { file: `${main.id}.fmt`, text: main.text, grammars: Object.fromEntries(others) },
    messages: diagnostics.map(({ file, line, message }) => `${file}:${line}: ${message}`),
  };
}
