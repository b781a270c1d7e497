import { Facts } from "../core/facts.ts";
import type { Grammar } from "../core/grammar.ts";
import type { Block, Item } from "../core/nodes.ts";
import { isPart } from "../core/solving/knowledge.ts";
import type { Outcome, Schedule } from "../core/solving/outcome.ts";
import { EVERY, membersOf, type Part, patternOf, type Types } from "../core/solving/parts.ts";
import { Planner } from "../core/solving/planner.ts";
import { candidatesIn, measuredBy } from "../core/solving/uses.ts";
import { descendantsOf, layoutsIn, subexpressionsOf, variablesIn } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Variable } from "../core/values.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";
import { listOf } from "../diagnostics/wording.ts";

type Use = "return" | "condition" | "measure" | "space" | undefined;

/** What the grammar does with a local, which decides the hint. */
function useOf(block: Block, variable: Variable | undefined): Use {
  const isIn = (expression: Expression | undefined): boolean =>
    !!expression && !!variable && variablesIn(expression).includes(variable);
  const nodes = descendantsOf(block);
  if (block.result?.kind === "computed" && isIn(block.result.expression)) return "return";
  if (nodes.some((node) => node.kind === "at" && isIn(node.space))) return "space";
  if (nodes.some((node) => isIn(measuredBy(node)))) return "measure";
  return nodes.some((node) => node.kind === "match" && isIn(node.subject)) ? "condition" : undefined;
}

function hintFor(name: string, use: Use): string {
  const [field, focus] = [`\`${name}: p\``, `\`${name} <- V =|= p\``];
  switch (use) {
    case "return":
      return `This \`return\` is not a pattern, so say how to get it from the block's value \`it\`: ${focus}, where \`V\` is such as \`it[0]\` or \`it % 60\`.`;
    case "space":
      return `Targets do not give bytes their value. For writing to build it from them, make it a region: \`${name} <- sized(n, region)\`. Or make it a field, ${field}.`;
    case "condition":
      return `A \`match\` or condition does not give it back. Make it a field, ${field}, or compute it from the fields: ${focus}.`;
    case "measure":
      return `A count, size or offset gives a local only if it is linear in that one local, and needed for nothing before. Make it a field, ${field}, or compute it: ${focus}, where \`V\` is such as \`length(items)\`.`;
    default:
      return `Keep it in the value (as a field, or in a \`return\` pattern), give it a focus (${focus}), or use it as a count, size or offset.`;
  }
}

type Path = readonly (string | number)[];

/** A constant index tells which item of a tuple is meant. */
const pathOf = (part: Part): Path =>
  patternOf(part).map((key, index) =>
    typeof part.steps[index] === "number" ? (part.steps[index] as number) : key,
  );

/** The way to the first part of a value of `type` that none of `paths` leads to. A constant needs no source. */
function firstUnsolved(type: Type, paths: readonly Path[], types: Types, depth = 0): string | undefined {
  if (paths.some((path) => path.length === 0)) return undefined;
  const members = membersOf(type, types);
  if (depth > 0 && members.length === 1 && members[0]?.kind === "literal") return undefined;
  const below = (key: string | number, label: string, part: Type): string | undefined => {
    const rests = paths
      .filter(([first]) => first === key || first === EVERY || (key === EVERY && typeof first === "number"))
      .map((path) => path.slice(1));
    const rest = depth < 8 ? firstUnsolved(part, rests, types, depth + 1) : "";
    return rest === undefined ? undefined : `${label}${rest}`;
  };
  const found = members.flatMap((member) => {
    if (member.kind === "space") return [];
    if (member.kind === "record")
      return member.fields.map(({ name, type: part }) => below(`.${name}`, `.${name}`, part));
    if (member.kind === "array") return [below(EVERY, "[i]", member.item)];
    if (member.kind === "tuple") return member.items.map((item, index) => below(index, `[${index}]`, item));
    return member.kind === "literal" && paths.length > 0 ? [] : [""];
  });
  const first = found.find((each) => each !== undefined);
  const isBlank = paths.length === 0 && depth === 0 && !JSON.stringify(members).includes('"space"');
  return isBlank ? "" : first;
}

