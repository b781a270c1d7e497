import type { Span } from "../core/span.ts";
import { CATALOGUE, type Code } from "./catalogue.ts";
import type { Diagnostic, Label } from "./diagnostic.ts";

export interface Details {
  /** Replaces the catalogue's hint. */
  readonly hint?: string | undefined;
  /** Replaces the catalogue's words under the span. */
  readonly label?: string | undefined;
  readonly related?: readonly { readonly span: Span; readonly message: string }[];
}

/** A diagnostic before its spans are turned into lines and columns. */
export interface Problem extends Details {
  readonly code: Code;
  readonly span: Span;
  readonly message: string;
}

export function problem(code: Code, span: Span, message: string, details: Details = {}): Problem {
  return { code, span, message, ...details };
}

export function isError({ code }: Problem): boolean {
  return CATALOGUE[code].severity === "error";
}

/** In the order of the files and of their text, without repeats. */
export function toDiagnostics(
  problems: readonly Problem[],
  sources: ReadonlyMap<string, string>,
): Diagnostic[] {
  const distinct = new Map<string, Problem>();
  for (const each of problems) {
    const key = `${each.code} ${each.span.file} ${each.span.start} ${each.message}`;
    if (!distinct.has(key)) distinct.set(key, each);
  }
  const files = [...sources.keys()];
  const lines = new Map<string, number[]>();
  const label = ({ file, start, end }: Span, message: string): Label => {
    const starts = lines.get(file) ?? lineStarts(sources.get(file) ?? "");
    lines.set(file, starts);
    const [line, column] = position(starts, start);
    const [endLine, endColumn] = position(starts, end);
    return { file, start, end, line, column, endLine, endColumn, message };
  };
  return [...distinct.values()]
    .sort((a, b) => files.indexOf(a.span.file) - files.indexOf(b.span.file) || a.span.start - b.span.start)
    .map(({ code, span, message, related = [], ...details }) => {
      const entry = CATALOGUE[code];
      const first = label(span, details.label ?? entry.label);
      const labels = [first, ...related.map((other) => label(other.span, other.message))];
      const { file, line, column } = first;
      return {
        severity: entry.severity,
        code,
        message,
        file,
        line,
        column,
        labels,
        hint: details.hint ?? entry.hint,
      };
    });
}

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
}

function position(starts: readonly number[], offset: number): [line: number, column: number] {
  const index = starts.findLastIndex((start) => start <= offset);
  return [index + 1, offset - (starts[index] ?? 0) + 1];
}

/** For an exception inside the compiler. Only running out of stack or of string length throws a `RangeError`. */
export function breakdown(file: string, error: unknown): Problem {
  const span = { file, start: 0, end: 0 };
  const stack = globalThis.process?.env.FMTC_DEBUG && error instanceof Error ? `\n${error.stack}` : "";
  if (error instanceof RangeError)
    return problem("too-complex", span, `this grammar is too large or too deeply nested${stack}`);
  const reason = error instanceof Error ? error.message : String(error);
  return problem("internal-error", span, `the compiler failed: ${reason}${stack}`);
}
