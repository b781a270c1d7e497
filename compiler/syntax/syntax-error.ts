import type { Span } from "../core/span.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";
import { listOf } from "../diagnostics/wording.ts";

/** What Peggy would have accepted. */
export interface Expectation {
  readonly type: string;
  readonly text?: string;
  readonly description?: string;
}

const TYPOGRAPHIC = /[“”„‟‘’‚‛«»″′]/;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const SKIPPED =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\r\n])*"|'(?:\\.|[^'\\\r\n])*'|\/(?:\[(?:\\.|[^\]\\\r\n])*\]|\\.)\//g;
const REPEATS: Readonly<Record<string, string>> = { "*": "many", "+": "many1", "?": "optional" };

/** Words the failure at `offset` of the declaration `source`. */
export function describeSyntaxError(
  source: string,
  offset: number,
  expected: readonly Expectation[],
  spanAt: (start: number, end: number) => Span,
): Problem {
  // Strings and comments are blanked, so that the brackets and quotes in them do not count.
  const code = source.replace(SKIPPED, (text) => (/^\/[/*]/.test(text) ? " " : "_").repeat(text.length));
  const quote = TYPOGRAPHIC.exec(code);
  if (quote && !/[\r\n]/.test(source.slice(offset, quote.index))) {
    const message = `${quote[0]} (${codePointName(quote[0])}) is a typographic quote, which does not start a string`;
    return problem("typographic-quote", spanAt(quote.index, quote.index + 1), message);
  }

  const atEnd = code.slice(offset).trim() === "";
  const before = code.slice(0, offset).trimEnd();
  const start = atEnd ? before.length : offset;
  const token = atEnd
    ? ""
    : (/^(?:\w+|<->|<-|->|=>|=\|=|\/\*|\r\n|.)/su.exec(source.slice(offset))?.[0] ?? "");
  const span = spanAt(start, start + token.trim().length);
  const fail = (message: string, hint: string) => problem("syntax-error", span, message, { hint });

  if (/^["']$/.test(token) && code[offset] === token) {
    return fail(
      "this string is not closed on its line",
      `End it with ${token}, and write a line break as \`\\n\`.`,
    );
  }
  if (token === "/*") return fail("this comment is never closed", "End it with `*/`.");

  const found = atEnd ? "the end of the declaration" : describeToken(token);
  const wanted = wantedOf(expected);
  const message =
    wanted.length > 0 ? `expected ${listOf(wanted, "or")}, found ${found}` : `unexpected ${found}`;
  const postfix =
    /[\w)\]]([*+?])$/.exec(before)?.[1] ??
    (wanted.includes("`:`") ? /[\w)](\?)/.exec(before)?.[1] : undefined);
  if (token === "*" && before.endsWith("*"))
    return fail(message, "There is no `**`. A power of two is `1 << n`.");
  if (postfix) return fail(message, `There is no postfix \`${postfix}\`: write \`${REPEATS[postfix]}(p)\`.`);

  if (wanted.includes("`:`") && !atEnd && /\s\?\s/.test(before) && !/^[)\]},;\r\n]/.test(token))
    return fail(
      "an arm of `c ? a : b` is one codec or value, and more follows this one",
      "Put a sequence, a choice or a `via` in brackets: `c ? (a b) : (d e)`.",
    );

  const open = unclosedBracket(before);
  const closer = CLOSERS[before[open] ?? ""];
  if (closer && (atEnd || /^[)\]}]$/.test(token)) && token !== closer) {
    return problem("syntax-error", span, `expected \`${closer}\`, found ${found}`, {
      hint: `Close the \`${before[open]}\` with \`${closer}\`.`,
      related: [{ span: spanAt(open, open + 1), message: "opened here" }],
    });
  }
  return fail(message, hintFor(source, token, closer));
}

function wantedOf(expected: readonly Expectation[]): string[] {
  const names = new Set(
    expected.map(({ text, description }) => (text ? `\`${text}\`` : (description ?? "-"))),
  );
  names.delete("-");
  if (names.has("`import`")) return ["a declaration"];
  if (names.has("a type")) return ["a type"];
  if (!names.has("a codec or value")) return [...names];
  names.delete("a name");
  // After a complete codec another may always follow, which is seldom what is missing.
  if (names.has("the end of the line") || names.has("`,`") || names.has("`}`"))
    names.delete("a codec or value");
  return [...names];
}

function hintFor(source: string, token: string, closer: string | undefined): string {
  if (token > "~") return "Remove it, or put it inside a string or a comment.";
  if (token === "." && source.includes("..")) return "A range of characters is a class: `/[a-z]/`.";
  if (token === "^") return "There is no `^`. Write `bitXor(a, b)`.";
  if (token === "~") return "There is no `~`. The complement of a byte is `255 - n`.";
  if (token === "@") return "There is no `@`: a sequence drops its units, and keeps the rest.";
  if (token === "#") return "A comment starts with `//`.";
  if (token === "`") return 'Write a string in double quotes: `"abc"`.';
  if (token === "=" && closer === "}")
    return "In a block, write `name: codec` for a field, or `name <- codec` for a local.";
  if (/^test\s/.test(source)) return "Write `test rule INPUT <-> VALUE`, or `->` or `<-` for one direction.";
  if (/^import\s/.test(source)) return 'Write `import name from "./other.fmt"`.';
  if (/^extern\s/.test(source)) {
    return 'Write `extern name: A <-> B from "./module.js"`, or `extern name(A): B from "./module.js"`.';
  }
  if (closer === "}" && /\bbiCase\s*\{[^}]*$/.test(source.split(token)[0] ?? ""))
    return "A case is `LEFT <-> RIGHT`.";
  if (closer === "}")
    return "A block holds `name: codec`, a `match` holds `PATTERN => codec`, and a `biCase` holds `LEFT <-> RIGHT`.";
  return "A rule is `name = codec`. To go on in the next line, open a bracket, or start that line with `|` or `via`.";
}

function unclosedBracket(code: string): number {
  const open: number[] = [];
  for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
    if (bracket in CLOSERS) open.push(index);
    else open.pop();
  }
  return open.at(-1) ?? -1;
}

function describeToken(token: string): string {
  if (/^[\r\n]/.test(token)) return "the end of the line";
  if (token === '"' || token === "'") return "a string";
  if (token === "`") return "a backtick";
  return /^[!-~]+$/.test(token) ? `\`${token}\`` : `the character ${codePointName(token)}`;
}

function codePointName(char: string): string {
  return `U+${(char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
