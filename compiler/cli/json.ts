import { Problem } from "../node/problem.ts";
import { TOKEN, valueOfJson } from "../testing/json.ts";
import { JsonError } from "../testing/tagged-json.ts";
import { textExcerpt } from "./excerpt.ts";

export { jsonChunks } from "../testing/json.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: colours start with an escape.
const COLOR = /\x1b\[\d*m/g;

/** A piece from `jsonChunks` for a terminal, which no string can steer. */
export function paintJson(text: string): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(TOKEN, (token, string?: string, colon = "") => {
    const color = colon ? 34 : string ? 32 : /\d/.test(token) ? 33 : 35;
    return `\x1b[${color}m${string?.replace(/[\p{Cc}\p{Bidi_Control}]/gu, escaped) ?? token}\x1b[39m${colon}`;
  });
}

/** The value that `jsonChunks` wrote. For errors, `name` is the file, and `line` says where in it a single line stands. */
export function readJson(json: string, name: string, externs?: readonly unknown[], line?: number): unknown {
  // Under FORCE_COLOR, colours come through a pipe too.
  const text = json.replace(COLOR, "");
  try {
    return valueOfJson(text, externs);
  } catch (error) {
    if (error instanceof JsonError) throw new Problem(`${name}: ${error.message}`);
    if (!(error instanceof SyntaxError)) throw error;
    const [, reason, position] = /^(.*?)(?:(?: in JSON)? at position (\d+).*)?$/s.exec(error.message) ?? [];
    const offset = error.message.includes("end of JSON") ? text.length : Number(position);
    const excerpt = Number.isNaN(offset) ? undefined : textExcerpt(text, offset, line);
    throw new Problem(`${name} is not JSON: ${reason}`, excerpt);
  }
}
