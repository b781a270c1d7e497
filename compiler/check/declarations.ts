import { reachable } from "../core/graph.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";
import { capitalise } from "../diagnostics/wording.ts";
import { type Definition, isRule, type Module, spanIn } from "../resolve/modules.ts";
import type { Names } from "../resolve/names.ts";

/** Exports whose generated names would be the same. */
export function exportCollisions(exports: readonly Definition[]): Problem[] {
  const owners = new Map<string, Definition>();
  return exports.flatMap((definition) => {
    const { module, name } = definition;
    const type = capitalise(name.text);
    const generated = [name.text, type, `parse${type}`, `format${type}`];
    const taken = generated.find((each) => owners.has(each));
    const other = owners.get(taken ?? "");
    for (const each of generated) owners.set(each, definition);
    if (!other) return [];
    const message = `the exports \`${other.name.text}\` and \`${name.text}\` both generate \`${taken}\``;
    const related = [{ span: spanIn(module, other.name), message: `generates \`${taken}\`` }];
    return [problem("export-collision", spanIn(module, name), message, { related })];
  });
}

/** Declarations that no export and no test reaches. */
export function unusedDeclarations(main: Module, { uses }: Names): Problem[] {
  // What a broken declaration uses is not known.
  if (main.declarations.some(({ kind }) => kind === "broken")) return [];
  const definitions = [...main.definitions.values()];
  const roots = definitions.filter(
    (each) => each.name.text.startsWith("_") || (isRule(each) && each.declaration.exported),
  );
  const used = reachable<Definition | Module>([main, ...roots], (each) => uses.get(each) ?? []);
  return definitions
    .filter((definition) => !used.has(definition))
    .map(({ name }) => problem("unused-rule", spanIn(main, name), `\`${name.text}\` is never used`));
}
