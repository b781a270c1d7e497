// Constructors for rules, choices, repetitions and windows.
import type { Writer } from "../write/writer.ts";
import type {
  Checked,
  Common,
  Formula,
  Measure,
  MediumName,
  Outline,
  Outlined,
  Scope,
  ScopedWrite,
} from "./outline.ts";
import { outlineOf } from "./outline.ts";
import {
  type Amount,
  type Code,
  type Computed,
  formulaOf,
  type GeneratedRead,
  measureOf,
  type Part,
  partOf,
  readerOf,
  unitIf,
} from "./parts.ts";
import { fits, type Pattern } from "./patterns.ts";

type GeneratedWrite = (w: Writer, pos: number, value: never) => number;

interface RuleFacts extends Omit<Common, "read" | "write">, Code {
  readonly write?: GeneratedWrite;
}

/** A rule, whose parts are built when they are first wanted. One that is only looked at has no code. */
export function rule(given: RuleFacts, body: () => Part): Outline {
  const { read: _, skip: __, write, ...facts } = given;
  return {
    kind: "call",
    rule: () => partOf(body()),
    ...readerOf(given),
    ...(write && { write: write as unknown as ScopedWrite }),
    ...facts,
  };
}

/** A call of a rule with parameters, which `args` gives by name and in their order. */
export function call(callee: () => Outline, args: (s: Checked) => object, read?: GeneratedRead): Outline {
  const own = read && readerOf({ read, args: (s) => Object.values(args(s)) });
  return { ...(outlineOf(callee) as Outlined<"call">), args, ...own };
}

const areUnits = (parts: readonly Outline[]): boolean => parts.length > 0 && parts.every(({ unit }) => unit);

export function choice(...parts: Part[]): Outline {
  const alternatives = parts.map(partOf);
  return { kind: "choice", alternatives, ...unitIf(areUnits(alternatives)) };
}

/** `part` or nothing, which is written where it can be. */
export const optional = (part: Part): Outline =>
  ({ ...choice(part, { kind: "block", unit: true, items: [] }), writeOrder: [1, 0] }) as Outline;

/** An arm is its patterns and then its body. */
export function match(subject: Formula, ...given: (readonly [...Pattern[], Part])[]): Outline {
  const arms = given.map((arm) => {
    const patterns = arm.slice(0, -1);
    const takes = (value: unknown): boolean => patterns.some((pattern) => fits(pattern, value, {}, true));
    return [takes, partOf(arm.at(-1) as Part)] as const;
  });
  return { kind: "match", subject, arms, ...unitIf(areUnits(arms.map(([, body]) => body))) };
}

type Repeat = Outlined<"repeat">;

interface Repetition extends Omit<Repeat, "kind" | "item" | "count" | "separator" | "stop"> {
  readonly count?: Amount;
  readonly separator?: Part;
  readonly stop?: Part;
}

export function repeat(part: Part, { count, separator, stop, ...facts }: Repetition = {}): Outline {
  const item = partOf(part);
  return {
    kind: "repeat",
    item,
    ...(item.unit && { unit: true, collect: "nothing" }),
    ...(count !== undefined && { count: measureOf(count) }),
    ...(separator && { separator: partOf(separator) }),
    ...(stop && { stop: partOf(stop) }),
    ...facts,
  };
}

export const chain = (side: "left" | "right", operand: Part, operator: Part, link?: Part): Outline => ({
  kind: "chain",
  side,
  operand: partOf(operand),
  operator: partOf(operator),
  ...(link && { link: partOf(link) }),
});

/** A count, size or offset that is just a local, which so gets its value. Each `$.` leads one scope out. */
export function solving(path: string): Measure {
  const steps = path.split(".");
  const name = steps.pop() as string;
  const holder = (s: Scope): Scope => steps.reduce((inner) => inner.$, s);
  return {
    of: (s) => holder(s)[name],
    solve(s, measured) {
      holder(s)[name] = measured;
    },
  };
}

function around(part: Part): { body: Outline; unit?: true } {
  const body = partOf(part);
  return { body, ...unitIf(body.unit) };
}

export const sized = (size: Amount, part: Part): Outline => ({
  kind: "window",
  size: measureOf(size),
  ...around(part),
});

export const at = (offset: Amount, part: Part): Outline => ({
  kind: "at",
  offset: measureOf(offset),
  ...around(part),
});

export const bitFields = (order: "msb" | "lsb", part: Part): Outline => ({
  kind: "bitFields",
  order,
  ...around(part),
});

export const padding = (size: Computed, aligns = false): Outline => ({
  kind: "padding",
  unit: true,
  size: formulaOf(size),
  ...(aligns && { aligns }),
});

/** `inner` reads all of the value of `part`. */
export function viaCodec(part: Part, carrier: MediumName, codec: Part): Outline {
  const inner = partOf(codec);
  return { kind: "codec", body: partOf(part), carrier, inner, ...unitIf(inner.unit) };
}
