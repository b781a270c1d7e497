// What the output of a node depends on, and what writing it finds out.
import { partsInWindow } from "../../analyse/round-trip/analyse.ts";
import type { At, Block, Item, Match, Node } from "../../core/nodes.ts";
import { isSpaceLength } from "../../core/solving/knowledge.ts";
import {
  isSpace,
  LENGTH,
  type Part,
  type PartStep,
  partsIn,
  spacesIn,
  stepInto,
} from "../../core/solving/parts.ts";
import { measuredBy, mirroredBy, type Solution } from "../../core/solving/uses.ts";
import {
  allExpressionsOf,
  constantNumber,
  descendantsOf,
  expressionsOf,
  freeVariablesOf,
  isConstant,
  layoutsIn,
  namesIn,
  subexpressionsOf,
  variablesIn,
} from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { printConstant, printData, quote } from "../code.ts";
import { printExpression, printNumber } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { blankOf } from "../write/blanks.ts";
import { isBigPart } from "../write/locals.ts";
import { construct, type Fields, lambda, printFields } from "./print.ts";
import { computed, type Describing, formula, lookUp, ownerOfRaw, scopeOf } from "./scopes.ts";

const computedLocals = (unit: Unit): Set<Variable | undefined> =>
  new Set(
    unit.nodes.flatMap((node) =>
      node.kind === "block"
        ? node.items.filter(({ focus }) => focus && !isConstant(focus)).map(({ variable }) => variable)
        : [],
    ),
  );

/** Also where `format` measures the value ahead. */
const solutionOf = (node: Node, { program: { plan } }: Unit): Solution | undefined =>
  plan.solutions.get(node) ?? plan.ahead.get(node);

const solutionsIn = (node: Node, unit: Unit): Solution[] =>
  descendantsOf(node).flatMap((each) => {
    const solution = solutionOf(each, unit);
    return solution ? [solution, ...(solution.base ? [solution.base] : [])] : [];
  });

function printStep(step: PartStep, context: Describing): string {
  if (step === LENGTH) return "null";
  return typeof step === "object" ? printExpression(step, scopeOf(context)) : printConstant(step);
}

const pathOf = ({ steps }: Part, context: Describing): string =>
  `[${steps.map((step) => printStep(step, context)).join(", ")}]`;

function soFar(part: Part, context: Describing): string {
  const { code } = lookUp(context, part.root);
  return part.holder ? `rt.partSoFar(${code}, ${pathOf(part, context)})` : code;
}

/** The code that gives a part the value `value`. */
function setting(part: Part, value: string, context: Describing): string {
  const { code, holder } = lookUp(context, part.root);
  if (!part.holder) return `(${code} = ${value})`;
  if (isSpaceLength(part, context.unit.program.grammar.types))
    return `(${[code, ...part.holder.steps.map((step) => `[${printStep(step, context)}]`)].join("")}.length = ${value})`;
  return `rt.setPart(${holder}, ${quote(code.slice(holder.length + 1))}, ${pathOf(part, context)}, ${value})`;
}

const factorsOf = ({ form }: Solution, context: Describing): string[] =>
  form ? [form.scale, form.offset].map((each) => printNumber(each, scopeOf(context))) : [];

function solving(solution: Solution, measured: string, context: Describing): string {
  const factors = factorsOf(solution, context).join(", ");
  const number = factors === "1, 0" ? measured : `rt.solve(${measured}, ${factors})`;
  return setting(
    solution.part,
    isBigPart(solution.part, context) ? `rt.toBigInt(${number})` : number,
    context,
  );
}

/** A list whose items a repetition solves one by one is as long as that, unless something else gives its length. */
function listsSolvedBy(node: Node, unit: Unit): Part[] {
  if (node.kind !== "repeat" || !node.state?.isIndex) return [];
  const { variable } = node.state;
  const { solutions, ahead } = unit.program.plan;
  const lists = solutionsIn(node.item, unit).flatMap(({ part }) => {
    const isOwnIndex = (step: PartStep | undefined): boolean =>
      typeof step === "object" && step.kind === "variable" && step.variable === variable;
    let item: Part | undefined = part;
    while (item && !isOwnIndex(item.steps.at(-1))) item = item.holder;
    return item?.holder ? stepInto(item.holder, LENGTH, { kind: "number" }) : [];
  });
  const solved = lists.length > 0 ? [...solutions.values(), ...ahead.values()].map(({ part }) => part) : [];
  return [...new Set(lists)].filter((length) => !solved.includes(length));
}

