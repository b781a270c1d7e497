import { show } from "../../errors.ts";
import { countEmptyItem } from "../../options.ts";
import { FAIL, isCount } from "../../read/reader.ts";
import { type Chained, foldChain } from "../chains.ts";
import { succeed } from "./primitives.ts";
import type { Reader } from "./trace.ts";
import { type Computed, compute, expect, object, type Plain, readPart, type Scope } from "./trace.ts";

export interface Repetition {
  /** What the items become; a list if absent. */
  readonly collect?: "string" | "nothing" | "entries";
  readonly min?: 1;
  readonly separator?: Plain;
  readonly trailing?: true;
}

function collected(items: unknown[], collect: Repetition["collect"]): unknown {
  return collect === "string" ? items.join("") : collect === "nothing" ? undefined : items;
}

export function repeat(item: Plain, { collect, min, separator, trailing }: Repetition = {}): Plain {
  return (r, start, s) => {
    const items: unknown[] = [];
    let pos = start;
    for (;;) {
      r.pos = pos;
      if (items.length > 0 && separator?.(r, pos, s) === FAIL) break;
      const itemStart = r.pos;
      const value = readPart(r, itemStart, s, item, collect ? undefined : [items.length]);
      // Only the first of a separated list may be empty: any other would repeat for ever.
      if (value === FAIL || (r.pos === pos && (items.length > 0 || !separator))) {
        if (trailing) pos = itemStart;
        break;
      }
      items.push(value);
      pos = r.pos;
    }
    return items.length < (min ?? 0) ? FAIL : succeed(r, pos, collected(items, collect));
  };
}

/** With this much input left, a count that is too great is followed to the item that is cut short. */
const WORTH_READING = 1_000_000;

export function times(
  count: Computed<number>,
  leastSize: number,
  item: Plain,
  collect?: Repetition["collect"],
): Plain {
  return (r, start, s) => {
    const wanted = compute(count, s);
    if (!isCount(wanted)) return object(r, start, start, `${show(wanted)} is no count`);
    const left = r.limit - start;
    if (wanted * leastSize > left && left > WORTH_READING) return expect(r, start, `${wanted} items`, true);
    const items: unknown[] = [];
    let pos = start;
    while (items.length < wanted) {
      const value = readPart(r, pos, s, item, collect ? undefined : [items.length]);
      if (value === FAIL) return FAIL;
      if (r.pos === pos) countEmptyItem(r.budget);
      items.push(value);
      pos = r.pos;
    }
    return succeed(r, pos, collected(items, collect));
  };
}

export function until(item: Plain, stop: Plain, collect?: Repetition["collect"]): Plain {
  return (r, start, s) => {
    const items: unknown[] = [];
    for (let pos = start; stop(r, pos, s) === FAIL; pos = r.pos) {
      const value = readPart(r, pos, s, item, collect ? undefined : [items.length]);
      if (value === FAIL || r.pos === pos) return FAIL;
      items.push(value);
    }
    return collected(items, collect);
  };
}

/** Gives the items of the repetition that `repeating` builds a scope with `state` and `previous`. */
export function withState(
  initial: Computed,
  next: Computed,
  item: Plain,
  repeating: (item: Plain) => Plain,
): Plain {
  return (r, start, outer) => {
    let state = compute(initial, outer);
    const stepping: Plain = (inner, pos) => {
      const s: Scope = { $: outer, state };
      s.previous = item(inner, pos, s);
      if (s.previous !== FAIL) state = compute(next, s);
      return s.previous;
    };
    return repeating(stepping)(r, start, outer);
  };
}

export function chain(side: "left" | "right", operand: Plain, operator: Plain, hasOp: boolean): Plain {
  return (r: Reader<never>, start, s) => {
    const parts: Chained = [operand(r, start, s)];
    if (parts[0] === FAIL) return FAIL;
    for (;;) {
      const { pos } = r;
      const op = operator(r, pos, s);
      const right = op === FAIL ? FAIL : operand(r, r.pos, s);
      if (right === FAIL || r.pos === pos) return succeed(r, pos, foldChain(parts, side, hasOp));
      parts.push(op, right);
    }
  };
}
