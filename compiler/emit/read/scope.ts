import type { Block, Focus, Item, Node } from "../../core/nodes.ts";
import {
  allExpressionsOf,
  bindingsOf,
  isVerified,
  layoutsIn,
  subexpressionsOf,
} from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { all, as, isIdentifier, quote } from "../code.ts";
import { printExpression } from "../expressions.ts";
import type { Place } from "../places.ts";
import type { Unit } from "../unit.ts";
import { expressionValue, NOTHING, type Value } from "../values.ts";
import { endOf, here, onward, type Reading, scopeOf, startOf } from "./context.ts";
import { passOn, sealed, traceArgument } from "./failing.ts";
import { read } from "./node.ts";
import { build } from "./records.ts";
import { held, typeOfVariable } from "./typing.ts";

const claimOwners = (unit: Unit): Set<Block> => new Set(unit.program.verification.claims.values());

const holdsClaims = ({ program: { facts, verification } }: Unit): ((node: Node) => boolean) =>
  facts.reaching(
    (node) =>
      (node.kind === "focus" && verification.claims.has(node)) ||
      (node.kind === "block" && node.items.some((item) => verification.claims.has(item))),
  );

/** A value that was read under a focus, and where. */
export interface Found {
  readonly value: Value;
  readonly start: string;
  readonly end: string;
}

function verify(
  { value, start, end }: Found,
  name: string,
  focus: Expression,
  owner: Block | undefined,
  context: Reading,
  isLater: boolean,
): void {
  const { input, carrier, body } = context;
  const isChecksum = subexpressionsOf(focus).some(
    (part) =>
      (part.kind === "layout" && part.measure === "raw") || (part.kind === "apply" && part.callee === "raw"),
  );
  const label = isChecksum ? `checksum ${name === "checksum" ? "" : name}`.trim() : name;
  const spansItself =
    carrier === "bytes" &&
    (isLater || subexpressionsOf(focus).some((part) => part.kind === "apply" && part.callee === "raw"));
  const wanted = printExpression(
    focus,
    scopeOf(context, spansItself ? { input, start, end, carrier } : undefined),
  );
  const test = `rt.agrees(r, ${start}, ${owner ? "pos" : here(context)}, ${quote(label)}, ${value.code}, ${wanted}${traceArgument(context)})`;
  const list = owner && context.claims.get(owner);
  if (list) body.add(`${list}.push(() => ${test});`);
  else
    body.when(
      all([
        value.isCount && /^[\w$ +*-]{1,24}$/.test(wanted) && focus.type.kind === "number"
          ? `${value.code} !== ${wanted}`
          : "true",
        `!${test}`,
      ]),
      () => passOn(context),
    );
}

/** `context` just after a node of fixed size, where it is read at an offset. */
export const past = (node: Node, context: Reading): Reading =>
  onward(context, {
    offset:
      context.offset === undefined ? undefined : context.offset + context.unit.program.facts.leastSize(node),
  });

export function readFocus(node: Focus, context: Reading): undefined {
  const { body, unit } = context;
  const isCompared = isVerified(node.value);
  const owner = unit.program.verification.claims.get(node);
  const start = owner ? body.constant("start", here(context)) : startOf(context);
  const value = read(node.body, sealed(context), isCompared);
  if (!isCompared) return;
  const found = {
    value: owner ? held(value, node.body.type, context, "found") : value,
    start,
    end: body.constant("end", endOf(node, context)),
  };
  verify(found, "", node.value, owner, past(node, context), !!owner);
}

/** The variables of a block while its items are read, and the value that they make. */
export class BlockScope {
  readonly context: Reading;
  readonly found = new Map<Item, Found>();
  private readonly values = new Map<Variable | undefined, Value>();
  private readonly node: Block;
  private readonly builds: boolean;
  private readonly returned: ReadonlySet<Variable>;
  private readonly claimList: string | false;
  /** Names that are given ahead, as a claim may name an item that is read after it. */
  private readonly ahead = new Map<Variable, string>();

