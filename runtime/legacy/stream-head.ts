import { show } from "../errors.ts";
import { FAIL, isCount } from "../read/reader.ts";
import { succeed } from "./plain/primitives.ts";
import { block, type PlainItem } from "./plain/structure.ts";
import type { Reader } from "./plain/trace.ts";
import {
  type Computed,
  compute,
  type Frame,
  object,
  type Plain,
  type Scope,
  traceOf,
} from "./plain/trace.ts";

/** A part of a repetition, as specialised code and as plain combinators. */
type Part = readonly [quick: Plain, plain: Plain];

export interface ListRule {
  readonly item: Part;
  readonly separator?: Part;
  readonly stop?: Part;
  readonly min?: 1;
  readonly trailing?: true;
  readonly count?: Computed<number>;
  readonly state?: readonly [initial: Computed, next: Computed];
}

/** What reading a head leaves behind. */
export interface Opened {
  readonly rule: ListRule;
  readonly scope: Scope;
  readonly count: number | undefined;
  /** The path of the list. */
  readonly frame: Frame | undefined;
  /** The rest of each block around the list, innermost first. */
  readonly tails: Tail[];
}

export interface HeadReader extends Reader<never> {
  /** Stands for the list in the value. */
  list: unknown;
  opened?: Opened;
}

/** Reads nothing, in the place of the repetition. */
export function streamedList(rule: ListRule): Plain {
  return (r, pos, scope) => {
    const count = compute(rule.count, scope);
    if (rule.count !== undefined && !isCount(count)) return object(r, pos, pos, `${show(count)} is no count`);
    (r as HeadReader).opened = { rule, scope, count, frame: traceOf(r).frame, tails: [] };
    return succeed(r, pos, (r as HeadReader).list);
  };
}

/** The rest of a block, which can be tried again and again until all of it has arrived. */
class Tail {
  private readonly items: readonly PlainItem[];
  private readonly scope: Scope;
  private readonly frame: Frame | undefined;
  private readonly claims: readonly unknown[];

  constructor(items: readonly PlainItem[], scope: Scope, frame: Frame | undefined) {
    this.items = items;
    this.scope = scope;
    this.frame = frame;
    this.claims = [...((scope.$claims ?? []) as unknown[])];
  }

  reset(): void {
    this.scope.$claims = [...this.claims];
  }

  /** Gives the end, or -1. */
  read(r: Reader<never>, start: number): number {
    const { scope } = this;
    let pos = start;
    traceOf(r).frame = this.frame;
    for (const item of this.items) {
      const [node, variable] = typeof item === "function" ? [item] : item;
      const value = node(r, pos, scope);
      if (value === FAIL) return -1;
      if (variable) Object.assign(scope, { [variable]: value, [`${variable}$start`]: pos });
      pos = r.pos;
    }
    return pos;
  }
}

/** A block that is read up to its item `holder`, which leads to the list. */
export function streamedBlock(
  head: readonly PlainItem[],
  [inner, variable, path]: Exclude<PlainItem, Plain>,
  tail: readonly PlainItem[],
  result?: Computed,
): Plain {
  return (outer, start, around) => {
    const { frame } = traceOf(outer);
    const holder: Plain = (r, pos, s) => {
      const value = inner(r, pos, s);
      if (value !== FAIL) (r as HeadReader).opened?.tails.push(new Tail(tail, s, frame));
      return value;
    };
    return block([...head, [holder, variable, path ?? []]], result)(outer, start, around);
  };
}
