import {
  ALL_CHARS,
  type CharSet,
  intersect,
  MAX_CODE_POINT,
  overlaps,
  subtract,
  unite,
} from "../../core/char-set.ts";

/** The symbol that stands at the end of a window. */
export const END_SYMBOL: CharSet = [[MAX_CODE_POINT + 1, MAX_CODE_POINT + 1]];
export const ALL_SYMBOLS: CharSet = unite(ALL_CHARS, END_SYMBOL);

/** `subtract` knows only characters. */
export function without(symbols: CharSet, others: CharSet): CharSet {
  const rest = subtract(symbols, others);
  return overlaps(symbols, END_SYMBOL) && !overlaps(others, END_SYMBOL) ? unite(rest, END_SYMBOL) : rest;
}

export const isAmong = (symbols: CharSet, others: CharSet): boolean => without(symbols, others).length === 0;

type Edge = readonly [symbols: CharSet, to: State];

/** A state of a nondeterministic automaton. It is built on demand, as recursion makes it infinite. */
export interface State {
  readonly edges?: readonly Edge[];
  readonly branches?: () => readonly State[];
  /** Given what the next symbol can be so far, what it can be from here on. */
  readonly narrow?: (symbols: CharSet) => CharSet;
}

export const ACCEPT: State = {};
export const step = (symbols: CharSet, to: State): State => ({ edges: [[symbols, to]] });
export const anyOf = (states: () => readonly State[]): State => ({ branches: states });
export const DEAD: State = anyOf(() => []);

export function spelled(symbols: readonly number[], next: State): State {
  return symbols.reduceRight((state, symbol) => step([[symbol, symbol]], state), next);
}

/** `next`, where the next symbol is known to be none of `symbols`. */
export function unless(symbols: CharSet, next: State): State {
  return symbols.length > 0 ? { branches: () => [next], narrow: (open) => without(open, symbols) } : next;
}

/** `next`, behind the end of a window: what looked ahead inside it saw that end, and not what comes now. */
export const outside = (next: State): State => ({ branches: () => [next], narrow: () => ALL_SYMBOLS });

export function anythingThen(next: State): State {
  const loop: State = anyOf(() => [more, next]);
  const more = step(ALL_CHARS, loop);
  return loop;
}

export const END: State = anyOf(() => [atEnd]);
const atEnd = step(END_SYMBOL, END);

export interface Closure {
  readonly edges: readonly Edge[];
  readonly accepts: boolean;
  /** What the next symbol can be where it accepts. */
  readonly acceptsBefore: CharSet;
}

const MOST_STATES = 4000;
const closures = new WeakMap<State, Closure>();

/** Giving up counts as: anything can follow, and all of it is accepted. */
function computeClosure(start: State): Closure {
  const reached = new Map<State, CharSet>();
  const pending: [State, CharSet][] = [[start, ALL_SYMBOLS]];
  for (const [state, before] of pending) {
    if (reached.size >= MOST_STATES)
      return { edges: [[ALL_SYMBOLS, start]], accepts: true, acceptsBefore: ALL_SYMBOLS };
    const known = reached.get(state);
    if (known === ALL_SYMBOLS) continue;
    const symbols = state.narrow?.(before) ?? before;
    if (symbols.length === 0 || (known && isAmong(symbols, known))) continue;
    reached.set(state, known && symbols !== ALL_SYMBOLS ? unite(known, symbols) : symbols);
    for (const next of state.branches?.() ?? []) pending.push([next, symbols]);
  }
  const edges: Edge[] = [];
  for (const [state, open] of reached) {
    for (const [symbols, to] of state.edges ?? [])
      edges.push([open === ALL_SYMBOLS ? symbols : intersect(symbols, open), to]);
  }
  return { edges, accepts: reached.has(ACCEPT), acceptsBefore: reached.get(ACCEPT) ?? [] };
}

export function closureOf(start: State): Closure {
  const closure = closures.get(start) ?? computeClosure(start);
  closures.set(start, closure);
  return closure;
}

export function nextSymbols(state: State): CharSet {
  return unite(closureOf(state).edges.flatMap(([symbols]) => symbols));
}

export const goesOnWith = ({ edges }: Closure, next: CharSet): boolean =>
  edges.some(([symbols]) => overlaps(symbols, next));

const MOST_PAIRS = 1500;

/** Whether `found` holds anywhere as `a` and `b` run on the same symbols. Giving up counts as yes. */
export function meet(a: State, b: State, found: (a: Closure, b: Closure) => boolean): boolean {
  const seen = new Map<State, Set<State>>();
  const pairs: [State, State][] = [[a, b]];
  for (const [left, right] of pairs) {
    const [own, other] = [closureOf(left), closureOf(right)];
    if (found(own, other) || pairs.length > MOST_PAIRS) return true;
    for (const [symbols, to] of own.edges) {
      for (const [otherSymbols, otherTo] of other.edges) {
        if (seen.get(to)?.has(otherTo) || !overlaps(symbols, otherSymbols)) continue;
        seen.set(to, (seen.get(to) ?? new Set()).add(otherTo));
        pairs.push([to, otherTo]);
      }
    }
  }
  return false;
}

/** Whether `reading` may accept a start of what stands from `from` on, which goes on to the end of a window. */
export function mayMatch(reading: State, from: State): boolean {
  return meet(
    reading,
    from,
    ({ accepts, acceptsBefore }, input) => accepts && goesOnWith(input, acceptsBefore),
  );
}
