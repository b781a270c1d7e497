import { length as lengthOf } from "../../../runtime/functions.ts";
import { FAIL, isCount } from "../../../runtime/read/reader.ts";
import { evaluate } from "../../core/evaluate.ts";
import type { Node, Repeat, Window } from "../../core/nodes.ts";
import { solutionAt } from "../../core/solving/uses.ts";
import { subexpressionsOf, variablesIn } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { orFail } from "../subject.ts";
import { type Drawing, evaluated, goesOn, retrying, valueFor, type Want } from "./context.ts";
import { draw } from "./node.ts";
import { hintsToEnd, withHints } from "./wishes.ts";

/** A larger count or size than this is a dead end, unless it is a constant. */
const MOST = 5000;

interface Measure {
  /** What the variables give so far, if that is a fair count. */
  readonly given: number | undefined;
  /** Present if a variable can still follow the data. */
  readonly follow: ((measured: number) => void) | undefined;
}

/** Whether `expression` is a part such as `sizes[i]`, which writing works out. */
function isPartOfLocal(expression: Expression, drawing: Drawing): boolean {
  const inner = expression.kind === "member" ? expression.object : undefined;
  if (inner?.kind === "variable") return drawing.subject.isLocal(inner.variable);
  return !!inner && isPartOfLocal(inner, drawing);
}

function followerOf(expression: Expression, drawing: Drawing): (part: unknown) => void {
  if (expression.kind === "variable") return (whole) => drawing.values.set(expression.variable, whole);
  if (expression.kind !== "member") return () => {};
  const [whole, step] = [expression.object, expression.key].map((part) => evaluated(part, drawing));
  const change = (part: unknown): unknown =>
    Array.isArray(whole)
      ? Object.assign([...whole], { [step as number]: part })
      : { ...(whole as object), [step as string]: part };
  return (part) => followerOf(expression.object, drawing)(change(part));
}

function measureOf(node: Node, expression: Expression, drawing: Drawing): Measure {
  const { loose, values } = drawing;
  const solution = solutionAt(
    node,
    (variable) => !loose.has(variable),
    () => true,
  );
  const value = valueFor(expression, drawing);
  const number = typeof value === "symbol" ? Number.NaN : Number(value);
  const given = isCount(number) && (number <= MOST || expression.kind === "constant") ? number : undefined;
  if (!solution && isPartOfLocal(expression, drawing))
    return { given, follow: followerOf(expression, drawing) };
  const isOpen =
    typeof value === "symbol" || subexpressionsOf(expression).some(({ type }) => type.kind === "space");
  if (!solution) return { given, follow: isOpen ? () => {} : undefined };
  const follow = (measured: number): void => {
    const [scale, offset] = [solution.scale, solution.offset].map((part) => evaluate(part, values));
    if (typeof scale !== "number" || typeof offset !== "number") return;
    const solved = (measured - offset) / scale + 0;
    const isBig = typeof values.get(solution.variable) === "bigint";
    if (Number.isInteger(solved)) values.set(solution.variable, isBig ? BigInt(solved) : solved);
  };
  return { given, follow };
}

export function drawWindow(node: Window, drawing: Drawing, { wish }: Want): unknown {
  const { given, follow } = measureOf(node, node.size, drawing);
  if (!follow) return given === undefined ? FAIL : draw(node.body, drawing, { wish, room: given });
  let filler = node.body;
  while (filler.kind === "via") filler = filler.body;
  const room = (filler.kind === "rest" || filler.kind === "space") && wish === undefined ? given : undefined;
  const value = draw(node.body, drawing, { wish, room });
  if (value === FAIL) return FAIL;
  const isLocal =
    node.size.kind !== "member" &&
    variablesIn(node.size).every((variable) => drawing.subject.isLocal(variable));
  const written =
    node.body.kind === "rest"
      ? value
      : isLocal
        ? undefined
        : orFail(() => drawing.subject.codecOf(node.body)?.format(value));
  if (written !== FAIL && written !== undefined) follow(lengthOf(written));
  return value;
}

/** The number of items, where something decides it. */
function countOf(
  node: Repeat,
  drawing: Drawing,
  wished: unknown[] | undefined,
  room: number | undefined,
): unknown {
  const { facts } = drawing.subject;
  if (node.count) {
    const { given, follow } = measureOf(node, node.count, drawing);
    if (!follow) return given ?? FAIL;
    const count = wished?.length ?? given ?? drawing.dice.below(4);
    follow(count);
    return count;
  }
  if (room === undefined) return wished && Math.max(wished.length, node.min);
  const [gap = 0, stop = 0] = [node.separator, node.stop].map((part) => part && facts.leastSize(part));
  return Math.max(node.min, Math.floor((room - stop + gap) / Math.max(facts.leastSize(node.item) + gap, 1)));
}

/** An item of `manyThrough` that ends it, or one that does not. Where chance gives only the other kind, that. */
function drawUntil(item: Node, until: Repeat["until"] & object, isLast: boolean, drawing: Drawing): unknown {
  const hints = drawing.subject.once(hintsToEnd, until);
  let tries = 0;
  return retrying(drawing, 12, () => {
    const value = draw(item, drawing, { wish: isLast ? withHints(undefined, hints, drawing) : undefined });
    drawing.values.set(until.variable, value);
    return value !== FAIL && (valueFor(until.condition, drawing) === isLast || ++tries > 8) ? value : FAIL;
  });
}

export function drawRepeat(node: Repeat, drawing: Drawing, { wish, room }: Want): unknown {
  const { state, collect, until } = node;
  const { words } = drawing.subject;
  const isWord = collect === "string" && wish === undefined && words.length > 0 && drawing.dice.chance(8);
  const given = isWord ? drawing.dice.pick(words) : wish;
  const wished = (collect === "string" ? typeof given === "string" : Array.isArray(given))
    ? [...(given as unknown[])]
    : undefined;
  const count = countOf(node, drawing, wished, room) as number | undefined | typeof FAIL;
  if (count === FAIL || collect === "nothing") return count === FAIL ? FAIL : undefined;
  const itemRoom = room === undefined ? undefined : drawing.subject.facts.leastSize(node.item);
  const items: unknown[] = [];
  const least = drawing.starts ? 1 : node.min;
  const wantsMore = (): boolean =>
    collect === "string" || (state && items.length < 6)
      ? drawing.dice.chance(state ? 88 : 72)
      : goesOn(drawing, items.length === 0 ? 85 : 60);
  if (state) drawing.values.set(state.variable, valueFor(state.initial, drawing));
  while (until || (count === undefined ? items.length < least || wantsMore() : items.length < count)) {
    const item = until
      ? drawUntil(node.item, until, !wantsMore(), drawing)
      : draw(node.item, drawing, { wish: wished?.[items.length], room: itemRoom });
    if (item === FAIL && (until || count !== undefined || items.length < node.min)) return FAIL;
    if (item === FAIL) break;
    items.push(item);
    if (until && valueFor(until.condition, drawing) !== false) break;
    if (!state) continue;
    drawing.values.set(state.previous, item);
    drawing.values.set(state.variable, valueFor(state.next, drawing));
  }
  return collect === "string" ? items.join("") : items;
}
