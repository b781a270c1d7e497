import type { Block, Node } from "../../core/nodes.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { Body } from "../body.ts";
import { cast, STRINGS } from "../code.ts";
import { printExpression, type Scope } from "../expressions.ts";
import { inputType, measureInput } from "../read/context.ts";
import type { Unit } from "../unit.ts";

/** One `rt.Scope`: that of a block, of a repetition with a state, or of a rule's parameters. */
export interface Level {
  readonly owner: Node | undefined;
  readonly names: ReadonlyMap<Variable, string>;
}

/** The scopes around a node that is being written as plain combinators, outermost first. */
export interface Describing {
  readonly unit: Unit;
  readonly levels: readonly Level[];
  /** Lets a stream describe a node in its own way. */
  readonly instead?: (node: Node, context: Describing) => string | undefined;
}

export function levelOf(owner: Node | undefined, variables: readonly (Variable | undefined)[]): Level {
  const names = new Body([]);
  return {
    owner,
    names: new Map(
      variables.flatMap((variable) => (variable ? [[variable, names.name(variable.name)]] : [])),
    ),
  };
}

export const inLevel = (context: Describing, level: Level): Describing => ({
  ...context,
  levels: [...context.levels, level],
});

const holderAt = ({ levels }: Describing, index: number): string =>
  `s${".$".repeat(levels.length - 1 - index)}`;

export function lookUp(
  context: Describing,
  variable: Variable,
): { code: string; holder: string; owner: Node | undefined } {
  const index = context.levels.findLastIndex(({ names }) => names.has(variable));
  const holder = holderAt(context, index);
  return {
    code: `${holder}.${context.levels[index]?.names.get(variable)}`,
    holder,
    owner: context.levels[index]?.owner,
  };
}

/** A function that finds the scope of `block`. */
export function scopeFinder(context: Describing, block: Block): string {
  return `(s) => ${holderAt(
    context,
    context.levels.findLastIndex(({ owner }) => owner === block),
  )}`;
}

export function scopeOf(context: Describing): Scope {
  return {
    unit: context.unit,
    variable: (variable) => lookUp(context, variable).code,
    layout({ measure, first, last }) {
      const { code, holder, owner } = lookUp(context, first);
      const carrier = context.unit.program.facts.carrierOf(owner as Node);
      const input = cast(`${holder}.$input`, carrier === "table" ? "unknown[]" : inputType(carrier));
      const start = cast(`${code}$start`, "number");
      const end = cast(`${lookUp(context, last).code}$end`, "number");
      return measureInput(
        measure,
        carrier,
        input,
        start,
        end,
        `(${start} - ${cast(`${holder}.$start`, "number")})`,
      );
    },
  };
}

export function mentions(code: string, name: string): boolean {
  return new RegExp(`(?<![\\w$.])${name}\\b(?!:)`).test(code.replace(STRINGS, " ").replaceAll("...", " "));
}

export function lambda(code: string, parameter = "s"): string {
  return `(${mentions(code, parameter) ? parameter : ""}) => ${code.startsWith("{") ? `(${code})` : code}`;
}

/** `expression` as an `rt.Computed`, of the JavaScript type `type` if that matters. */
export function computed(expression: Expression, context: Describing, type?: string): string {
  const code = printExpression(expression, scopeOf(context));
  const isPlain =
    expression.kind === "constant" &&
    !(expression.value instanceof Uint8Array) &&
    (!type || typeof expression.value === type);
  return isPlain ? code : lambda(code);
}

/** Wider than this, the arguments of a combinator each get a line. */
const WIDTH = 96;

export function wrap(open: string, parts: readonly string[], close: string): string {
  const line = `${open}${parts.join(", ")}${close}`;
  if (line.length <= WIDTH && !line.includes("\n")) return line;
  return `${open}\n${parts.map((part) => `  ${part.replaceAll("\n", "\n  ")},\n`).join("")}${close}`;
}

/** An object literal of `key: code` parts. */
export const wrapFields = (parts: readonly string[]): string =>
  wrap("{", parts, "}").replace(/^\{(.+)\}$/, "{ $1 }");

export function combinator(name: string, ...args: (string | undefined)[]): string {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  return wrap(
    `rt.${plainName(name)}(`,
    given.map((arg) => arg ?? "undefined"),
    ")",
  );
}

export const plainName = (name: string): string =>
  /^(rule|call|block|choice|match|repeat|chain|sized|at|bitFields|via|viaCodec|viaExtern|not|ahead|end|rest|matched|padding|check|varint|bits|element)$/.test(
    name,
  )
    ? `plain${name.charAt(0).toUpperCase()}${name.slice(1)}`
    : name;
