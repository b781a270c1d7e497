// What can be told from the text alone, where a syntax error leaves no tree.

export const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;

/** Comments, strings and character classes, also those that are not closed yet. */
export const INERT =
  /\/\/[^\r\n]*|\/\*[\s\S]*?(\*\/|$)|"(?:\\.|[^"\\\r\n])*("?)|'(?:\\.|[^'\\\r\n])*('?)|\/(?:\[(?:\\.|[^\]\\\r\n])*(?:\][a-z]*(\/))?|\\[^/\r\n]*(\/)?)/g;

export interface Word {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** The name before its dot. */
  readonly qualifier: string | undefined;
}

/** The name around `offset`, which may be empty. There is none in a comment, string or class. */
export function wordAt(text: string, offset: number): Word | undefined {
  if (inertAt(text, offset)) return undefined;
  const before = text.slice(Math.max(0, offset - 200), offset);
  const [, qualifier, head = ""] = new RegExp(`(?:(${NAME})\\.)?(${NAME})?$`, "u").exec(before) ?? [];
  const [tail = ""] = /^[\p{ID_Continue}$]*/u.exec(text.slice(offset, offset + 200)) ?? [];
  return { start: offset - head.length, end: offset + tail.length, text: head + tail, qualifier };
}

/** The comment, string or class that `offset` is inside. */
export function inertAt(text: string, offset: number): { start: number; text: string } | undefined {
  for (const match of text.matchAll(INERT)) {
    if (match.index >= offset) return undefined;
    const end = match.index + match[0].length;
    const isClosed = match.slice(1).some(Boolean);
    if (offset < end || (offset === end && !isClosed)) return { start: match.index, text: match[0] };
  }
  return undefined;
}

export interface Label {
  readonly name: string;
  readonly kind: "parameter" | "field" | "local";
  readonly start: number;
}

/** The parameters, fields and locals that the text of a declaration names. */
export function labelsIn(declaration: string): Label[] {
  const code = declaration.replace(INERT, (inert) => " ".repeat(inert.length));
  const [head = "", list = ""] = /^[^=(]*\(([^)]*)/.exec(code) ?? [];
  const parameters = [...list.matchAll(new RegExp(NAME, "gu"))].map(
    ({ 0: name, index }): Label => ({ name, kind: "parameter", start: head.length - list.length + index }),
  );
  const items = [
    ...code.matchAll(new RegExp(`(?<![\\p{ID_Continue}$])(${NAME})[ \\t]*(:|<-(?!>))`, "gu")),
  ].map(
    ({ 1: name = "", 2: sign, index }): Label => ({
      name,
      kind: sign === ":" ? "field" : "local",
      start: index,
    }),
  );
  return [...parameters, ...items];
}