/** The count, size or offset of `node`, as an `rt.Amount`. */
export function amountOf(node: Node, expression: Expression, context: Describing): string {
  const { unit } = context;
  const found = solutionOf(node, unit);
  const isComputed = !!found && unit.once(computedLocals).has(found.variable);
  const solution = isComputed ? undefined : found;
  const of = formula(expression, context);
  const unchecked = found ? isComputed : unit.program.plan.unchecked.has(node);
  const steps = listsSolvedBy(node, unit).map((length) => setting(length, "measured", context));
  if (solution && expression.kind === "variable" && steps.length === 0 && !isBigPart(solution.part, context))
    return construct("solving", quote(lookUp(context, solution.variable).code.slice("s.".length)));
  if (solution?.base) {
    // The base follows the first target that was there before.
    const { part } = solution.base;
    const { code, holder } = lookUp(context, part.root);
    const [own, [scale]] = [soFar(solution.part, context), factorsOf(solution, context)];
    const isFirst = `(${own} !== undefined || ${soFar(part, context)} === undefined) && rt.isFirstUse(${holder}, ${quote(code)})`;
    steps.push(
      `${isFirst} && ${solving(solution.base, `measured - ${scale} * Number(${own} ?? 0)`, context)}`,
    );
  }
  if (solution) steps.push(solving(solution, "measured", context));
  const solve =
    steps.length > 0 && `(s, measured) => ${steps.length > 1 ? `[${steps.join(", ")}]` : steps[0]}`;
  if (solve || unchecked) return printFields({ of, solve, unchecked }) as string;
  return constantNumber(expression) === undefined ? of : computed(expression, context);
}

/** The offsets that `node` can choose from. Where a field before it gives the same part, that is obeyed. */
export function gridOf(node: At, context: Describing): string | undefined {
  const { unit } = context;
  const solution = solutionOf(node, unit);
  if (!solution) return undefined;
  const [step, base] = factorsOf(solution, context);
  const start = solution.base
    ? `${step === "1" ? `${soFar(solution.part, context)} === undefined && ` : ""}${base} || 0`
    : base;
  const grid = `[${step}, ${solution.skipsZero ? `(${start}) + ${step}` : start}]`;
  const isMirrored = [...unit.program.plan.solutions.values()].some(
    ({ part, form }) => part === solution.part && !form,
  );
  return lambda(isMirrored ? `${soFar(solution.part, context)} === undefined ? ${grid} : undefined` : grid);
}

/** The `clear` of a `when`: what its condition tests and its body would solve gets the value for an empty one. */
export function clearingOf(node: Match, context: Describing): string | undefined {
  const { unit } = context;
  const tested = isTestedLater(node, unit) ? partsIn(node.subject) : [];
  const steps = descendantsOf(node).flatMap((each) => {
    const solution = solutionOf(each, unit);
    if (
      !solution?.form ||
      !tested.includes(solution.part) ||
      unit.once(computedLocals).has(solution.variable)
    )
      return [];
    const zero = isBigPart(solution.part, context) ? "0n" : "0";
    return each.kind === "at" ? setting(solution.part, zero, context) : solving(solution, "0", context);
  });
  return steps.length > 0 ? lambda(`[${[...new Set(steps)].join(", ")}]`) : undefined;
}

/** What a block has to do with the parts of locals around it. */
export function solvingFacts(node: Block, context: Describing): Fields {
  const { unit } = context;
  if (solutionOf(node, unit))
    return { solve: unit.program.shapes.admitsUndefined(node.type) ? "rt.givePart" : "rt.giveDefinedPart" };
  const free = freeVariablesOf(node);
  const solved = free.size > 0 ? solutionsIn(node, unit).map(({ variable }) => variable) : [];
  return {
    solves: node.items.length > 1 && inputPartsOf(node, unit).some(({ root }) => solved.includes(root)),
  };
}

/** What a local needs whose uses solve its parts, or that holds spaces. */
export function localFacts(block: Block, { variable, node, focus }: Item, unit: Unit): Fields {
  const spaces = spacesIn(node.type, unit.program.grammar.types);
  const hasParts =
    !focus && solutionsIn(block, unit).some(({ part }) => part.root === variable && part.holder);
  return {
    spaces: spaces.length > 0 && printData(spaces),
    complete:
      hasParts &&
      !isSpace(node.type, unit.program.grammar.types) &&
      `rt.completing(${unit.constant("BLANK", blankOf(node.type, unit), "rt.Blank")})`,
  };
}

/** A `when` that goes by its value. */
const isTestedLater = (node: Node, { program }: Unit): boolean =>
  node.kind === "match" && program.plan.unchecked.has(node);

