import { STRINGS } from "./code.ts";
import type { Declaration } from "./declarations.ts";

const STRING_OR_NAME = new RegExp(`${STRINGS.source}|//.*|(?<![\\w$.])[A-Za-z_$][\\w$]*(?![\\w$:])`, "g");

function contentOf(declaration: Declaration): string {
  if (declaration.kind === "constant") return `${declaration.type} = ${declaration.code}`;
  return JSON.stringify([declaration.parameters, declaration.returns]) + declaration.statements.join("\n");
}

function renamed(declaration: Declaration, names: ReadonlyMap<string, string>): Declaration {
  const rename = (code: string): string => code.replace(STRING_OR_NAME, (token) => names.get(token) ?? token);
  return declaration.kind === "constant"
    ? { ...declaration, code: rename(declaration.code) }
    : { ...declaration, statements: rename(declaration.statements.join("\n")).split("\n") };
}

/** Closes the gaps that the `freed` names leave among numbered ones. */
function renumbered(
  declarations: Declaration[],
  freed: Set<string>,
  mustStay: (declaration: Declaration) => boolean,
): Declaration[] {
  const names = new Map<string, string>();
  const numbered = declarations.flatMap((declaration) => {
    const [, stem = "", number] = /^(.*\D)(\d+)$/.exec(declaration.name) ?? [];
    return number && !mustStay(declaration) ? [{ name: declaration.name, stem, number: Number(number) }] : [];
  });
  for (const { name, stem, number } of numbered.sort((a, b) => a.number - b.number)) {
    const lower = Array.from({ length: Math.min(number - 1, 999) }, (_, index) =>
      index > 0 ? stem + (index + 1) : stem,
    ).find((each) => freed.delete(each));
    if (!lower) continue;
    names.set(name, lower);
    freed.add(name);
  }
  if (names.size === 0) return declarations;
  return declarations.map((declaration) => ({
    ...renamed(declaration, names),
    name: names.get(declaration.name) ?? declaration.name,
  }));
}

/** A rule with parameters is expanded at each call, so much code comes out twice. This keeps the first of each. */
export function withoutTwins(
  declarations: readonly Declaration[],
  mustStay: (declaration: Declaration) => boolean,
): Declaration[] {
  let kept = [...declarations];
  const freed = new Set<string>();
  // Twins that differ only in other twins show up one level a round.
  for (;;) {
    const firstWith = new Map<string, string>();
    const names = new Map<string, string>();
    for (const declaration of kept) {
      const content = contentOf(declaration);
      const first = firstWith.get(content);
      if (first === undefined) firstWith.set(content, declaration.name);
      else if (!mustStay(declaration)) names.set(declaration.name, first);
    }
    if (names.size === 0) break;
    for (const name of names.keys()) freed.add(name);
    kept = kept.filter(({ name }) => !names.has(name)).map((declaration) => renamed(declaration, names));
  }
  return renumbered(kept, freed, mustStay);
}
