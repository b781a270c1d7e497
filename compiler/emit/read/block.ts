import type { Block, Focus, Item, Node } from "../../core/nodes.ts";
import {
  allExpressionsOf,
  bindingsOf,
  descendantsOf,
  isVerified,
  layoutsIn,
  partsOf,
  subexpressionsOf,
} from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { all, as, isIdentifier, printData, quote, stringLiteral, textOf } from "../code.ts";
import { printExpression } from "../expressions.ts";
import type { Place } from "../places.ts";
import type { Unit } from "../unit.ts";
import { expressionValue, NOTHING, type Value } from "../values.ts";
import { endOf, here, onward, type Reading, scopeOf, startOf } from "./context.ts";
import { allow, derived, expect, giveUp, passOn, sealed, tell, traceArgument, within } from "./failing.ts";
import { isStatic, requireFields, runFrom, viewFor } from "./fixed.ts";
import { read } from "./node.ts";
import { hasFreeText, isFiller } from "./openings.ts";
import { pathsIn, searchedNodes } from "./paths.ts";
import { readCaseless } from "./primitives.ts";
import { build } from "./records.ts";
import { conforms, held, STRING, typeOfVariable } from "./typing.ts";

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
const past = (node: Node, context: Reading): Reading =>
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

/** The context inside `label`. */
function labelled(node: Block, label: string, context: Reading): Reading {
  const { facts } = context.unit.program;
  if (facts.first(node).open) allow(context, [label]);
  else expect(context, [label]);
  return { ...context, isNoted: true, trace: derived(context, "labelled", `pos, ${stringLiteral(label)}`) };
}

