import type { CharSet } from "../../core/char-set.ts";
import type { Block, Carrier, Node } from "../../core/nodes.ts";
import { descendantsOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import type { Body } from "../body.ts";
import { cast } from "../code.ts";
import type { Scope } from "../expressions.ts";
import { measureInput, type Place } from "../places.ts";
import type { Unit } from "../unit.ts";

export { inputType, measureInput, type Place } from "../places.ts";

/** The variable that holds the unit at `pos`, and what it is known to be. */
export interface Next {
  readonly code: string;
  readonly set: CharSet;
  readonly mayEnd: boolean;
}

/** What a node's code needs to know of the code around it. The reader is `r`, the position `pos`. */
export interface Reading {
  readonly unit: Unit;
  readonly body: Body;
  readonly carrier: Carrier;
  readonly input: string;
  readonly view: string;
  readonly limit: string;
  /** The statements that give up, with `pos` at the failure. */
  readonly fail: () => string[];
  readonly variables: Map<Variable, string>;
  readonly places: Map<Variable, Place>;
  /** The lists of verifications that enclosing blocks make at their ends. */
  readonly claims: ReadonlyMap<Block, string>;
  /** The name to give the value. */
  readonly hint: string;
  readonly next?: Next | undefined;
  /** The node has a fixed size, and the input is known to hold that much. */
  readonly hasRoom?: boolean;
}

/** `context` for a node that does not start where this one does, or is not sure to be read. */
export const onward = (context: Reading, changes: Partial<Reading> = {}): Reading => ({
  ...context,
  next: undefined,
  hasRoom: false,
  ...changes,
});

export function scopeOf({ unit, variables, places }: Reading): Scope {
  return {
    unit,
    variable: (variable) => variables.get(variable) ?? "undefined",
    layout({ measure, first, last }) {
      const { start, offset, input, carrier } = places.get(first) as Place;
      return measureInput(measure, carrier, input, start, (places.get(last) as Place).end, offset);
    },
  };
}

export function unitAt({ carrier, input }: Reading, pos = "pos"): string {
  return carrier === "text" ? `${input}.charCodeAt(${pos})` : cast(`${input}[${pos}]`, "number");
}

export function failIf(context: Reading, test: string, comment?: string): void {
  context.body.when(test, context.fail, comment);
}

/** Fails at the limit, which tells a stream that more input could change the outcome. */
export function requireRoom(context: Reading, size: string): void {
  if (context.hasRoom || size === "0") return;
  context.body.when(`${size} > ${context.limit} - pos`, () => [`pos = ${context.limit};`, ...context.fail()]);
}

/** The claim lists that `node` may add to, and must take back from if it is given up. */
export function claimListsOf(context: Reading, node: Node): string[] {
  if (context.claims.size === 0) return [];
  const { claims } = context.unit.program.verification;
  const owners = descendantsOf(node).flatMap((part) =>
    part.kind === "focus"
      ? [claims.get(part)]
      : part.kind === "block"
        ? part.items.map((item) => claims.get(item))
        : [],
  );
  return [...context.claims].filter(([block]) => owners.includes(block)).map(([, list]) => list);
}

/** A place to come back to. `advance` moves it to the present; `restore` goes back to it. */
export function checkpoint(
  context: Reading,
  node: Node,
  hint = "start",
): { start: string; advance(): void; restore(): void } {
  const { body } = context;
  const declare = (name: string, code: string): string =>
    hint === "start" ? body.constant(name, code) : body.variable(name, code);
  const start = declare(hint, "pos");
  const lists = claimListsOf(context, node).map(
    (list) => [list, declare("claimed", `${list}.length`)] as const,
  );
  return {
    start,
    advance() {
      body.assign(start, "pos");
      for (const [list, length] of lists) body.assign(length, `${list}.length`);
    },
    restore() {
      body.add(
        `pos = rt.retreat(r, pos, ${start});`,
        ...lists.map(([list, length]) => `${list}.length = ${length};`),
      );
    },
  };
}