/** The parts of variables outside `node` that its output depends on. Those that it only solves are not among them. */
function inputPartsOf(node: Node, unit: Unit): Part[] {
  const { plan, grammar } = unit.program;
  const free = freeVariablesOf(node);
  const parts = descendantsOf(node).flatMap((each) =>
    expressionsOf(each).flatMap((expression) => {
      if (isTestedLater(each, unit) || (expression === measuredBy(each) && plan.unchecked.has(each)))
        return [];
      const solution =
        expression === measuredBy(each) || mirroredBy(each) ? solutionOf(each, unit) : undefined;
      return partsIn(expression).filter((part) => part !== solution?.part && free.has(part.root));
    }),
  );
  // An index from within stands for every item.
  const isOutside = ({ steps }: Part): boolean =>
    steps.every(
      (step) => typeof step !== "object" || variablesIn(step).every((variable) => free.has(variable)),
    );
  const outermost = (part: Part): Part => (isOutside(part) ? part : outermost(part.holder as Part));
  return [...new Set(parts.map(outermost))].filter(({ type }) => !isSpace(type, grammar.types));
}

/** The values and places outside `node` that its output depends on. */
export function inputsOf(node: Node, context: Describing): string | undefined {
  const { unit } = context;
  const free = freeVariablesOf(node);
  if (free.size === 0 || context.isInLeaf) return undefined;
  const measures = descendantsOf(node)
    .flatMap((each) =>
      expressionsOf(each).filter((one) => one !== measuredBy(each) || !unit.program.plan.unchecked.has(each)),
    )
    .flatMap(subexpressionsOf)
    .flatMap((each) => {
      const isCover = unit.program.plan.selfCovers.has(each);
      const isOutside =
        (each.kind === "layout" || isCover) && namesIn(each).some((variable) => free.has(variable));
      return !isOutside
        ? []
        : isCover
          ? `${ownerOfRaw(each, context)}.$isZeroed`
          : printExpression(each, scopeOf(context));
    });
  const inputs = [...inputPartsOf(node, unit).map((part) => soFar(part, context)), ...new Set(measures)];
  return inputs.length > 0 ? lambda(`[${inputs.join(", ")}]`) : undefined;
}

/** Whether a node can be neither copied nor written alone, as it has targets or a space that belong outside it. */
export function hasTargets(node: Node, unit: Unit): boolean {
  const { roundTrip, grammar } = unit.program;
  if (roundTrip.hasTargets(node)) return true;
  if (!unit.once(hasSpaces)) return false;
  const free = freeVariablesOf(node);
  return (
    spacesIn(node.type, grammar.types).length > 0 ||
    allExpressionsOf(node)
      .flatMap(subexpressionsOf)
      .some((each) => isOuterSpace(each, free, unit))
  );
}

const isOuterSpace = (expression: Expression, free: ReadonlySet<Variable>, { program }: Unit): boolean =>
  isSpace(expression.type, program.grammar.types) &&
  variablesIn(expression).some((variable) => free.has(variable));

const hasSpaces = ({ nodes }: Unit): boolean => nodes.some(({ kind }) => kind === "space");

/** Whether the output of a node depends on where in its window it starts. */
export const isPlaced = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      node.kind === "fromEnd" ||
      (node.kind === "padding" && node.aligns) ||
      expressionsOf(node)
        .flatMap(layoutsIn)
        .some(({ measure }) => measure === "offsetOf"),
    partsInWindow,
  );

/** The `alone` of all that a window or a codec writes. */
export function aloneOf(node: Node, context: Describing): string | undefined {
  const { unit } = context;
  const free = freeVariablesOf(node);
  const isTied =
    solutionsIn(node, unit).some(({ variable }) => free.has(variable)) ||
    allExpressionsOf(node)
      .flatMap(subexpressionsOf)
      .some((each) => isOuterSpace(each, free, unit));
  if (
    isTied ||
    !unit.program.roundTrip.hasTargets(node) ||
    spacesIn(node.type, unit.program.grammar.types).length > 0
  )
    return undefined;
  return inputsOf(node, context) ?? "() => []";
}

/** The `pointer` of an `at`. */
export function pointerOf(node: At, { unit, levels }: Describing): string | undefined {
  const block = levels.findLast(({ owner }) => owner?.kind === "block")?.owner;
  const solution = solutionOf(node, unit);
  if (block?.kind !== "block" || !solution || node.offset.kind !== "variable") return undefined;
  const index = block.items.findIndex(({ variable }) => variable === solution.variable);
  const uses = descendantsOf(block)
    .flatMap((each) => (isTestedLater(each, unit) ? [] : expressionsOf(each)))
    .flatMap(variablesIn)
    .filter((variable) => variable === solution.variable);
  return block.items[index]?.node.type.kind === "number" &&
    /^(number|varint)$/.test(`${block.items[index]?.node.kind}`) &&
    uses.length === 1
    ? `${index}`
    : undefined;
}
