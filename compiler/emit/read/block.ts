import type { Block, Focus, Item } from "../../core/nodes.ts";
import { bindingsOf, isVerified } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { printExpression } from "../expressions.ts";
import { fixedRun } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import { buildPattern, expressionValue, held, NOTHING, type Value } from "../values.ts";
import { failIf, onward, type Reading, requireRoom, scopeOf } from "./context.ts";
import { read } from "./node.ts";

export { fixedRun };

export const claimOwners = (unit: Unit): Set<Block> => new Set(unit.program.verification.claims.values());

function verify(found: Value, focus: Expression, owner: Block | undefined, context: Reading): void {
  const test = `rt.sameValue(${found.code}, ${printExpression(focus, scopeOf(context))})`;
  const list = owner && context.claims.get(owner);
  if (list) context.body.add(`${list}.push(() => ${test});`);
  else failIf(context, `!${test}`);
}

export function readFocus(node: Focus, context: Reading): undefined {
  const isCompared = isVerified(node.value);
  const found = read(node.body, context, isCompared);
  if (isCompared)
    verify(
      held(context.body, found, "found"),
      node.value,
      context.unit.program.verification.claims.get(node),
      context,
    );
}

export function readBlock(node: Block, outer: Reading, wanted: boolean): Value {
  const { unit, body, variables, places } = outer;
  const { after, claims } = unit.program.verification;
  const claimList = unit.once(claimOwners).has(node) && body.constant("claims", "[]", "(() => boolean)[]");
  const context = claimList ? { ...outer, claims: new Map([...outer.claims, [node, claimList]]) } : outer;
  const builds = wanted || (node.whole !== undefined && unit.named.has(node.whole));
  const returned = new Set(
    builds && node.result?.kind === "pattern"
      ? bindingsOf(node.result.pattern).map(([variable]) => variable)
      : [],
  );
  // Names are given ahead, as a claim may name an item that is read after it.
  for (const variable of [node.whole, ...node.items.map((item) => item.variable)]) {
    if (variable && unit.named.has(variable)) variables.set(variable, body.name(variable.name));
    if (!variable || !unit.measured.has(variable)) continue;
    const [start, end, offset] = ["Start", "End", "Offset"].map((part) =>
      body.name(variable.name + part),
    ) as [string, string, string];
    places.set(variable, { start, end, offset, input: context.input, carrier: context.carrier });
  }
  const values = new Map<Variable | undefined, Value>();
  const bind = (variable: Variable | undefined, value: Value): Value => {
    const name = variable && unit.named.has(variable) && variables.get(variable);
    values.set(variable, name ? { code: body.define(name, value.code, "unknown") } : value);
    return values.get(variable) as Value;
  };
  const verifyAfter = (point: Item | Block): void => {
    for (const item of node.items) {
      if (item.focus && after.get(item) === point)
        verify(values.get(item.variable) as Value, item.focus, undefined, context);
    }
  };

  let withRoom = context.hasRoom ? node.items.length : 0;
  for (const [index, item] of node.items.entries()) {
    const { variable, focus } = item;
    // Over text each literal tests its own bounds: a stream must not wait for what cannot match anyway.
    const run = withRoom === 0 && context.carrier !== "text" ? fixedRun(unit, node.items, index) : undefined;
    if (run && run.count > 1 && run.size > 0) {
      const isPeeked = index === 0 && run.size === 1 && context.next && !context.next.mayEnd;
      if (!isPeeked) requireRoom(onward(context), `${run.size}`);
      withRoom = run.count;
    }
    const place = variable && unit.measured.has(variable) ? places.get(variable) : undefined;
    if (place) {
      body.define(place.start, "pos");
      body.define(place.offset, "pos - r.start");
    }
    const isNeeded =
      !!variable && (returned.has(variable) || unit.named.has(variable) || (!!focus && isVerified(focus)));
    // The parts of a sequence have no names of their own.
    const hint =
      !variable || unit.named.has(variable)
        ? "value"
        : variable.name === "value"
          ? context.hint
          : variable.name;
    const itemContext = onward(context, {
      hint,
      next: index === 0 ? context.next : undefined,
      hasRoom: withRoom > 0,
    });
    const value = bind(variable, read(item.node, itemContext, isNeeded));
    withRoom = Math.max(withRoom - 1, 0);
    if (place) body.define(place.end, "pos");
    if (focus && claims.has(item)) verify(held(body, value, "found"), focus, claims.get(item), context);
    verifyAfter(item);
  }

  let result = NOTHING;
  if (builds && node.result?.kind === "pattern")
    result = buildPattern(node.result.pattern, (variable) => values.get(variable) ?? NOTHING, body);
  else if (builds && node.result?.kind === "computed") {
    result = expressionValue(node.result.expression, (part) => ({
      code: body.constant(context.hint, printExpression(part, scopeOf(context)), "unknown"),
    }));
  }
  if (node.whole) result = bind(node.whole, result);
  verifyAfter(node);
  if (claimList) failIf(context, `!${claimList}.every((holds) => holds())`);
  return result;
}
