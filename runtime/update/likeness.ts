// Rough measures of values, by which list items are recognised after a change.
import type { Fields } from "../values.ts";

export const isContainer = (value: unknown): value is Fields => typeof value === "object" && value !== null;

function hashText(text: string): number {
  let hash = text.length;
  for (let pos = text.length - 1; pos >= 0; pos -= 1 + (text.length >> 7))
    hash = Math.imul(hash ^ text.charCodeAt(pos), 0x01000193);
  return hash;
}

const DEPTH = 6;
const MOST_LEAVES = 256;

/**
 * A hash of each of the first leaves of a value, with the names on the way to it. Places in lists do not
 * count, as items shift. The field `without` is left out.
 */
export function leavesOf(value: unknown, without?: string | number): number[] {
  const leaves: number[] = [];
  const visit = (part: unknown, path: number, depth: number): void => {
    if (part === undefined || depth > DEPTH) return;
    const isList = Array.isArray(part) || part instanceof Uint8Array;
    const names = isList
      ? part.keys()
      : isContainer(part) && !ArrayBuffer.isView(part)
        ? Object.keys(part)
        : [];
    let isLeaf = true;
    for (const name of names) {
      isLeaf = false;
      if (leaves.length >= MOST_LEAVES) break;
      if (depth > 0 || name !== without)
        visit(
          (part as Fields)[name],
          isList ? path : Math.imul(path, 31) + hashText(name as string),
          depth + 1,
        );
    }
    // An object without fields, such as a date, may still say what it is.
    const isMute = isContainer(part) && (ArrayBuffer.isView(part) || typeof part.toString !== "function");
    if (isLeaf) leaves.push((path + hashText(isMute ? "" : String(part))) >> 1);
  };
  visit(value, 0, 0);
  return leaves;
}

/** The same for equal values, and seldom for others. */
export const fingerprint = (value: unknown): unknown =>
  isContainer(value)
    ? leavesOf(value).reduce((sum, leaf) => (sum + Math.imul(leaf, leaf | 1)) | 0, 0) >> 1
    : value;

/** The pairs of neighbouring characters, which are to a scalar what its leaves are to a record. */
export function piecesOf(value: unknown): number[] {
  const text = String(value).slice(0, MOST_LEAVES);
  return Array.from(text.slice(1), (_, pos) => hashText(text.slice(pos, pos + 2)));
}

/** From 0 to 1: how much two sets have in common. */
export function likeness(a: ReadonlySet<number>, b: ReadonlySet<number>): number {
  let common = 0;
  for (const leaf of a) if (b.has(leaf)) common++;
  return (2 * common) / (a.size + b.size || 1);
}

/** Items of one kind are laid out alike. */
export function kindOf(item: unknown, tags: readonly string[] = []): string {
  if (!isContainer(item)) return item === undefined ? "nothing" : "scalar";
  return Array.isArray(item)
    ? "list"
    : `record ${tags.map((tag) => (isContainer(item[tag]) ? "" : item[tag]))}`;
}
