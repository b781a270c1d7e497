// The layout of a description's code.
import type { Pattern, Variable } from "../../core/values.ts";
import { inLanguage, objectLiteral, printConstant, propertyKey, quote, STRINGS, typed } from "../code.ts";

/** Wider than this, the arguments of a constructor each get a line. */
const WIDTH = 96;

function wrap(open: string, parts: readonly string[], close: string): string {
  const line = `${open}${parts.join(", ")}${close}`;
  if (!line.includes("\n") && inLanguage(line, "js").length <= WIDTH) return line;
  // A long last part stays on the line of a short start, which saves a level of indentation.
  const start = `${open}${parts.slice(0, -1).join(", ")}`;
  if (
    parts.at(-1)?.includes("\n") &&
    !start.includes("\n") &&
    line.indexOf("\n") <= WIDTH &&
    !start.includes("], [")
  )
    return line;
  return `${open}\n${parts.map((part) => `  ${part.replaceAll("\n", "\n  ")},\n`).join("")}${close}`;
}

/** A call of the runtime's constructor `name`. */
export function construct(name: string, ...args: (string | false | undefined)[]): string {
  const given = args.slice(0, args.findLastIndex(Boolean) + 1).map((arg) => arg || "undefined");
  return wrap(`rt.${name}(`, given, ")");
}

export const printList = (items: readonly string[]): string => wrap("[", items, "]");

/** The fields of an object, as code. Those that are `undefined` or `false` are left out. */
export type Fields = Record<string, string | boolean | undefined>;

export function printFields(fields: Fields): string | undefined {
  const parts = Object.entries(fields).flatMap(([name, code]) =>
    code ? `${propertyKey(name)}: ${code}` : [],
  );
  if (parts.length === 0) return undefined;
  const code = wrap("{", parts, "}");
  return code.startsWith("{\n") ? code : `{ ${code.slice(1, -1)} }`;
}

/** `code` with facts that its constructor cannot tell. */
export function withFacts(fields: Fields, code: string): string {
  const facts = printFields(fields);
  return facts ? construct("given", facts, code) : code;
}

export function mentions(code: string, name: string): boolean {
  return new RegExp(`(?<![\\w$.])${name}\\b(?!:)`).test(code.replace(STRINGS, " ").replaceAll("...", " "));
}

const VARIABLE = String.raw`(?<![\w$.])s(?:\.[\w$]+)+`;
const [OPEN, CLOSE] = typed("");
const ASSERTED = new RegExp(`(${VARIABLE})${OPEN} as [^)${CLOSE}]*${CLOSE}`, "g");
const CAST = new RegExp(`${OPEN}\\(${CLOSE}(${VARIABLE})${OPEN} as [^${CLOSE}]*\\)${CLOSE}`, "g");

/** A scope is untyped, so its variables need no casts. */
const uncast = (code: string): string => code.replace(ASSERTED, "$1").replace(CAST, "$1");

/** A function of as many of `parameters` as `code` needs. */
export function lambda(code: string, parameters = ["s"]): string {
  const needed = parameters.slice(0, parameters.findLastIndex((name) => mentions(code, name)) + 1);
  const names = needed.map((name) => (mentions(code, name) ? name : `_${name}`));
  return `(${names.join(", ")}) => ${uncast(code.startsWith("{") ? `(${code})` : code)}`;
}

export function printPattern(
  pattern: Pattern,
  nameOf: (variable: Variable) => string,
  role?: string,
): string {
  const bind = (variable: Variable, own = role): string =>
    construct("bind", quote(nameOf(variable)), own && quote(own));
  switch (pattern.kind) {
    case "constant":
      return pattern.value === undefined && role === "optional" ? "rt.bind()" : printConstant(pattern.value);
    case "variable":
      return bind(pattern.variable);
    case "wildcard":
      return "rt.bind()";
    case "list": {
      const items = pattern.items.map((item) => printPattern(item, nameOf));
      return printList(pattern.rest ? [...items, bind(pattern.rest, "rest")] : items);
    }
    case "record":
      return objectLiteral(
        pattern.fields.map(({ name, pattern: part, optional, tellsSide }) => [
          name,
          printPattern(part, nameOf, tellsSide ? "side" : optional ? "optional" : undefined),
        ]),
      );
  }
}
