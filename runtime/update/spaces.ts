// A space is written until its offsets are right: they depend on sizes, which may depend on them.
import type { Chunk } from "../describe/media.ts";
import { zerosOf } from "../describe/media.ts";
import type { Outline, Outlined, Scope } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { length } from "../functions.ts";
import { partSoFar } from "../write/parts.ts";
import { type Context, type Output, tentatively } from "./context.ts";
import { setPart } from "./parts.ts";
import { type OldSpace, Placement } from "./placement.ts";
import { recalled } from "./recall.ts";
import { relocated } from "./relocate.ts";
import { Room, roomsByOldValue, type Target } from "./rooms.ts";
import { same } from "./same.ts";
import { oldTargets, placeInMain, writeTarget } from "./targets.ts";
import { agrees, kept, write } from "./write.ts";

/** `main` with the targets of `room`. Where they come to lie is the room's plan for the next round. */
function place(
  room: Room,
  targets: readonly Target[],
  main: Chunk,
  old: OldSpace | undefined,
  c: Context,
  mayLose = false,
): Chunk {
  const placement = new Placement(c.medium, main);
  for (const target of targets) target.place = -1;
  if (old) placement.followOld(old, targets);
  // An offset that counts back from the end must not hold that end where it was.
  const staysInMain = ({ old: span }: Target): boolean =>
    room.isMeasured && !!old && !!span && span.end <= old.end;
  const unplaced = targets.filter(
    (target) => !target.grid && target.place !== target.offset && !staysInMain(target),
  );
  if (unplaced.length > 0) placement.overlay(unplaced);
  let isRight = true;
  for (const target of targets) {
    if (!target.grid) continue;
    const wasInMain = old && target.old && target.old.start < old.end;
    const inMain = wasInMain ? placeInMain(target, main) : -1;
    if (inMain >= 0) target.place = inMain;
    else if (target.place < 0) placement.append(target, room.region ? 0 : 1);
    const isLost = inMain < 0 && wasInMain && mayLose;
    if (isLost) room.lost.add(target.old);
    isRight &&= target.place === target.offset && !isLost;
  }
  // A plan is also needed where the guesses were right, as the next round may guess otherwise.
  room.planned = new Map();
  for (let number = 0; number < targets.length; number++) {
    const target = targets[number] as Target;
    if (target.grid) room.planned.set(target.old ?? number, target.place);
  }
  if (!isRight) room.plans++;
  return placement.output();
}

/** Tells a room what it has come to. It says whether that is news to something which has asked. */
function learn(room: Room, output: Chunk, isSettled: boolean): boolean {
  const isResized = room.isMeasured && room.size !== output.length;
  room.size = output.length;
  if (isResized || !isSettled || !room.$isAsked || room.$isZeroed) return isResized;
  Object.assign(room, { $isZeroed: true, $zeroed: output });
  return true;
}

function removeTargets(targets: Target[], from: number, isOwn: (room: Room) => boolean): Target[] {
  const own: Target[] = [];
  for (const target of targets.splice(from)) (isOwn(target.room.resolved()) ? own : targets).push(target);
  return own;
}

const ROUNDS = 16;

function settleWindow(node: Outline, value: unknown, given: Span | undefined, c: Context): Output {
  const span = c.imitating ? undefined : given;
  const targets = c.heap?.targets ?? [];
  const first = targets.length;
  const room = Object.assign(new Room(first), {
    oldEnd: span?.end ?? 0,
    size: span ? span.source.r.limit - span.start : 0,
  });
  let old: OldSpace | undefined;
  let mayLose = true;
  for (let round = 0; round < ROUNDS; round++) {
    targets.length = first;
    const { plans } = room;
    const whole = write(node, value, given, { ...c, heap: { targets, room } });
    if (whole === undefined && room.lost.size === 0) return undefined;
    if (whole === undefined) {
      // No alternative does without the pointer, so its target is written anew.
      room.lost.clear();
      mayLose = false;
      continue;
    }
    const own = removeTargets(targets, first, (each) => each === room);
    const end = whole.length - [...room.trailers.values()].reduce((sum, size) => sum + size, 0);
    old ??= span && {
      source: span.source,
      start: span.start,
      end: room.oldEnd,
      limit: 0,
      targets: oldTargets(span),
    };
    const main = own.length > 0 ? place(room, own, whole.slice(0, end), old, c, mayLose) : undefined;
    const output =
      main === undefined ? whole : end < whole.length ? c.medium.join([main, whole.slice(end)]) : main;
    if (!learn(room, output, room.plans === plans) && room.plans === plans) return output;
  }
  return undefined;
}