  constructor(node: Block, outer: Reading, wanted: boolean) {
    const { unit, body } = outer;
    this.node = node;
    this.claimList = unit.once(claimOwners).has(node) && body.constant("claims", "[]", "(() => boolean)[]");
    this.context = this.claimList
      ? { ...outer, claims: new Map([...outer.claims, [node, this.claimList]]) }
      : outer;
    this.builds = wanted || (node.whole !== undefined && unit.named.has(node.whole));
    const pattern = this.builds && node.result?.kind === "pattern" ? node.result.pattern : undefined;
    this.returned = new Set(pattern && bindingsOf(pattern).map(([variable]) => variable));
    const targets = new Set(
      node.items.some(({ variable }) => variable && unit.measured.has(variable))
        ? allExpressionsOf(node)
            .flatMap(layoutsIn)
            .flatMap(({ first, ofTarget }) => (ofTarget ? [first] : []))
        : [],
    );
    for (const variable of [node.whole, ...node.items.map((item) => item.variable)]) {
      if (!variable) continue;
      if (unit.named.has(variable) && unit.once(holdsClaims)(node)) {
        this.ahead.set(variable, body.name(variable.name));
        outer.variables.set(variable, this.ahead.get(variable) as string);
      }
      if (targets.has(variable)) outer.targets.set(variable, body.name(`${variable.name}Target`));
      if (!unit.measured.has(variable)) continue;
      const [start = "", end = "", offset = ""] = ["Start", "End", "Offset"].map((part) =>
        body.name(variable.name + part),
      );
      outer.places.set(variable, { start, end, offset, input: outer.input, carrier: outer.carrier });
    }
  }

  isNeeded({ variable, focus }: Item): boolean {
    return (
      !!variable &&
      (this.returned.has(variable) || this.context.unit.named.has(variable) || (!!focus && isVerified(focus)))
    );
  }

  /** The parts of a sequence have no names of their own. */
  hintOf({ variable, spread }: Item): string {
    return !variable || spread ? "value" : variable.name === "value" ? this.context.hint : variable.name;
  }

  placeOf({ variable }: Item): Place | undefined {
    return variable && this.context.unit.measured.has(variable)
      ? this.context.places.get(variable)
      : undefined;
  }

  bind(variable: Variable | undefined, given: Value): Value {
    const { context } = this;
    let value = given;
    if (variable && context.unit.named.has(variable)) {
      value = held(
        given,
        typeOfVariable(variable, context.unit),
        context,
        variable.name,
        this.ahead.get(variable),
      );
      context.variables.set(variable, value.code);
      if (given.isCount) context.counts.add(variable);
    }
    const target = variable && context.targets.get(variable);
    if (target) context.body.define(target, as("r.target", "rt.Space"));
    this.values.set(variable, value);
    return value;
  }

  valueOf(variable: Variable | undefined): Value | undefined {
    return this.values.get(variable);
  }

  /** Verifies the focuses that have waited for `point`, or leaves that of `point` to an outer block. */
  verifyAfter(point: Item | Block, context: Reading): void {
    const { after, claims } = context.unit.program.verification;
    for (const item of this.node.items) {
      const owner = item === point ? claims.get(item) : undefined;
      if (!item.focus || (!owner && after.get(item) !== point)) continue;
      const found = this.found.get(item) as Found;
      const isLater =
        !!owner || item !== point || layoutsIn(item.focus).some(({ last }) => last === item.variable);
      const value = owner ? held(found.value, item.node.type, context, "found") : found.value;
      verify({ ...found, value }, item.variable?.name ?? "", item.focus, owner, context, isLater);
    }
  }

  /** The value of the block. `context` stands at its end. */
  finish(context: Reading): Value {
    const { node, builds, claimList } = this;
    const { body } = context;
    let result = NOTHING;
    if (builds && node.result?.kind === "pattern")
      result = build(
        node.result.pattern,
        (variable) => this.values.get(variable) ?? NOTHING,
        node.type,
        context,
      );
    else if (builds && node.result?.kind === "computed") {
      result = expressionValue(node.result.expression, (part) => {
        const code = printExpression(part, scopeOf(context));
        if (part.kind === "variable" && isIdentifier(code)) return { code, type: part.type };
        const isInferred = part.type.kind === "number" && !part.type.only && part.kind === "binary";
        return {
          code: body.constant(
            context.hint,
            code,
            isInferred ? undefined : context.unit.type(part.type, context.hint),
          ),
          type: part.type,
        };
      });
    }
    if (node.whole) result = this.bind(node.whole, result);
    this.verifyAfter(node, context);
    if (claimList) body.when(`!${claimList}.every((holds) => holds())`, () => passOn(context));
    return result;
  }
}
