import type { CharSet } from "../../core/char-set.ts";
import type { Block, Carrier, Node } from "../../core/nodes.ts";
import { descendantsOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { cast, typed } from "../code.ts";
import { printExpression, type Scope } from "../expressions.ts";
import { measureInput, type Place } from "../places.ts";
import type { Surroundings } from "../unit.ts";
import type { Value } from "../values.ts";

/** A reader gives a value, or only the end of what it matches. */
export type Role = "read" | "skip";

/** The variable that holds the unit at `pos`, and what it is known to be. */
export interface Next {
  readonly code: string;
  readonly set: CharSet;
  readonly mayEnd: boolean;
}

/** The variable that may hold an `rt.Trace`, and the steps from its part of the value to the present one. */
export interface Tracing {
  readonly name: string;
  readonly steps: readonly string[];
  /** The caller never sees this value, so that no step is added. */
  readonly isSealed?: boolean;
}

/** What code that reads sees of the function around it. */
export interface Around extends Surroundings {
  /** The lists of verifications that enclosing blocks make at their ends. */
  readonly claims: ReadonlyMap<Block, string>;
  /** The variables that TypeScript takes as `unknown`. Default: all that there are. */
  readonly untyped?: ReadonlySet<Variable>;
  /** Lets a stream read a node in its own way. */
  readonly instead?: ((node: Node, context: Reading) => Value | undefined) | undefined;
}

/** What a node's code needs to know of the code around it. The reader is `r`, the position `pos`. */
export interface Reading extends Around {
  readonly carrier: Carrier;
  readonly input: string;
  readonly limit: string;
  /** Failing returns from a function of that role, or runs these statements. */
  readonly exit: Role | (() => string[]);
  /** Absent where nothing is ever said of failures. */
  readonly trace: Tracing | undefined;
  /** The names to give the value, and a function for it. */
  readonly hint: string;
  readonly owner: string;
  /** The variables that are known to hold whole numbers from 0 up. */
  readonly counts: Set<Variable>;
  /** The constants that hold the targets of items that are an `at`. */
  readonly targets: Map<Variable, string>;
  /** The present part of the value has taken input. */
  readonly hasBegun?: boolean;
  /** What is optional here is not worth a word in errors: white space, or the inside of a comment. */
  readonly isHushed?: boolean;
  /** A `DataView` of the input, where enough numbers are read to pay for one. */
  readonly view?: string | undefined;

  // These hold for the start of the node only.
  readonly next?: Next | undefined;
  /** The trace knows already what may stand here. */
  readonly isNoted?: boolean;
  /** The node has a fixed size, and the input is known to hold that much. */
  readonly hasRoom?: boolean;
  /** Then it may stand so many bytes, or bits, after `pos`, which it must not move. */
  readonly offset?: number | undefined;
  /** The node fills a window with these bounds, and must not move `pos`. */
  readonly filling?: { readonly start: string; readonly end: string } | undefined;
}

/** `context` for a node that does not start where this one does, or is not sure to be read. */
export const onward = (context: Reading, changes: Partial<Reading> = {}): Reading => ({
  ...context,
  next: undefined,
  isNoted: false,
  hasRoom: false,
  offset: undefined,
  filling: undefined,
  ...changes,
});

export const isBits = (carrier: Carrier): boolean => carrier === "msb" || carrier === "lsb";

export const plus = (base: string, count: number): string => (count === 0 ? base : `${base} + ${count}`);

/** The position of the node, or that `further` on. */
export function here({ offset, carrier, filling }: Reading, further = 0): string {
  if (filling) return plus(filling.start, further);
  if (offset === undefined) return plus("pos", further);
  return plus(
    "pos",
    isBits(carrier) ? (further > 0 ? Math.ceil : Math.floor)((offset + further) / 8) : offset + further,
  );
}

/** The start of a node, in a form that holds until it has been read. */
export const startOf = (context: Reading): string =>
  context.offset === undefined && !context.filling ? context.body.constant("start", "pos") : here(context);

/** The end of `node`, just after it has been read. */
export function endOf(node: Node, context: Reading): string {
  if (context.filling) return context.filling.end;
  return context.offset === undefined ? "pos" : here(context, context.unit.program.facts.leastSize(node));
}

export function advance(context: Reading, size: number | string): void {
  if (context.offset === undefined && size !== 0) context.body.add(`pos += ${size};`);
}

/** In a focus, `own` is where its codec stands, which counts as zeros in bytes around it. */
export function scopeOf(
  { unit, variables, places, targets, untyped }: Reading,
  own?: Omit<Place, "offset">,
): Scope {
  const around = (bounds: string): string =>
    `rt.bytesAround(${bounds}, ${own?.input}, ${own?.start}, ${own?.end})`;
  const scope: Scope = {
    unit,
    typed: true,
    budget: "r.budget",
    variable: (variable) => variables.get(variable) ?? "undefined",
    part(expression) {
      if (expression.kind === "variable" && untyped?.has(expression.variable))
        return cast(
          scope.variable(expression.variable),
          unit.type(expression.type, expression.variable.name),
        );
      if (expression.kind !== "apply" || expression.callee !== "raw") return undefined;
      const [space] = expression.args;
      const code = space && printExpression(space, scope);
      return own
        ? around(`${code}.input, ${code}.start, ${code}.start + ${code}.length`)
        : `rt.contentOf${typed("<rt.Bytes>")}(${code})`;
    },
    layout({ measure, first, last, ofTarget, type }) {
      const target = ofTarget && targets.get(first);
      if (target && measure !== "offsetOf") {
        if (measure === "sizeOf") return `rt.length(rt.contentOf(${target}))`;
        if (type.kind === "string") return `rt.contentOf${typed("<string>")}(${target})`;
        return own
          ? around(`${target}.input, ${target}.start, ${target}.start + ${target}.length`)
          : `rt.contentOf${typed("<rt.Bytes>")}(${target})`;
      }
      const { start, offset, input, carrier } = places.get(first) as Place;
      const { end } = places.get(last) as Place;
      if (own && measure === "raw" && carrier === "bytes") return around(`${input}, ${start}, ${end}`);
      if (measure === "raw" && carrier === "bytes") return `rt.bytesOf(${input}, ${start}, ${end})`;
      if (measure === "raw" && isBits(carrier)) return `rt.bytesOf(${input}, ${start} / 8, ${end} / 8)`;
      return measureInput(measure, carrier, input, start, end, offset);
    },
  };
  return scope;
}

export function unitAt({ carrier, input }: Reading, pos = "pos"): string {
  return carrier === "text" ? `${input}.charCodeAt(${pos})` : `rt.u8(${input}, ${pos})`;
}

/** The blocks whose lists of claims `node` may add to. */
export function claimedBy({ claims: lists, unit }: Around, node: Node): Block[] {
  if (lists.size === 0) return [];
  const { claims } = unit.program.verification;
  const owners = descendantsOf(node).flatMap((part) =>
    part.kind === "focus"
      ? [claims.get(part)]
      : part.kind === "block"
        ? part.items.map((item) => claims.get(item))
        : [],
  );
  return [...lists.keys()].filter((block) => owners.includes(block));
}

/** A place to come back to, with the claims made until then. `advance` moves it to the present. */
export function checkpoint(
  context: Reading,
  node: Node,
  hint = "start",
): { start: string; advance(): void; restore(): void } {
  const { body } = context;
  const declare = (name: string, code: string): string =>
    hint === "start" ? body.constant(name, code) : body.variable(name, code);
  const start = declare(hint, "pos");
  const lists = claimedBy(context, node)
    .map((block) => context.claims.get(block))
    .map((list) => [list, declare("claimed", `${list}.length`)] as const);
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
