import { equal } from "../equal.ts";
import { overrun } from "../options.ts";
import { FAIL, type Failure, type Read, type Reader, spend } from "./reader.ts";
import type { Trace } from "./trace.ts";

/** A rule's last result serves alternatives that share a prefix; the rest are kept once input is read again. */
export interface Memory {
  last: Memo | undefined;
  frontier: number;
  readonly all: Map<number, Memo[]>;
}

interface Memo {
  readonly pos: number;
  readonly start: number;
  readonly limit: number;
  readonly args: Arguments;
  readonly isTraced: boolean;
  readonly value: unknown;
  readonly end: number;
  readonly reached: number;
  readonly found: number;
}

/** The values that a rule is given, with its function first, since `read` is then made for each call. */
type Arguments = readonly unknown[] | undefined;

/** A rule that is read in more ways than this at one position pays for each further one. */
const FREE_WAYS = 16;

function serves(memo: Memo, r: Reader, args: Arguments, trace: Trace | undefined): boolean {
  if (memo.limit !== r.limit || memo.start !== r.start || (trace && !memo.isTraced)) return false;
  return !args || args.every((arg, index) => arg === memo.args?.[index] || equal(arg, memo.args?.[index]));
}

/** Reads a rule at most twice for each position, however often alternatives ask for it. */
export function recall<Value>(
  r: Reader,
  read: Read<Value>,
  pos: number,
  trace?: Trace,
  args?: Arguments,
): Value | Failure {
  r.memos ??= new Map();
  let memory = r.memos.get(args ? args[0] : read);
  if (!memory) {
    memory = { last: undefined, frontier: -1, all: new Map() };
    r.memos.set(args ? args[0] : read, memory);
  }
  const { last } = memory;
  const again = pos <= memory.frontier;
  const ways = again ? memory.all.get(pos) : undefined;
  const known =
    last?.pos === pos && serves(last, r, args, trace) ? last : ways && findIn(ways, r, args, trace);
  if (known) {
    r.pos = known.end;
    r.found += known.found;
    if (known.reached > r.reached) r.reached = known.reached;
    return known.value as Value;
  }
  if (!again) memory.frontier = pos;
  if (ways && ways.length > FREE_WAYS) spend(r, pos, ways.length, "the input that is read again", trace);
  const { found, start, limit } = r;
  const value = read(r as Reader<never>, pos, trace);
  memory.last = {
    pos,
    start,
    limit,
    args,
    isTraced: !!trace,
    value,
    end: r.pos,
    reached: r.reached,
    found: r.found - found,
  };
  if (again && !memory.all.get(pos)?.push(memory.last)) memory.all.set(pos, [memory.last]);
  return value;
}

const findIn = (ways: Memo[], r: Reader, args: Arguments, trace: Trace | undefined): Memo | undefined =>
  ways.find((memo) => serves(memo, r, args, trace));

/** Reads one level deeper. Input that is read again is read from memory. */
export function descend<Value>(
  r: Reader,
  read: Read<Value>,
  pos: number,
  trace?: Trace,
  args?: Arguments,
): Value | Failure {
  const { budget } = r;
  let value: Value | Failure;
  if (++budget.depth > budget.maxDepth) value = tooDeep(r, read, pos, trace);
  else if (pos <= r.frontier) value = recall(r, read, pos, trace, args);
  else {
    r.frontier = pos;
    if (trace) budget.part = trace;
    value = read(r as Reader<never>, pos, trace);
  }
  budget.depth--;
  return value;
}

/** An attempt one level too deep is no fault as long as it fails: the innermost list may be empty. */
function tooDeep(r: Reader, read: Read, pos: number, trace: Trace | undefined): Failure {
  const { budget } = r;
  if (budget.depth === budget.maxDepth + 1 && read(r as Reader<never>, pos, trace) === FAIL) return FAIL;
  r.far = pos;
  budget.part = trace;
  return overrun("the nesting", budget.maxDepth, "maxDepth");
}

/** Reads one level deeper. Only with `once` may the result be remembered. */
export function nested(r: Reader, read: Read, pos: number, once: boolean): unknown {
  if (!once) r.frontier = Math.min(r.frontier, pos - 1);
  return descend(r, read, pos);
}
