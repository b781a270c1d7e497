// `at`, old and new.
import { type Chunk, zerosOf } from "../describe/media.ts";
import type { Outlined } from "../describe/outline.ts";
import { type Span, spansBelow } from "../describe/spans.ts";
import { isCount } from "../read/reader.ts";
import { isBytes } from "../values.ts";
import { findOnGrid, type Grid, onGrid } from "../write/placing.ts";
import { type Context, type Output, tentatively } from "./context.ts";
import { offsetOf, Room, type Target } from "./rooms.ts";
import { rewrite } from "./write.ts";

function roomOf({ space }: Outlined<"at">, c: Context): Room | undefined {
  const given = space ? tentatively(() => space(c.scope)) : c.heap?.room;
  if (isBytes(given)) return Object.assign(new Room(Infinity), { bytes: given, size: given.length });
  return given instanceof Room ? given.resolved() : undefined;
}

function lastOf(room: Room, targets: readonly Target[]): Target | undefined {
  for (let index = targets.length - 1; index >= room.first; index--)
    if (targets[index]?.room === room) return targets[index];
  return undefined;
}

/** Where a target will be if all that has changed lies in the targets that were met before it. */
function likelyOffset(room: Room, old: Span | undefined, last: Target | undefined): number {
  if (!old) return last ? last.offset + last.output.length : room.region ? 0 : 1;
  const follows = last?.old && last.old.end <= old.start && old.start >= room.oldEnd;
  return offsetOf(old) + (follows ? last.shift : 0);
}

/** Adds a target to the heap, at its likely offset if it has a `grid` to choose from. */
export function begin(room: Room, old: Span | undefined, grid: Grid | undefined, c: Context): Target {
  const targets = c.heap?.targets ?? [];
  const last = lastOf(room, targets);
  const number = last ? last.number + 1 : 0;
  const offset = grid
    ? (room.planned.get(old ?? number) ?? onGrid(likelyOffset(room, old, last), grid))
    : old
      ? offsetOf(old)
      : 0;
  const target: Target = { room, number, offset, grid, old, output: "", shift: 0, place: -1 };
  targets.push(target);
  return target;
}

export function finish(target: Target, output: Chunk): void {
  const { old, offset } = target;
  target.output = output;
  if (old) target.shift = offset + output.length - (old.end - old.source.r.start);
}

export function writeTarget(node: Outlined<"at">, value: unknown, own: Span | undefined, c: Context): Output {
  const room = roomOf(node, c);
  const old = own?.parts?.[0];
  if (!room || (old && room.lost.has(old))) return undefined;
  const grid = tentatively(() => node.grid?.(c.scope));
  const target = begin(room, old, grid, c);
  if (grid) node.offset.solve?.(c.scope, target.offset);
  const offset = Number(tentatively(() => node.offset.of(c.scope)));
  if (!isCount(offset)) return undefined;
  target.offset = offset;
  const heap = node.space ? { targets: c.heap?.targets ?? [], room } : c.heap;
  const output = rewrite(node.body, value, old, {
    ...c,
    heap,
    pos: offset,
    margin: undefined,
    continued: false,
  });
  if (output === undefined) return undefined;
  finish(target, output);
  if (room.bytes && grid) {
    target.offset = findOnGrid(room.bytes, output as Uint8Array, grid, offset);
    if (target.offset < 0) return undefined;
    node.offset.solve?.(c.scope, target.offset);
  }
  return zerosOf(c.medium, 0);
}

/** The old targets in `span` that lie in the space with the value `space`, or without that in the window of `span`. */
export function oldTargets(span: Span, space?: unknown): Span[] {
  const found: Span[] = [];
  const names = new Set([space]);
  const visit = ({ node, scope, value, parts, items }: Span, isOwn: boolean): void => {
    const given = node.kind === "at" && node.space?.(scope);
    const isInside = given ? names.has(given) : isOwn && node.kind !== "window" && node.kind !== "codec";
    if (node.kind === "space" && !node.isRegion && isOwn) names.add(value);
    if (node.kind === "at" && isInside) found.push(parts?.[0] as Span);
    for (const part of items ? spansBelow({ parts, items } as Span) : (parts ?? []))
      if (part.node.targets) visit(part, isInside);
  };
  visit(span, space === undefined);
  return found;
}

/** Where `main` has what an old target within it has become, or -1. A pointer to earlier data follows that data. */
export function placeInMain({ offset, output, grid }: Target, main: Chunk): number {
  if (typeof main === "string")
    return main.startsWith(output as string, offset) ? offset : main.indexOf(output as string);
  const [whole, part] = [main as Uint8Array, output as Uint8Array];
  const isThere =
    offset + part.length <= whole.length && part.every((byte, index) => whole[offset + index] === byte);
  return isThere ? offset : findOnGrid(whole, part, grid as Grid, 0);
}