/** The rounds of the windows around it would repeat those of a window that depends on nothing in them. */
function writeWindow(node: Outline, value: unknown, old: Span | undefined, c: Context): Output {
  const inputs = !c.imitating && !c.donors && tentatively(() => node.alone?.(c.scope));
  const settle = (): Output => settleWindow(node, value, old, c);
  return inputs ? recalled(c, old ?? node, value, inputs, settle) : settle();
}

/** `window` says which room it is. A region gives what its block has last made of its targets. */
function writeSpace(
  { isRegion }: Outlined<"space">,
  value: unknown,
  old: Span | undefined,
  c: Context,
): Output {
  const room = value instanceof Room ? value : undefined;
  if (!isRegion || !room) {
    if (room && room !== c.heap?.room) room.same = c.heap?.room;
    return room && c.medium.join([]);
  }
  if (!room.region) {
    room.region = { old, output: old ? kept(old) : c.medium.join([]) };
    room.size = room.region.output.length;
  }
  return room.region.output;
}

/** A region with the zeros that bring it to a size which its window can have. */
function padded({ size }: Outlined<"window">, output: Chunk, c: Context): Output {
  const wanted = Number(tentatively(() => size.of(c.scope)));
  const least = typeof output === "string" ? length(output) : output.length;
  const most = size.solve ? least + 65_536 : wanted;
  for (let each = size.solve ? least : Math.max(wanted, least); each <= most; each++)
    if (agrees(size, each, c)) return c.medium.join([output, zerosOf(c.medium, each - least)]);
  return undefined;
}

/** The spaces that the locals of one block hold. */
export class Rooms {
  private readonly rooms: Room[] = [];
  private readonly olds = new Map<Room, OldSpace>();
  private readonly block: Span | undefined;
  private readonly c: Context;
  private readonly first: number;
  /** Counts the changes of the regions' data. */
  outputs = 0;

  constructor({ items }: Outlined<"block">, s: Scope, block: Span | undefined, c: Context) {
    this.block = c.imitating ? undefined : block;
    this.c = c;
    this.first = c.heap?.targets.length ?? 0;
    for (const { name, node, spaces = [] } of items) {
      for (const path of spaces) {
        const isWindow = node.kind === "space" && !node.isRegion;
        const room = (isWindow && c.heap?.room) || new Room(this.first);
        if (!isWindow) this.rooms.push(room);
        const before = partSoFar(s[name as string], path);
        if (before) roomsByOldValue.set(before, room);
        setPart(s, name as string, path, room);
      }
    }
  }

  /** Changes whenever what uses the spaces must be written again. */
  get plans(): string {
    return `${this.rooms.map((room) => room.state)}`;
  }

  /** Places the targets of each region, after a round of the block's items. */
  place(): void {
    const { c, block } = this;
    const targets = c.heap?.targets.slice(this.first) ?? [];
    for (const room of this.rooms) {
      const { region, plans } = room;
      if (!region) continue;
      const { source, start, end, value } = region.old ?? {};
      if (block && source && !this.olds.has(room))
        this.olds.set(room, {
          source,
          start,
          end: start,
          limit: end,
          targets: oldTargets(block, value),
        } as OldSpace);
      const own = targets.filter((target) => target.room.resolved() === room);
      const output = place(room, own, c.medium.join([]), this.olds.get(room), c);
      learn(room, output, room.plans === plans);
      if (same(output, region.output)) continue;
      region.output = output;
      this.outputs++;
    }
  }

  close(): void {
    removeTargets(
      this.c.heap?.targets ?? [],
      this.first,
      (room) => !!room.region && this.rooms.includes(room),
    );
  }
}

export interface SpaceUpdater {
  readonly window: typeof writeWindow;
  readonly target: typeof writeTarget;
  readonly space: typeof writeSpace;
  readonly relocated: typeof relocated;
  readonly padded: typeof padded;
  readonly Rooms: typeof Rooms;
}

/** The part of `update` for grammars that have offsets or spaces. */
export const spaceUpdater: SpaceUpdater = {
  window: writeWindow,
  target: writeTarget,
  space: writeSpace,
  relocated,
  padded,
  Rooms,
};
