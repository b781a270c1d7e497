import { JsonError, Tagged, tagged, untag } from "./tagged-json.ts";

/** Deeper values stay on one line, so that indentation does not grow with the square of the depth. */
const indentedLevels = 32;
const chunkLength = 1 << 16;

interface Level {
  readonly container: object;
  /** Absent for an array. */
  readonly keys: readonly string[] | undefined;
  readonly items: readonly unknown[];
  /** What precedes each item: a new line and its indentation, or nothing. */
  readonly lead: string;
  readonly close: string;
  index: number;
}

/** The JSON of any value, in pieces. With `indent` false it is one line, without spaces. */
export function* jsonChunks(value: unknown, { indent } = { indent: true }): Generator<string> {
  const levels: Level[] = [];
  const deepAncestors = new Set<object>();
  const space = indent ? " " : "";
  let text = "";

  function begin(item: unknown): void {
    let plain = tagged(item);
    let tagEnd = "";
    if (plain instanceof Tagged) {
      text += `{"${plain.tag}":${space}`;
      plain = plain.payload;
      tagEnd = "}";
    }
    if (typeof plain !== "object" || plain === null) {
      text += (isRoundedInDigits(plain) ? plain.toExponential() : JSON.stringify(plain)) + tagEnd;
      return;
    }
    const container = item as object;
    if (levels.length >= indentedLevels) {
      if (deepAncestors.has(container)) throw new JsonError("the value holds itself, so it has no JSON form");
      deepAncestors.add(container);
    }
    const keys = Array.isArray(plain) ? undefined : Object.keys(plain);
    const items = Array.isArray(plain) ? plain : Object.values(plain);
    const inline = items.length === 0 || (!keys && items.every(isPrimitive));
    const margin =
      indent && !inline && levels.length < indentedLevels ? `\n${"  ".repeat(levels.length)}` : "";
    text += keys ? "{" : "[";
    const close = margin + (keys ? "}" : "]") + tagEnd;
    levels.push({ container, keys, items, lead: margin && `${margin}  `, close, index: 0 });
  }

  begin(value);
  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    const { keys, items, lead, index } = level;
    if (index === items.length) {
      text += level.close;
      levels.pop();
      if (levels.length >= indentedLevels) deepAncestors.delete(level.container);
      continue;
    }
    text += index === 0 ? lead : `,${lead || space}`;
    if (keys) text += `${JSON.stringify(keys[index])}:${space}`;
    begin(items[level.index++]);
    if (text.length >= chunkLength) {
      yield text;
      text = "";
    }
  }
  yield `${text}\n`;
}

/** JavaScript spells 2 ** 63 as 9223372036854776000, which is another integer. */
function isRoundedInDigits(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) > 2 ** 53 && String(BigInt(value)) !== String(value);
}

/** A string with any colon after it, or another scalar. */
export const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(:)?|-?\d[\d.eE+-]*|true|false|null/g;

/** `JSON.parse`, except that an integer which a double would change becomes a bigint's tag. */
function parseExactly(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (!/(?<![\w."])\d{16,}(?![\w."])/.test(text)) return value;
  const isKept = (digits: string): boolean =>
    String(Number(digits)) === digits && !isRoundedInDigits(Number(digits));
  return JSON.parse(
    text.replace(TOKEN, (token) =>
      /^-?\d{16,}$/.test(token) && !isKept(token) ? `{"$bigint":"${token}"}` : token,
    ),
  );
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== "object" || value === null;
}

/** The value that `jsonChunks` wrote. Throws a `SyntaxError` or a `JsonError`. `externs` may hold classes. */
export function valueOfJson(text: string, externs?: readonly unknown[]): unknown {
  return untag(parseExactly(text), externs);
}
