import type { Block, Focus, Item } from "../../core/nodes.ts";
import {
  bindingsOf,
  expressionsOf,
  freeVariablesOf,
  isConstant,
  isVerified,
  layoutsIn,
  subexpressionsOf,
} from "../../core/traverse.ts";
import type { Expression, Pattern, Variable } from "../../core/values.ts";
import { printData, quote } from "../code.ts";
import { printExpression } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { headerFocus } from "./headers.ts";
import { localFacts, solvingFacts } from "./measures.ts";
import { describe, describePart } from "./node.ts";
import { construct, type Fields, lambda, printFields, printList, printPattern, withFacts } from "./print.ts";
import {
  computed,
  type Describing,
  exactFormula,
  formula,
  inLevel,
  levelOf,
  lookUp,
  scopeFinder,
  scopeOf,
} from "./scopes.ts";

function trustFacts(focus: Expression, holder: Item | Focus, context: Describing): Fields {
  const { verification, plan, facts } = context.unit.program;
  // The description does not verify a checksum that covers itself: the generated reader has done that.
  if (subexpressionsOf(focus).some((each) => plan.selfCovers.has(each)))
    return { trusted: '"unverified"', covers: `${facts.leastSize("node" in holder ? holder.node : holder)}` };
  const owner = verification.claims.get(holder);
  return {
    trusted: isConstant(focus) ? '"constant"' : (!!owner || !isVerified(focus)) && '"unverified"',
    claim: owner && scopeFinder(context, owner),
  };
}

export function describeFocus(node: Focus, context: Describing): string {
  const code = construct("focus", computed(node.value, context), describe(node.body, context));
  return node.value.kind === "constant" ? code : withFacts(trustFacts(node.value, node, context), code);
}

const isVariable = (pattern: Pattern | undefined, { variable }: Item): boolean =>
  pattern?.kind === "variable" && pattern.variable === variable;

/** The constructor that finds `pattern` by itself from the items that give it, if there is one. */
function formOf(
  pattern: Pattern | undefined,
  given: readonly Item[],
  nameOf: (variable: Variable) => string,
): "sequence" | "record" | undefined {
  const [only] = given;
  if (!pattern) return "sequence";
  if (given.some(({ node }) => node.type.kind === "unit")) return undefined;
  if (only && isVariable(pattern, only)) return "sequence";
  if (pattern.kind === "list" && given.length > 1 && pattern.items.length === given.length)
    return given.every((item, index) => isVariable(pattern.items[index], item)) ? "sequence" : undefined;
  if (pattern.kind !== "record" || pattern.fields.length !== given.length) return undefined;
  const isField = (item: Item, index: number): boolean => {
    const field = pattern.fields[index];
    return (
      isVariable(field?.pattern, item) &&
      field?.name === nameOf(item.variable as Variable) &&
      !field.tellsSide
    );
  };
  return given.every(isField) ? "record" : undefined;
}

const measuredTargets = ({ nodes }: Unit): Set<Variable> =>
  new Set(
    nodes
      .flatMap(expressionsOf)
      .flatMap(layoutsIn)
      .flatMap(({ first, ofTarget }) => (ofTarget ? first : [])),
  );

/** If `expression` is a path into a variable: a formula for that variable's scope, its name and the steps. */
function partOfLocal(expression: Expression, context: Describing): string | undefined {
  const steps: string[] = [];
  let part = expression;
  for (; part.kind === "member"; part = part.object)
    steps.unshift(printExpression(part.key, scopeOf(context)));
  if (part.kind !== "variable") return undefined;
  const { code, holder, owner } = lookUp(context, part.variable);
  const name = quote(code.slice(holder.length + 1));
  return owner?.kind === "block" ? lambda(`[${[holder, name, ...steps].join(", ")}]`) : undefined;
}

export function describeBlock(node: Block, outer: Describing): string {
  const { unit } = outer;
  const { result, items, whole, anyOrder, layout } = node;
  const level = levelOf(node, [...items.map(({ variable }) => variable), whole]);
  const context = inLevel(outer, level);
  const nameOf = (variable: Variable): string => level.names.get(variable) as string;
  const pattern = result?.kind === "pattern" ? result.pattern : undefined;
  const bound = new Map(pattern && bindingsOf(pattern));
  const given = items.filter(({ variable }) => variable && bound.has(variable));
  const form = result?.kind === "computed" ? undefined : formOf(pattern, given, nameOf);

  const describeItem = (item: Item): string => {
    const { variable, focus } = item;
    const code = describePart(item.node, context);
    const free = anyOrder && freeVariablesOf(item.node);
    const needs = free
      ? [...items.keys()].filter((index) => free.has(items[index]?.variable as Variable))
      : [];
    const facts = printFields({
      focus: focus && (headerFocus(item, context) ?? formula(focus, context)),
      ...(focus && trustFacts(focus, item, context)),
      late: focus && layoutsIn(focus).length > 0,
      scattered: item.scattered,
      needs: needs.length > 0 && printData(needs),
      trailer: item.trailer,
      ...(variable && !given.includes(item) && localFacts(node, item, unit)),
      ofTarget: !!variable && unit.once(measuredTargets).has(variable),
    });
    const isUnit = item.node.type.kind === "unit";
    const isWanted = !!variable && (unit.named.has(variable) || unit.measured.has(variable));
    if (variable && !isUnit && !given.includes(item))
      return construct("local", quote(nameOf(variable)), code, facts);
    if (!facts && !isWanted && (given.includes(item) ? form === "sequence" : isUnit)) return code;
    const isOptional =
      form === "record" && pattern?.kind === "record" && pattern.fields[given.indexOf(item)]?.optional;
    const name = quote(`${variable ? nameOf(variable) : ""}${isOptional ? "?" : ""}`);
    return printList(facts ? [name, code, facts] : [name, code]);
  };
  const parts = items.map(describeItem);
  const code = form
    ? construct(form, ...parts)
    : result?.kind === "computed"
      ? construct("computing", exactFormula(result.expression, context), ...parts)
      : construct("block", printPattern(pattern as Pattern, nameOf), ...parts);
  const measured = items.flatMap(({ variable }) =>
    variable && unit.measured.has(variable) ? nameOf(variable) : [],
  );
  const facts = {
    whole: whole && quote(nameOf(whole)),
    measured: measured.length > 0 && printData(measured),
    settles: [...unit.program.verification.claims.values()].includes(node),
    part: items.length === 0 && result?.kind === "computed" && partOfLocal(result.expression, context),
    ...solvingFacts(node, context),
    layout: layout && quote(layout),
  };
  const block = withFacts(facts, code);
  if (anyOrder)
    return construct("anyOrder", block, anyOrder.separator && describePart(anyOrder.separator, context));
  return items.some(({ trailer }) => trailer) ? construct("withTrailers", block) : block;
}
