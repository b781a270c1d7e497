import type { Range } from "../tree.ts";

export interface Comment extends Range {
  readonly text: string;
  /** Whether it runs to the end of its line. */
  readonly endsLine: boolean;
}

const STRING = /"(?:\\[\s\S]|[^"\\])*"|'(?:\\[\s\S]|[^'\\])*'/y;
const COMMENT = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y;

/** Where the classes of a tree end, by their start. Only the parser can tell their `/` from a division. */
function classesIn(tree: unknown, ends = new Map<number, number>()): Map<number, number> {
  if (typeof tree !== "object" || tree === null) return ends;
  const { kind, start, end } = tree as Range & { kind?: string };
  if (kind === "class") ends.set(start, end);
  for (const part of Object.values(tree)) classesIn(part, ends);
  return ends;
}

export function commentsIn(text: string, tree: unknown): Comment[] {
  const classes = classesIn(tree);
  const comments: Comment[] = [];
  const matchAt = (pattern: RegExp, start: number): string | undefined => {
    pattern.lastIndex = start;
    return pattern.exec(text)?.[0];
  };
  for (let start = 0; start < text.length; ) {
    const comment = classes.has(start) ? undefined : matchAt(COMMENT, start);
    const end = classes.get(start) ?? start + ((comment ?? matchAt(STRING, start))?.length ?? 1);
    if (comment) comments.push({ start, end, text: comment.trimEnd(), endsLine: comment[1] === "/" });
    start = end;
  }
  return comments;
}

/** What a tree does not keep of its text: comments, spellings and line ends. Comments are handed out in order. */
export class Source {
  readonly text: string;
  /** The text with spaces in place of its comments, but for their line ends. */
  readonly code: string;
  readonly #comments: readonly Comment[];
  #next = 0;

  constructor(text: string, tree: unknown) {
    this.text = text;
    this.#comments = commentsIn(text, tree);
    let code = "";
    for (const { start, end } of this.#comments)
      code += text.slice(code.length, start) + text.slice(start, end).replace(/[^\n]/g, " ");
    this.code = code + text.slice(code.length);
  }

  get nextComment(): Comment | undefined {
    return this.#comments[this.#next];
  }

  /** The comments that are left before `offset`, as long as they are `wanted`. */
  take(offset: number, wanted: (comment: Comment) => boolean = () => true): Comment[] {
    const first = this.#next;
    for (let next = this.nextComment; next && next.end <= offset && wanted(next); next = this.nextComment)
      this.#next++;
    return this.#comments.slice(first, this.#next);
  }

  /** Whether a comment that is left stands between the two offsets. */
  hasComment(start: number, end: number): boolean {
    for (let index = this.#next; ; index++) {
      const comment = this.#comments[index];
      if (!comment || comment.start >= start) return !!comment && comment.end <= end;
    }
  }

  hasLineEnd(start: number, end: number): boolean {
    return this.text.slice(start, end).includes("\n");
  }

  /** Whether a line ends between two neighbours, outside the round brackets that either stands in. */
  isParted(start: number, end: number): boolean {
    return this.code
      .slice(start, end)
      .replace(/^[\s)]*\)|\([\s(]*$/g, "")
      .includes("\n");
  }

  hasBlankLine(start: number, end: number): boolean {
    return /\n\s*\n/.test(this.text.slice(start, end));
  }

  /** Where the next code at or after `offset` starts. */
  codeAfter(offset: number): number {
    while (/\s/.test(this.code.charAt(offset))) offset++;
    return offset;
  }
}
