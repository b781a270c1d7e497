import type { Block, Item } from "../../core/nodes.ts";
import { descendantsOf, partsOf } from "../../core/traverse.ts";
import { printData, stringLiteral, textOf } from "../code.ts";
import { NOTHING, type Value } from "../values.ts";
import { here, onward, type Reading } from "./context.ts";
import { allow, derived, expect, giveUp, passOn, tell, traceArgument, within } from "./failing.ts";
import { isStatic, requireFields, runFrom, viewFor } from "./fixed.ts";
import { read } from "./node.ts";
import { hasFreeText, isFiller } from "./openings.ts";
import { pathsIn, searchedNodes } from "./paths.ts";
import { readCaseless } from "./primitives.ts";
import { BlockScope, past } from "./scope.ts";
import { conforms, held, STRING } from "./typing.ts";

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
