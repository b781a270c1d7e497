import type { Entry, Grammar, Rule } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import { isError, type Problem } from "../diagnostics/problem.ts";
import { atSite, type Instance } from "../resolve/lowering.ts";
import { type Program, spanIn } from "../resolve/modules.ts";
import type { Names } from "../resolve/names.ts";
import type { LoweredProgram } from "../resolve/program.ts";
import { closeTrailers } from "../resolve/trailers.ts";
import { nameTypes } from "../resolve/type-names.ts";
import { NEVER } from "../types/table.ts";
import { exportCollisions, unusedDeclarations } from "./declarations.ts";
import { focusProblems } from "./focus.ts";
import { impossibleKeys } from "./known-keys.ts";
import { progressProblems } from "./progress.ts";
import { unreachableAlternatives } from "./unreachable.ts";
import { partialByteProblems } from "./whole-bytes.ts";

/** Assembles the grammar and runs the checks that need all of it. A rule with an error is left as `fail`. */
export function checkProgram(
  { main }: Program,
  names: Names,
  lowered: LoweredProgram,
  problems: Problem[],
): Grammar {
  const { cx, instances, tests } = lowered;
  const keyWarnings = impossibleKeys(lowered);
  const { types, nameOf } = nameTypes(lowered);
  const findings = [cx.findings, ...instances.map((instance) => instance.findings)];
  const report = (found: readonly Problem[]) => {
    for (const each of found) if (isError(each) || each.span.file === main.file) problems.push(each);
  };
  report(findings.flatMap((each) => each.problems));

  const hasErrors = problems.some(isError);
  const isSound = ({ findings }: Instance) =>
    !hasErrors || (!findings.incomplete && !findings.problems.some(isError));
  const rules = new Map(instances.map((instance) => [instance.key, ruleOf(instance, isSound(instance))]));
  const own = [...lowered.entries.values()].filter(
    ({ carrier, body }) => carrier !== "msb" && body?.type.kind !== "space",
  );
  const entries = own.map(({ key, definition: { name, declaration } }): Entry => {
    const { exported, doc } = declaration;
    return {
      name: name.text,
      rule: key,
      exported,
      typeName: nameOf.get(key) ?? key,
      ...(doc !== undefined && { doc }),
    };
  });
  const grammar: Grammar = { file: main.file, rules, types, entries, tests };

  const sites = new Map(findings.flatMap((each) => [...each.sites]));
  const inRules = [...progressProblems(grammar), ...partialByteProblems(grammar), ...focusProblems(grammar)];
  report(inRules.map((found) => atSite(found, sites.get(found.span))));
  report(keyWarnings);
  report(exportCollisions(own.map((each) => each.definition).filter((each) => each.declaration.exported)));
  report(
    unreachableAlternatives(
      grammar,
      instances.filter(isSound).flatMap((each) => each.findings.choices),
    ),
  );
  // A misspelt use would make its rule look unused.
  if (!problems.some(({ code }) => code === "unknown-name")) report(unusedDeclarations(main, names));
  return grammar;
}

function ruleOf({ definition, carrier, parameters, body }: Instance, isSound: boolean): Rule {
  const span = spanIn(definition.module, definition.name);
  const fail: Node = { kind: "choice", alternatives: [], writeOrder: [], span, type: NEVER };
  return {
    name: definition.name.text,
    span,
    carrier,
    parameters,
    body: isSound && body ? closeTrailers(body) : fail,
  };
}
