import { NUMBERS, viewOf } from "../page-data.ts";
import { BYTE, type Extent, KIND_MASK, Kind, lastUpTo, SORT_SHIFT, UNPLACED } from "../rows.ts";
import type { Item } from "./explorer.ts";
import type { RowPath } from "./folds.ts";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The rows of a page, numbered with parents before their children. The root is 0. */
export class Tree {
  readonly length: number;
  readonly #bytes: Uint8Array;
  readonly #view: DataView | undefined;
  readonly #flags: Uint16Array;
  readonly #parents: Uint32Array;
  readonly #afters: Uint32Array;
  readonly #starts: Uint32Array;
  readonly #ends: Uint32Array;
  /** An index, or the negated position of a text in `#bytes`. Texts are decoded when they are shown. */
  readonly #names: Int32Array;
  readonly #values: Uint32Array;
  /** The children of rows that have many. */
  readonly #lists = new Map<number, number[]>();
  #at = 0;

  constructor(bytes: Uint8Array, length: number, content: string | Uint8Array) {
    this.#view = viewOf(content);
    this.length = length;
    this.#bytes = bytes;
    this.#flags = new Uint16Array(length);
    this.#parents = new Uint32Array(length);
    this.#afters = new Uint32Array(length);
    this.#starts = new Uint32Array(length);
    this.#ends = new Uint32Array(length);
    this.#names = new Int32Array(length);
    this.#values = new Uint32Array(length);
    const open = [{ row: 0, left: 1, index: 0 }];
    for (let row = 0, start = 0; row < length; row++) {
      const parent = open.at(-1) as (typeof open)[number];
      this.#parents[row] = parent.row;
      this.#flags[row] = this.#number();
      const children = this.#number();
      const name = this.#number();
      if (name > 1) parent.index = name - 2;
      this.#names[row] = name === 0 ? -this.#skipText() : parent.index++;
      const step = this.#number();
      start += step % 2 ? -(step + 1) / 2 : step / 2;
      this.#starts[row] = start;
      this.#ends[row] = start + this.#number();
      this.#values[row] = this.#at;
      if (this.#number() === 0) this.#skipText();
      this.#afters[row] = row + 1;
      parent.left--;
      if (children > 0) open.push({ row, left: children, index: 0 });
      while (open.at(-1)?.left === 0) this.#afters[open.pop()?.row ?? 0] = row + 1;
    }
  }

  flags = (row: number): number => this.#flags[row] as number;
  kind = (row: number): number => this.flags(row) & KIND_MASK;
  parent = (row: number): number => this.#parents[row] as number;
  /** The first row that is not inside `row`. */
  after = (row: number): number => this.#afters[row] as number;
  extent = (row: number): Extent => ({ start: this.#starts[row] as number, end: this.#ends[row] as number });

  name(row: number): string {
    const name = this.#names[row] as number;
    return name < 0 ? this.#text(-name) : `[${name}]`;
  }

  value(row: number): string {
    this.#at = this.#values[row] as number;
    const [, read] = NUMBERS[this.#number() - 1] ?? [];
    return read && this.#view ? `${read(this.#view, this.extent(row).start / BYTE)}` : this.#text(this.#at);
  }

  children(row: number): readonly number[] {
    const found = this.#lists.get(row) ?? [];
    if (found.length > 0) return found;
    for (let child = row + 1; child < this.after(row); child = this.after(child)) found.push(child);
    if (found.length > 32) this.#lists.set(row, found);
    return found;
  }

  pathOf(row: number): RowPath {
    const path: number[] = [];
    for (let each = row; each > 0; each = this.parent(each))
      path.push(lastUpTo(this.children(this.parent(each)), each));
    return path.reverse();
  }

  item(row: number): Item {
    return new TreeItem(this, row);
  }

  /** For each of `length` bytes or characters, which are `step` long, the smallest row that holds it. */
  owners(length: number, step: number): Uint32Array {
    const owners = new Uint32Array(length);
    const [starts, ends] = [this.#starts, this.#ends];
    // Children come first, so that they keep what a parent of the same size would take.
    for (let row = this.length - 1; row > 0; row--) {
      const [start, end] = [starts[row] as number, ends[row] as number];
      if (start === end || this.flags(row) & UNPLACED || this.kind(row) === Kind.failure) continue;
      for (let at = Math.floor(start / step); at * step < end; at++) {
        const owner = owners[at] as number;
        const ownerEnd = ends[owner] as number;
        if (owner === 0 || ownerEnd - (starts[owner] as number) > end - start) owners[at] = row;
      }
    }
    return owners;
  }

  #number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.#bytes[this.#at++] as number;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  #skipText(): number {
    const position = this.#at;
    const size = this.#number();
    this.#at += size;
    return position;
  }

  #text(position: number): string {
    this.#at = position;
    const size = this.#number();
    return decoder.decode(this.#bytes.subarray(this.#at, this.#at + size));
  }
}

class TreeItem implements Item {
  readonly #tree: Tree;
  readonly #row: number;

  constructor(tree: Tree, row: number) {
    this.#tree = tree;
    this.#row = row;
  }

  get start(): number {
    return this.#tree.extent(this.#row).start;
  }
  get end(): number {
    return this.#tree.extent(this.#row).end;
  }
  get flags(): number {
    return this.#tree.flags(this.#row);
  }
  get sort(): number {
    return this.flags >> SORT_SHIFT;
  }
  get name(): string {
    return this.#tree.name(this.#row);
  }
  get value(): string {
    return this.#tree.value(this.#row);
  }
  get count(): number {
    return this.#tree.children(this.#row).length;
  }
  child(index: number): Item {
    return this.#tree.item(this.#tree.children(this.#row)[index] as number);
  }
}
