import { styleText } from "node:util";
import { printable, widthOf } from "../diagnostics/terminal.ts";
import type { Inspection } from "./inspect.ts";
import { kindOf, type Row, type Rows } from "./row.ts";
import {
  BYTE,
  hexByte,
  isDerived,
  Kind,
  lineAndColumn,
  lineStarts,
  offsetText,
  sizeText,
  UNFINISHED,
  UNPLACED,
} from "./rows.ts";
import type { Content } from "./spaces.ts";
import { nameText, valueText } from "./values.ts";

export interface TreeOptions {
  /** Leaves no item of a long list out. */
  readonly all?: boolean;
  readonly depth?: number;
  readonly color: boolean;
}

/** A longer tree has the middle of its long lists left out, down to as few items as it takes. */
const MOST_LINES = 1000;
const ITEM_LIMITS = [Number.POSITIVE_INFINITY, 100, 30, 10, 5, 3];
const EXCERPT_WIDTH = 25;
/** Below this many levels, the guides give way to the number of the level. */
const DEEPEST_GUIDE = 32;

/** A row, or the number of rows that were left out. */
interface Line {
  readonly guide: string;
  readonly row: Row | number;
  readonly isOpen: boolean;
}

function* linesOf(root: Row, items: number, depth: number): Generator<Line> {
  const stack = [{ rows: [root] as Rows, next: 0, indent: "", skip: [0, 0] }];
  for (let level = stack.at(-1); level; level = stack.at(-1)) {
    if (level.next === level.rows.length) {
      stack.pop();
      continue;
    }
    const [from = 0, to = 0] = level.skip;
    const isSkip = level.next === from && to > from;
    const index = level.next;
    level.next = isSkip ? to : level.next + 1;
    const isLast = level.next === level.rows.length;
    const [branch, below] = stack.length === 1 ? ["", ""] : isLast ? ["└ ", "  "] : ["├ ", "│ "];
    const isDeep = stack.length > DEEPEST_GUIDE;
    const guide = level.indent + (isDeep ? `(${stack.length - 1}) ` : branch);
    if (isSkip) {
      yield { guide, row: to - from, isOpen: false };
      continue;
    }
    const row = level.rows.at(index) as Row;
    const isOpen = stack.length <= depth || (row.flags & UNFINISHED) !== 0;
    const rows = isOpen ? row.inside : [];
    yield { guide, row, isOpen: rows.length > 0 };
    const skip = skipped(rows, items);
    if (rows.length > 0) stack.push({ rows, next: 0, indent: level.indent + (isDeep ? "" : below), skip });
  }
}

/** The last rows always stay: the way to a failure is among them. */
function skipped(rows: Rows, items: number): number[] {
  const isListed = (row: Row) => [Kind.item, Kind.entry].some((kind) => kind === kindOf(row));
  if (rows.length <= items + 1 || (rows.length < 100 && !isListed(rows.at(rows.length >> 1) as Row)))
    return [];
  const tail = Math.max(2, Math.floor(items / 5));
  return [items - tail, rows.length - tail];
}

function fits(lines: Iterator<Line>): boolean {
  for (let count = 0; count <= MOST_LINES; count++) if (lines.next().done) return true;
  return false;
}

/** The tree as text, in pieces. */
export function* treeText({ content, root }: Inspection, options: TreeOptions): Generator<string> {
  const { all, depth = Number.POSITIVE_INFINITY, color } = options;
  const items = ITEM_LIMITS.find((limit) => all || fits(linesOf(root, limit, depth))) ?? 3;
  const paint = (style: Parameters<typeof styleText>[0], text: string) =>
    color && text ? styleText(style, text, { validateStream: false }) : text;
  const starts = typeof content === "string" ? lineStarts(content) : undefined;
  const digits = `${content.length}`.length;
  const widths = [starts ? `${starts.length}`.length + 5 : 0, Math.max(6, digits + 2), Math.max(7, digits)];
  const columns = (cells: readonly string[], excerpt: string) =>
    `${cells.map((cell, index) => cell.padStart(widths[index] ?? 0)).join(" ")}  ${excerpt}${" ".repeat(Math.max(0, EXCERPT_WIDTH - widthOf(excerpt)))}  `;

  let text = `${paint("dim", `${columns([starts ? "line" : "", "offset", "size"], starts ? "text" : "bytes")}value`)}\n`;
  for (const { guide, row, isOpen } of linesOf(root, items, depth)) {
    if (typeof row === "number") {
      text += `${paint("dim", `${columns(["", "", ""], "")}${guide}… ${row} more (--all shows them)`)}\n`;
      continue;
    }
    const kind = kindOf(row);
    const place = [starts ? lineAndColumn(starts, row.start) : "", offsetText(row.start, !!starts)];
    const left =
      row.flags & UNPLACED
        ? columns(["", "", ""], "")
        : columns([...place, sizeText(row.end - row.start, !!starts)], isOpen ? "" : excerptOf(content, row));
    const value = oneLine(valueText(row, isOpen));
    const name = paint(
      kind === Kind.unit ? "dim" : isDerived(kind) ? "magenta" : "cyan",
      oneLine(nameText(row)),
    );
    const label =
      kind === Kind.failure
        ? paint("red", `✗ ${value}`)
        : name + (value && `${isDerived(kind) ? " <-" : ":"} ${value}`);
    text += `${paint("dim", left + guide)}${label}\n`;
    if (text.length < 1 << 16) continue;
    yield text;
    text = "";
  }
  yield text;
}

function oneLine(text: string): string {
  return printable(text)
    .replace(/[\n\u2028\u2029]/g, "↵")
    .replaceAll("\t", "→");
}

function excerptOf(content: Content, { start, end }: Row): string {
  if (typeof content !== "string") {
    const bytes = content.subarray(Math.floor(start / BYTE), start === end ? 0 : Math.ceil(end / BYTE));
    return Array.from(bytes.subarray(0, 8), hexByte).join(" ") + (bytes.length > 8 ? " …" : "");
  }
  const characters = [...oneLine(content.slice(start, Math.min(end, start + 2 * EXCERPT_WIDTH + 2)))];
  if (widthOf(characters.join("")) <= EXCERPT_WIDTH && end - start <= 2 * EXCERPT_WIDTH)
    return characters.join("");
  let [excerpt, width] = ["", 0];
  for (const character of characters) {
    width += widthOf(character);
    if (width >= EXCERPT_WIDTH) break;
    excerpt += character;
  }
  return `${excerpt}…`;
}