/** The quote that both opens and closes `node`. */
function quoteOf(node: Block, { carrier, unit }: Reading): string | undefined {
  const [first, second, last, ...others] = partsOf(node);
  if (carrier !== "text" || first?.kind !== "literal" || last?.kind !== "literal" || others.length > 0)
    return undefined;
  const isQuote = first.label === last.label && /^["'`]+$/.test(textOf(first.units));
  return isQuote && second && unit.once(hasFreeText)(second) ? textOf(first.units) : undefined;
}

/** The mark that opens `node`, if all after it runs to a stop, as in a comment. */
function openerOf(node: Block, { carrier }: Reading): string | undefined {
  const [first, second, ...others] = partsOf(node);
  const text = second?.kind === "focus" ? second.body : second;
  const runsToStop = text?.kind === "repeat" && text.stop?.kind === "literal" && others.length === 0;
  return carrier === "text" && runsToStop && first?.kind === "literal" ? textOf(first.units) : undefined;
}

/** The block of an entry is a pair, whose value has its key for a path. */
export type EntryKind = "stringKey" | "anyKey";

export function readBlock(node: Block, outer: Reading, wanted: boolean, entry?: EntryKind): Value {
  const { unit, body } = outer;
  const { facts } = unit.program;
  if (!wanted && readCaseless(node, outer)) return NOTHING;
  const scope = new BlockScope(
    node,
    node.label === undefined ? outer : labelled(node, node.label, outer),
    wanted,
  );
  const paths = pathsIn(node);
  const stepsOf = ({ variable }: Item): string[] => {
    if (!entry) return (paths.get(variable) ?? []).map(printData);
    const key = paths.get(variable)?.[0] === 1 && scope.valueOf([...paths.keys()][0]);
    return key ? [!conforms(key, STRING, unit) ? `rt.keyStep(${key.code})` : key.code] : [];
  };
  const mark = quoteOf(node, outer);
  const opener = openerOf(node, outer);
  const opened = (mark ?? opener) && body.constant("opened", "pos");
  // The context of the next item. In a run, `pos` stays at the run's start.
  let context = scope.context;
  let withRoom = context.hasRoom ? node.items.length : 0;
  const settle = (): void => {
    if (outer.offset !== undefined || context.offset === undefined) return;
    if (context.offset > 0) body.add(`pos += ${context.offset};`);
    context = { ...context, offset: undefined };
  };
  const trailers: Trailer[] = [];

  for (const [index, item] of node.items.entries()) {
    const size = facts.leastSize(item.node);
    const isPeeked = size === 1 && context.next;
    const items =
      withRoom === 0 && context.carrier === "bytes" && !isPeeked && !context.instead
        ? runFrom(node.items, index, unit)
        : [];
    if (items.slice(1).some((later) => facts.leastSize(later.node) > 0)) {
      requireFields(
        items.map(({ node: part, variable }) => [
          part,
          entry || context.trace?.isSealed ? [] : (paths.get(variable) ?? []),
        ]),
        context,
      );
      context = {
        ...context,
        view: viewFor(
          items.map(({ node: part }) => part),
          context,
        ),
      };
      withRoom = items.length;
    }
    if (withRoom > 0 && context.carrier === "bytes" && isStatic(item.node, unit))
      context = { ...context, offset: context.offset ?? 0 };
    else settle();
    if (opened && index === node.items.length - 1)
      tell(context, "closing", opened, mark ? "pos" : context.limit, stringLiteral(mark ?? opener ?? ""));

    const place = scope.placeOf(item);
    const start = item.trailer
      ? body.constant("before", "pos")
      : place
        ? body.define(place.start, here(context))
        : body.constant("start", here(context));
    const steps = stepsOf(item);
    const inner = {
      ...context,
      hint: entry && paths.get(item.variable)?.[0] === 0 ? "key" : scope.hintOf(item),
      hasRoom: withRoom > 0,
      ...within(context, steps),
    };
    if (steps.length > 0 && inner.trace && !inner.trace.isSealed && unit.once(searchedNodes).has(node))
      tell(inner, "begin", here(context), ...inner.trace.steps);
    const isKey = entry && paths.get(item.variable)?.[0] === 0;
    if (entry && context.carrier === "bytes" && paths.has(item.variable)) body.add(`r.isAtKey = ${isKey};`);
    const given = read(item.node, inner, scope.isNeeded(item));
    const value = scope.bind(item.variable, isKey ? held(given, item.node.type, context, "key") : given);
    const hasBegun = context.hasBegun || (size > 0 && !isFiller(item.node, unit));
    const isStill = size === 0 && facts.hasFixedSize(item.node);
    // TypeScript has narrowed the next unit by what a look has tested, and the code after it must not know less.
    const keepsNext = !descendantsOf(item.node).some(({ kind }) => kind === "look");
    context = isStill
      ? { ...context, next: keepsNext ? context.next : undefined }
      : { ...past(item.node, context), hasBegun };
    withRoom = Math.max(withRoom - 1, 0);
    const bounds = item.trailer ? cutOff(start, context) : { start, end: here(context) };
    if (place && item.trailer) body.define(place.start, bounds.start);
    if (place) body.define(place.offset, `${place.start} - r.start`);
    scope.found.set(item, {
      value,
      start: bounds.start,
      end: place ? body.define(place.end, bounds.end) : body.constant("end", bounds.end),
    });
    if (item.trailer) {
      trailers.unshift(narrow(bounds.start, context));
      context = (trailers[0] as Trailer).inside;
    }
    scope.verifyAfter(item, context);
  }
  settle();
  for (const trailer of trailers) context = trailer.close();
  return scope.finish(context);
}

interface Trailer {
  readonly inside: Reading;
  /** Requires that the room is filled, and goes on after the trailer. */
  close(): Reading;
}

/** A trailer has moved `pos` on from `before` by its size. This takes that back, and gives its true bounds. */
function cutOff(before: string, { body, limit }: Reading): { start: string; end: string } {
  const start = body.constant("trailerStart", `${limit} - (pos - ${before})`);
  body.add(`pos = ${before};`);
  return { start, end: limit };
}

function narrow(end: string, outer: Reading): Trailer {
  const { body } = outer;
  const widen = body.constant("widen", `rt.narrowTo(r, ${end})`);
  const inside = onward(outer, {
    limit: end,
    exit: () => [`${widen}(${outer.trace?.name ?? ""});`, ...giveUp(onward(outer))],
  });
  return {
    inside,
    close() {
      body.when(`!rt.fills(r, pos${traceArgument(outer)})`, () => passOn(inside));
      body.add(`${widen}();`, `pos = ${outer.limit};`);
      return onward(outer);
    },
  };
}
