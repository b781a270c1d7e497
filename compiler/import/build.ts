// Syntax trees that no text stands behind.
import type { Primitive } from "../core/types.ts";
import type { BinaryOperator } from "../core/values.ts";
import type { Identifier, ItemSyntax, RuleSyntax, Syntax } from "../syntax/tree.ts";

export const NOWHERE = { start: 0, end: 0 } as const;

export const identifier = (text: string): Identifier => ({ ...NOWHERE, text });
export const name = (text: string): Syntax => ({ ...NOWHERE, kind: "name", name: text });

export const constant = (value: Primitive, spelling?: string): Syntax =>
  Object.assign({ ...NOWHERE, kind: "constant", value } as const, spelling && { spelling });

export const bytes = (all: readonly number[]): Syntax => ({
  ...NOWHERE,
  kind: "bytes",
  hex: all.map((byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(""),
});

/** Any byte but this one. */
export const otherThan = (byte: number): Syntax => ({
  ...NOWHERE,
  kind: "class",
  source: `[^${byte === 0 ? "\\0" : `\\x${byte.toString(16).toUpperCase().padStart(2, "0")}`}]`,
  flags: "",
});

export function call(callee: string | Syntax, ...args: Syntax[]): Syntax {
  const rule = typeof callee === "string" ? name(callee) : callee;
  return args.length > 0 ? { ...NOWHERE, kind: "call", callee: rule, args } : rule;
}

export const member = (object: Syntax, key: string): Syntax => ({
  ...NOWHERE,
  kind: "member",
  object,
  name: identifier(key),
});
export const index = (object: Syntax, at: Syntax): Syntax => ({
  ...NOWHERE,
  kind: "index",
  object,
  index: at,
});
export const list = (...items: Syntax[]): Syntax => ({ ...NOWHERE, kind: "list", items });
export const unary = (operator: "-" | "!", operand: Syntax): Syntax => ({
  ...NOWHERE,
  kind: "unary",
  operator,
  operand,
});

export const binary = (left: Syntax, operator: BinaryOperator, right: Syntax): Syntax => ({
  ...NOWHERE,
  kind: "binary",
  operator,
  left,
  right,
});

export const joined = (operator: BinaryOperator, parts: readonly Syntax[]): Syntax =>
  parts.reduce((left, right) => binary(left, operator, right));

export const conditional = (condition: Syntax, whenTrue: Syntax, whenFalse: Syntax): Syntax => ({
  ...NOWHERE,
  kind: "conditional",
  condition,
  whenTrue,
  whenFalse,
});

export const sequence = (...parts: Syntax[]): Syntax => ({ ...NOWHERE, kind: "sequence", parts });
export const choice = (...alternatives: Syntax[]): Syntax => ({ ...NOWHERE, kind: "choice", alternatives });
export const focus = (value: Syntax, body: Syntax): Syntax => ({ ...NOWHERE, kind: "focus", value, body });

export const via = (first: Syntax, ...steps: Syntax[]): Syntax =>
  steps.reduce((body, bijection) => ({ ...NOWHERE, kind: "via", body, bijection }), first);

export const lambda = (parameters: readonly string[], body: Syntax): Syntax => ({
  ...NOWHERE,
  kind: "lambda",
  parameters: parameters.map(identifier),
  body,
});

export const match = (
  subject: Syntax,
  arms: readonly (readonly [patterns: readonly Syntax[], body: Syntax])[],
): Syntax => ({
  ...NOWHERE,
  kind: "match",
  subject,
  arms: arms.map(([patterns, body]) => ({ ...NOWHERE, patterns, body })),
});

export const biCase = (cases: readonly (readonly [Syntax, Syntax])[]): Syntax => ({
  ...NOWHERE,
  kind: "biCase",
  cases: cases.map(([left, right]) => ({ ...NOWHERE, left, right })),
});

export const block = (...items: ItemSyntax[]): Syntax => ({ ...NOWHERE, kind: "braces", items });

export const field = (label: string, body: Syntax, doc?: string): ItemSyntax => ({
  ...NOWHERE,
  kind: "field",
  name: identifier(label),
  body,
  ...(doc && { doc }),
});
export const local = (label: string, body: Syntax, doc?: string): ItemSyntax => ({
  ...NOWHERE,
  kind: "local",
  name: identifier(label),
  body,
  ...(doc && { doc }),
});
export const item = (kind: "bare" | "spread" | "return", body: Syntax): ItemSyntax => ({
  ...NOWHERE,
  kind,
  body,
});

export function rule(label: string, body: Syntax, more: Partial<RuleSyntax> = {}): RuleSyntax {
  return {
    ...NOWHERE,
    kind: "rule",
    name: identifier(label),
    exported: false,
    iso: false,
    parameters: [],
    body,
    ...more,
  };
}

/** As Kaitai's JavaScript has it. */
export const camelCase = (text: string): string =>
  text.replace(/(?<=.)_+(.?)/g, (_, first: string) => first.toUpperCase());

/** `wanted`, or that with `suffix` and perhaps a number, so that it is free. */
export function freeName(wanted: string, isTaken: (name: string) => boolean, suffix = ""): string {
  let found = wanted;
  for (let count = 1; isTaken(found); count++)
    found = `${wanted}${suffix}${count > 1 || !suffix ? count + Number(!suffix) : ""}`;
  return found;
}
