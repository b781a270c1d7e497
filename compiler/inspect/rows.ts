// What the inspector, the terminal and the page all know about the rows of a tree.

/** What a row stands for. */
export const Kind = {
  field: 0,
  /** An item of a list or tuple. Its name is its index. */
  item: 1,
  /** An entry of a table. Its name comes from the file. */
  entry: 2,
  /** A local that the value leaves out, such as a length. */
  derived: 3,
  checksum: 4,
  /** Bytes without a value, such as a signature or padding. */
  unit: 5,
  failure: 6,
  /** The local that a block returns. Its rows stand in its place, if it has any. */
  returned: 7,
  /** What has no row at all: a name for a window, or a field that a spread has shown already. */
  hidden: 8,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** A row's flags are its kind, these two bits, and in the page its `Sort`. */
export const KIND_MASK = 15;
/** Read from data that is not in the file as it stands, such as decoded base64. It has that data's span. */
export const UNPLACED = 16;
/** Still being read at the failure. */
export const UNFINISHED = 32;
export const SORT_SHIFT = 6;

/** What a row's value is. */
export const Sort = { none: 0, number: 1, string: 2, bytes: 3, other: 4, list: 5, record: 6 } as const;
export type Sort = (typeof Sort)[keyof typeof Sort];

/** In a binary file, positions count bits. In a text, they count UTF-16 units as a `ParseError` does. */
export const BYTE = 8;

export interface Extent {
  readonly start: number;
  readonly end: number;
}

export const isDerived = (kind: number): boolean => kind === Kind.derived || kind === Kind.checksum;

export function offsetText(start: number, isText: boolean): string {
  return isText ? `${start}` : `${Math.floor(start / BYTE)}${start % BYTE ? `.${start % BYTE}` : ""}`;
}

export function sizeText(size: number, isText: boolean): string {
  if (isText) return `${size}`;
  return size % BYTE ? `${size} ${size === 1 ? "bit" : "bits"}` : `${size / BYTE}`;
}

export function hexByte(byte: number): string {
  return byte.toString(16).padStart(2, "0");
}

/** Where each line of `text` starts. */
export function lineStarts(text: string): number[] {
  const starts = [0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || (code === 13 && text.charCodeAt(at + 1) !== 10)) starts.push(at + 1);
  }
  return starts;
}

/** The index of the last of the rising `numbers` that is not above `wanted`. */
export function lastUpTo(numbers: ArrayLike<number>, wanted: number): number {
  let [low, high] = [0, numbers.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((numbers[middle] as number) <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function lineAndColumn(starts: readonly number[], offset: number): string {
  const line = lastUpTo(starts, offset);
  return `${line + 1}:${offset - (starts[line] as number) + 1}`;
}
