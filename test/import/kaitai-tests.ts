// Runs Kaitai's own test cases, each a `.kst` file, on imported grammars.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { camelCase } from "../../compiler/import/build.ts";
import { parseExpression } from "../../compiler/import/expression.ts";
import { importSpecs } from "../../compiler/import/index.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { attempt, codecIn, corpus } from "./support.ts";

const shifted = (bytes, by) => bytes.map((byte) => byte + by);

/** The custom processes that the cases expect. */
const externs = {
  "./my_custom_fx.js": {
    decodeMyCustomFx: (bytes, key, isUp) => shifted(bytes, isUp ? key : -key),
    encodeMyCustomFx: (bytes, key, isUp) => shifted(bytes, isUp ? -key : key),
  },
  ...Object.fromEntries(
    ["CustomFx", "CustomFxNoArgs"].map((name) => [
      name === "CustomFx" ? "./custom_fx.js" : "./custom_fx_no_args.js",
      {
        [`decode${name}`]: (bytes) => Uint8Array.of(95, ...bytes, 95),
        [`encode${name}`]: (bytes) => bytes.slice(1, -1),
      },
    ]),
  ),
};

function evaluate(expression, root) {
  const of = (part) => evaluate(part, root);
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "name":
      return expression.name === "null" ? undefined : root[camelCase(expression.name)];
    case "enumMember":
      return camelCase(expression.path.at(-1));
    case "list":
      return expression.items.map(of);
    case "cast":
      return of(expression.object);
    case "index":
      return of(expression.object)[Number(of(expression.index))];
    case "unary":
      return -of(expression.operand);
    case "binary":
      return of(expression.left) + of(expression.right);
    default: {
      const object = of(expression.object);
      const isList = typeof object === "string" || Array.isArray(object) || object instanceof Uint8Array;
      return isList ? object.length : object[camelCase(expression.name)];
    }
  }
}

function isExpected(actual, expected) {
  if (Array.isArray(expected))
    return (
      actual?.length === expected.length && expected.every((item, index) => isExpected(actual[index], item))
    );
  if (typeof expected === "number")
    return Math.abs(Number(actual) - expected) <= 1e-6 * Math.max(1, Math.abs(expected));
  return typeof expected === "bigint"
    ? typeof actual !== "string" && `${actual}` === `${expected}`
    : actual === expected;
}

/** What is wrong with the case, if anything. A value that Kaitai cannot give must be absent. */
export async function failureOf(file, options = { keepDerived: true }) {
  const folder = join(corpus, "tests");
  const { id, data, asserts = [], exception } = parse(readFileSync(file, "utf8"), { schema: "failsafe" });
  const importPaths = [join(folder, "formats/ks_path"), join(corpus, "gallery")];
  const result = importSpecs([join(folder, "formats", `${id}.ksy`)], {
    host: nodeHost,
    importPaths,
    ...options,
  });
  const error = result.diagnostics.find(({ severity }) => severity === "error");
  if (error) return error.message;
  const codec = await codecIn(result, id, externs);
  const read = codec.safeParse(readFileSync(join(folder, "src", data)));
  if (exception) return read.ok ? "it is read" : undefined;
  if (!read.ok) return read.error.message;
  for (const { actual, expected = "null" } of asserts) {
    const { value, error } = attempt(() => evaluate(parseExpression(actual), read.value));
    if (error) return `${actual} is not there`;
    const wanted = evaluate(
      parseExpression(Array.isArray(expected) ? `[${expected}]` : expected),
      read.value,
    );
    if (!isExpected(value, wanted) && (options.keepDerived || value !== undefined))
      return `${actual} is ${value}, not ${wanted}`;
  }
  return options.check?.(codec, read.value);
}
