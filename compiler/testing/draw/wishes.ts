import type { Block, Node, Repeat } from "../../core/nodes.ts";
import { linearIn } from "../../core/solving/linear.ts";
import {
  constantNumber,
  descendantsOf,
  expressionsOf,
  operandsOf,
  type Step,
  subexpressionsOf,
} from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { type Drawing, isSparing } from "./context.ts";
import { build } from "./patterns.ts";

/** Values that a later item would like a part of a variable to have. */
interface Hint {
  readonly path: readonly Step[];
  readonly options: readonly unknown[];
  /** A count or size, which must be small to be of any use. */
  readonly measures: boolean;
}

type Reference = readonly [variable: Variable, path: readonly Step[]];

/** The variables and their fields that `expression` is computed from. */
function referencesIn(expression: Expression, path: readonly Step[] = []): Reference[] {
  if (expression.kind === "variable") return [[expression.variable, path]];
  if (expression.kind === "member" && expression.key.kind === "constant")
    return referencesIn(expression.object, [expression.key.value as Step, ...path]);
  return expression.kind === "member" ||
    (expression.kind === "apply" && !/^(number|bigint|min|max|floor|round)$/.test(`${expression.callee}`))
    ? []
    : operandsOf(expression).flatMap((operand) => referencesIn(operand));
}

const SMALL = [0, 1, 2, 3, 4, 1, 2, 5];
/** Far enough to lie behind a header. */
const OFFSETS = [16, 24, 32, 48, 64, 96];

function measureOptions(node: Node, expression: Expression, variable: Variable): number[] {
  const form = linearIn(expression, variable);
  const [scale = 1, offset = 0] = [form?.scale, form?.offset].map(constantNumber);
  const least = Math.max(0, Math.ceil(-offset / scale));
  return node.kind === "at"
    ? OFFSETS.map((each) => Math.ceil(each / scale))
    : SMALL.map((each) => least + each);
}

/** The constants that `expression` compares with, and the numbers beside them. */
function comparisonsIn(expression: Expression): [Expression, unknown[]][] {
  return subexpressionsOf(expression).flatMap((part): [Expression, unknown[]][] => {
    if (part.kind !== "binary" || !/^[=!<>]=$|^[<>]$/.test(part.operator)) return [];
    const [constant, other] =
      part.left.kind === "constant" ? [part.left, part.right] : [part.right, part.left];
    if (constant.kind !== "constant") return [];
    const { value } = constant;
    return [[other, typeof value === "number" ? [value, value, value - 1, value + 1] : [value]]];
  });
}

/** What makes an item likely to end its `manyThrough`. */
export function hintsToEnd({ variable, condition }: Repeat["until"] & object): Hint[] {
  return comparisonsIn(condition).flatMap(([side, options]) =>
    referencesIn(side).flatMap(([own, path]) =>
      own === variable ? [{ path, options, measures: false }] : [],
    ),
  );
}

export function hintsOf(block: Block): Map<Variable, Hint[]> {
  const hints = new Map<Variable, Hint[]>();
  const add = ([variable, path]: Reference, options: readonly unknown[], measures = false): void => {
    hints.set(variable, [...(hints.get(variable) ?? []), { path, options, measures }]);
  };
  for (const node of descendantsOf(block)) {
    const asks = /^(block|focus|check|match|element)$/.test(node.kind);
    for (const expression of expressionsOf(node)) {
      for (const reference of asks || expression.type.kind === "space" ? [] : referencesIn(expression))
        add(reference, measureOptions(node, expression, reference[0]), true);
      for (const [side, options] of comparisonsIn(expression))
        for (const reference of referencesIn(side)) add(reference, options);
    }
    if (node.kind !== "match") continue;
    const patterns = node.arms.flatMap((arm) => arm.patterns);
    const subjects = node.subject.kind === "list" ? node.subject.items : [node.subject];
    for (const [index, subject] of subjects.entries()) {
      const options = patterns.map((pattern) => {
        const value = build(pattern, new Map());
        return node.subject.kind === "list" ? (value as unknown[] | undefined)?.[index] : value;
      });
      if (subject.kind === "variable" || subject.kind === "member")
        for (const reference of referencesIn(subject)) add(reference, options);
    }
  }
  return hints;
}

function withPart(whole: unknown, [step, ...inner]: readonly Step[], part: unknown): unknown {
  if (step === undefined) return whole ?? part;
  const holder = (whole ?? (typeof step === "number" ? [] : {})) as Record<Step, unknown>;
  const changed = { [step]: withPart(holder[step], inner, part) };
  return Array.isArray(holder) ? Object.assign([...holder], changed) : { ...holder, ...changed };
}

/** `wish`, with its gaps filled by `hints`. */
export function withHints(wish: unknown, hints: readonly Hint[], drawing: Drawing): unknown {
  const { dice } = drawing;
  let result = wish;
  for (const place of new Set(hints.map(({ path }) => path.join()))) {
    const own = hints.filter(({ path }) => path.join() === place);
    const { path, options, measures } = dice.pick(own);
    if (own.some((hint) => hint.measures) || !dice.chance(path.length > 0 ? 40 : 15))
      result = withPart(result, path, measures && isSparing(drawing) ? options[0] : dice.pick(options));
  }
  return result;
}