function unsolvedIn(block: Block, { locals }: Schedule, parts: readonly Part[], types: Types): Problem[] {
  return block.items.flatMap(({ variable, focus, node, span, spread }) => {
    if (!variable || focus || !locals.has(variable)) return [];
    const paths = parts.filter(({ root }) => root === variable).map(pathOf);
    const way = firstUnsolved(node.type, paths, types);
    if (way === undefined) return [];
    const name = spread && way.startsWith(".") ? way.slice(1) : `${variable.name}${way}`;
    const hint =
      way === "" || spread
        ? hintFor(name, useOf(block, variable))
        : `Each part of a local needs a source. Use it as a count, size or offset, or keep it in the value: \`name: pure(${name})\`.`;
    return problem("unwritable-local", span, `writing has no value for \`${name}\``, { hint });
  });
}

function cycleIn(block: Block, { stuck }: Schedule): Problem[] {
  const lacks = stuck.flatMap(({ waitsFor }) => waitsFor);
  const awaited = lacks.map((lack) => (isPart(lack) ? lack.root : lack.first));
  const isComputed = ({ focus }: Item): boolean =>
    !!focus && variablesIn(focus).length + layoutsIn(focus).length > 0;
  // A local that nothing waits for is stuck only because the use that would give it is.
  const first =
    stuck.find(({ item }) => isComputed(item)) ??
    stuck.find(({ item }) => item.variable && awaited.includes(item.variable)) ??
    stuck[0];
  if (!first) return [];
  const { variable, focus, span } = first.item;
  const name = variable?.name ?? awaited[0]?.name ?? "";
  // Without a focus there is no cycle of the user's making: the local just cannot be solved for.
  const use = focus ? undefined : useOf(block, variable);
  if (use)
    return [
      problem("unwritable-local", span, `writing has no value for \`${name}\``, { hint: hintFor(name, use) }),
    ];
  const others = [...new Set(awaited.map((each) => `\`${each.name}\``))].filter(
    (each) => each !== `\`${name}\``,
  );
  const isRaw = (each: Expression): boolean =>
    each.kind === "layout" ? each.measure === "raw" : each.kind === "apply" && each.callee === "raw";
  const hint =
    focus && subexpressionsOf(focus).some(isRaw)
      ? "A checksum that covers itself counts as zeros, so it needs a codec of fixed size. Two checksums cannot cover each other."
      : "Compute one of them from a field instead.";
  const through = others.length > 0 ? ` through ${listOf(others, "and")}` : "";
  return [
    problem("dependency-cycle", span, `\`${name}\` cannot be written, since it depends on itself${through}`, {
      hint,
    }),
  ];
}

function problemsOf(block: Block, schedule: Schedule, { solutions }: Outcome, types: Types): Problem[] {
  if (schedule.locals.size + schedule.stuck.length === 0) return [];
  const sourceless = unsolvedIn(block, schedule, [...candidatesIn(block)], types);
  if (sourceless.length > 0) return sourceless;
  if (schedule.stuck.length > 0) return cycleIn(block, schedule);
  const solved = [
    ...schedule.steps.flatMap((step) => (step.kind === "measure" ? step.solution : [])),
    ...descendantsOf(block).flatMap((node) => solutions.get(node) ?? []),
  ];
  return unsolvedIn(
    block,
    schedule,
    solved.flatMap(({ part, base }) => (base ? [part, base.part] : [part])),
    types,
  );
}

/** Can every local be written? A rule that is expanded in many places is reported once for each. */
export function focusProblems({ rules, types }: Grammar): Problem[] {
  const outcome = new Planner(new Facts(rules), types).planAll();
  const problems = [...outcome.schedules].flatMap(([block, schedule]) =>
    problemsOf(block, schedule, outcome, types),
  );
  return [...new Map(problems.map((each) => [JSON.stringify(each), each])).values()];
}
