// Emitters write each node in one way, whatever stands around it. This shortens what they leave behind.

import { STRINGS } from "../code.ts";

const opens = (line: string): boolean => line.endsWith("{") && !line.startsWith("//");

/** The line that closes the block that `start` opens. */
function closerOf(lines: readonly string[], start: number): number {
  let depth = 1;
  return lines.findIndex((line, index) => {
    if (index <= start) return false;
    if (line.startsWith("}") && --depth === 0) return true;
    if (opens(line)) depth++;
    return false;
  });
}

const MOVES = /^(?:if \(.*\) )?pos (?:\+?=)|^for /;
const OPPOSITE_TESTS: readonly (readonly [RegExp, string])[] = [
  [/^([\w$]+) === rt\.FAIL$/, "$1 !== rt.FAIL"],
  [/^([\w$]+) < 0$/, "$1 >= 0"],
  [/^!(rt\.has\w+\(r, pos, [^()]*\))$/, "$1"],
];

/** An alternative that can only fail before it has moved needs no way back, and with one test, no label. */
function withoutRetreat(lines: string[], at: number): void {
  const label = /^((?:alternative|stop|absent)[\w$]*): \{$/.exec(lines[at] as string)?.[1];
  const end = label ? closerOf(lines, at) : -1;
  const start = /^pos = rt\.retreat\(r, pos, ([\w$]+)\);$/.exec(lines[end + 1] ?? "")?.[1];
  if (!label || !start || /\.length = /.test(lines[end + 2] ?? "")) return;
  const inside = lines.slice(at + 1, end);
  const exits = inside.flatMap((line, index) => (line.includes(`break ${label};`) ? [index] : []));
  const last = exits.at(-1) ?? 0;
  const fallsThrough = !/^(return|break|continue)\b/.test(inside.at(-1) ?? "");
  if (
    fallsThrough ||
    label.startsWith("absent") ||
    inside.slice(0, last).some((line) => MOVES.test(line) || (opens(line) && line.includes("for (")))
  )
    return;
  lines.splice(end + 1, 1);
  const [, test = "", comment = ""] =
    /^if \((.*)\) break [\w$]+;( \/\/.*)?$/.exec(inside[last] as string) ?? [];
  const opposite = OPPOSITE_TESTS.find(([pattern]) => pattern.test(test));
  if (exits.length === 1 && opposite && last <= 1)
    lines.splice(
      at,
      last + 2,
      ...inside.slice(0, last),
      ...(comment ? [comment.trim()] : []),
      `if (${test.replace(...opposite)}) {`,
    );
}

const SHORTER: readonly (readonly [RegExp, string])[] = [
  [/^pos = r\.pos;\nr\.pos = pos;\n(?=return [\w$]+;$)/gm, ""],
  [
    /^pos = r\.pos;\n(if \(trace[\w$]*\) rt\.overrule\(trace[\w$]*), pos\);\nr\.pos = pos;\n(?=return [\w$]+;$)/gm,
    "$1, r.pos);\n",
  ],
  [/^pos = ([^\n]*);\nreturn pos;$/gm, "return $1;"],
  [/^pos \+= (\d+);( \/\/.*)?\nreturn pos;$/gm, "return pos + $1;$2"],
  [/^pos \+= (\d+);( \/\/.*)?\nr\.pos = pos;\n(?!.*\bpos\b)/gm, "r.pos = pos + $1;$2\n"],
  [/^pos = ([\w$]+);\nr\.pos = pos;\n(?!.*\bpos\b)/gm, "r.pos = $1;\n"],
  [/^const ([\w$]+) = (.*);\nif \(\1 === rt\.FAIL\) return rt\.FAIL;\nreturn \1;$/gm, "return $2;"],
  [/^const ([\w$]+) = (skip.*);\nif \(\1 < 0\) return -1;\nreturn \1;$/gm, "return $2;"],
  // Comparing with a symbol of another module is a call into the engine, and a fifth of the time of JSON.
  [/^if \(([\w$]+) ([!=]==) rt\.FAIL/gm, 'if (typeof $1 $2 "symbol"'],
  [/^(if \((?:typeof [\w$]+ === "symbol" && )?)rt\.FAIL === ([\w$]+)/gm, "$1$2 === rt.FAIL"],
  [/^const input = r\.input;\nconst limit = r\.limit;$/gm, "const { input, limit } = r;"],
  [/^(if \(.{1,70}\)) \{\n((?:return|break|continue|pos \+=|[\w$]+ =)[^\n{]{0,60})\n\}$/gm, "$1 $2"],
  [/^(trace[\w$]*\?\.allow\(pos\);\n)(?=trace[\w$]*\?\.(?:allow|expect|extend)\(pos[,)])/gm, ""],
];

/** A jump out of the innermost loop needs no label. */
function withoutLoopLabel(lines: string[], at: number): void {
  const label = /^([\w$]+): for \(;;\) \{$/.exec(lines[at] as string)?.[1];
  const end = label ? closerOf(lines, at) : -1;
  if (
    !label ||
    lines.slice(at + 1, end).some((line) => opens(line) && /^([\w$]+: )?(for|switch) \(/.test(line))
  )
    return;
  lines[at] = "for (;;) {";
  for (let index = at + 1; index < end; index++)
    lines[index] = (lines[index] as string)
      .replace(`break ${label};`, "break;")
      .replace(`continue ${label};`, "continue;");
}

export function polish(given: string[]): string[] {
  const lines = [...given];
  for (let at = lines.length - 1; at >= 0; at--) {
    withoutRetreat(lines, at);
    withoutLoopLabel(lines, at);
  }
  const names = lines
    .join("\n")
    .replace(STRINGS, "")
    .replace(/\/\/.*|(?<!\.)\.[\w$]+/g, "")
    .split(/[^\w$]+/);
  const isUsed = (name: string | undefined): boolean =>
    !name || names.indexOf(name) !== names.lastIndexOf(name);
  const text = lines.filter((line) => isUsed(/^const ([\w$]+) = pos;$/.exec(line)?.[1])).join("\n");
  return SHORTER.reduce((code, [pattern, shorter]) => code.replace(pattern, shorter), text).split("\n");
}
