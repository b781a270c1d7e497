// Answers the panes' questions about a tree, in plain data: in the playground it runs in a worker.
import type { Span } from "../../core/span.ts";
import { type Extent, isDerived, KIND_MASK, Kind, Sort } from "../rows.ts";
import { type Fold, foldOf, innerFold, lineOf, pathOf, type RowPath, withInner } from "./folds.ts";

/** A row, with its name and value as they are shown. */
export interface Item extends Extent {
  readonly flags: number;
  readonly sort: number;
  readonly name: string;
  readonly value: string;
  readonly count: number;
  child(index: number): Item;
  /** The part of the grammar that read it, and the rule that this stands in. */
  readonly source?: Span | undefined;
  readonly rule?: string | undefined;
}

export interface Place extends Extent {
  readonly path: RowPath;
}

export interface RowView extends Place {
  readonly flags: number;
  readonly name: string;
  readonly value: string;
  /** Classes of the style sheet. */
  readonly color: string;
  readonly tint: string;
  /** Undefined for a row with nothing inside. */
  readonly isOpen: boolean | undefined;
}

/** Bytes or characters, from `from` up to `to`, that belong to one row. */
export interface Run {
  readonly from: number;
  readonly to: number;
  readonly classes: string;
  readonly owner?: Place;
}

export interface Selection extends RowView, Pick<Item, "source" | "rule"> {
  readonly line: number;
  /** Of the whole tree. */
  readonly lines: number;
  /** The path as a program would spell it. */
  readonly spelled: string;
}

export type Target = { path: RowPath } | { line: number } | { at: number } | "failure";
export type Folding = "open" | "close" | "all";

const COLORS = Object.keys(Sort);
/** `*` opens no deeper than this. A chain of operators may be nested as deep as it is long. */
const DEEPEST = 200;

function colorOf({ flags, sort }: Item): string {
  const kind = flags & KIND_MASK;
  return isDerived(kind) ? "derived" : kind === Kind.unit ? "unit" : (COLORS[sort] ?? "none");
}

/** From one row to the next, the last index that is not 0 grows by one or moves to another depth. */
function tintOf(path: RowPath): string {
  const depth = path.findLastIndex((index) => index > 0);
  return `tint-${2 * ((depth + 1) % 3) + ((path[depth] ?? 0) % 2)}`;
}

function childrenOf(item: Item, most: number): Item[] {
  return Array.from({ length: Math.min(item.count, most) }, (_, index) => item.child(index));
}

/** The value of a closed row, put together from the rows inside it. */
function preview(item: Item, room: number): string {
  const isList = item.sort === Sort.list;
  if (!isList && item.sort !== Sort.record) return item.value;
  let text = "";
  for (let index = 0; index < Math.min(item.count, 60); index++) {
    const child = item.child(index);
    if ((child.flags & KIND_MASK) > Kind.entry) continue;
    if (text) text += ", ";
    if (text.length >= room - 8) return isList ? `[${text}…]` : `{ ${text}… }`;
    text += `${isList ? "" : `${child.name}: `}${preview(child, room - text.length - 8)}`;
  }
  return isList ? `[${text}]` : `{ ${text} }`;
}

function opened(item: Item, openChild: (child: Item) => Fold | undefined): Fold {
  const [indices, inner, { count }]: [number[], Fold[], Item] = [[], [], item];
  for (let index = 0; index < count; index++) {
    const fold = openChild(item.child(index));
    if (!fold) continue;
    indices.push(index);
    inner.push(fold);
  }
  return foldOf(count, indices, inner);
}

function allOpen(item: Item, depth: number): Fold | undefined {
  return item.count > 0 && depth < DEEPEST ? opened(item, (child) => allOpen(child, depth + 1)) : undefined;
}

/** Opens what is small, and the top of what is not. A list of plain values is clear from its preview. */
function openAtFirst(item: Item, depth: number, room: { lines: number }): Fold | undefined {
  if (room.lines <= 0 || depth > 5 || item.count === 0 || (depth > 1 && item.count > 30)) return undefined;
  if (depth > 0 && item.sort === Sort.list && childrenOf(item, 100).every(({ count }) => count === 0))
    return undefined;
  room.lines -= item.count;
  return item.count > 100 ? foldOf(item.count) : opened(item, (child) => openAtFirst(child, depth + 1, room));
}

export class Explorer {
  readonly #root: Item;
  readonly #step: number;
  readonly #pathAt: (at: number) => RowPath;
  #fold: Fold | undefined;

  /** `step` is the size of a byte or character as rows count, and `pathAt` finds the innermost row of one. */
  constructor(root: Item, step: number, pathAt: (at: number) => RowPath) {
    this.#root = root;
    this.#step = step;
    this.#pathAt = pathAt;
    this.#fold = openAtFirst(root, 0, { lines: 400 });
  }

  /** The rows from the root on, as far as the path exists. */
  #way(path: RowPath): Item[] {
    const way = [this.#root];
    for (const index of path) {
      const last = way.at(-1) as Item;
      if (index >= last.count) break;
      way.push(last.child(index));
    }
    return way;
  }

  get #lines(): number {
    return 1 + (this.#fold?.size ?? 0);
  }

  #view(path: RowPath): RowView {
    const item = this.#way(path).at(-1) as Item;
    const { start, end, flags, name, count } = item;
    const isOpen = count > 0 ? path.reduce(innerFold, this.#fold) !== undefined : undefined;
    const value = isOpen ? item.value : preview(item, 120);
    return { path, start, end, flags, name, value, color: colorOf(item), tint: tintOf(path), isOpen };
  }

  rows(first: number, count: number): RowView[] {
    const length = Math.max(0, Math.min(count, this.#lines - first));
    return Array.from({ length }, (_, index) => this.#view(pathOf(this.#fold, first + index)));
  }

  runs(from: number, to: number): Run[] {
    const runs: Run[] = [];
    for (let at = from; at < to; ) {
      const path = this.#pathAt(at);
      const item = this.#way(path).at(-1) as Item;
      const isLeaf = item.count === 0 && path.length > 0;
      const next = isLeaf ? Math.min(to, Math.max(at + 1, Math.floor(item.end / this.#step))) : at + 1;
      const last = runs.at(-1);
      const isSame = last?.owner?.path.join() === path.join();
      runs[runs.length - (isSame ? 1 : 0)] = {
        from: isSame ? (last as Run).from : at,
        to: next,
        classes: isLeaf ? `${colorOf(item)} ${tintOf(path)}` : colorOf(item),
        owner: { path, start: item.start, end: item.end },
      };
      at = next;
    }
    return runs;
  }

  #pathOf(target: Target): RowPath {
    if (target !== "failure") {
      if ("line" in target) return pathOf(this.#fold, Math.max(0, Math.min(target.line, this.#lines - 1)));
      return "at" in target ? this.#pathAt(target.at) : target.path;
    }
    // It is the last row, as nothing was read after it.
    const path: number[] = [];
    for (let item = this.#root; item.count > 0; item = item.child(item.count - 1)) path.push(item.count - 1);
    return path;
  }

  /** Opens the rows above the target, and does to itself what `folding` says. */
  select(target: Target, folding?: Folding): Selection {
    const wanted = this.#pathOf(target);
    const way = this.#way(wanted);
    const path = wanted.slice(0, way.length - 1);
    const item = way.at(-1) as Item;
    const folds = [this.#fold];
    for (const index of path) folds.push(innerFold(folds.at(-1), index));
    let fold = folds.at(-1);
    if (folding === "all") fold = allOpen(item, 0);
    else if (folding) fold = folding === "open" && item.count > 0 ? (fold ?? foldOf(item.count)) : undefined;
    this.#fold = path.reduceRight(
      (inner, index, depth) => withInner(folds[depth] ?? foldOf((way[depth] as Item).count), index, inner),
      fold,
    );
    const names = way.map(({ name }, depth) => (depth === 0 || /^(\[|$)/.test(name) ? name : `.${name}`));
    const { source, rule } = item;
    const line = lineOf(this.#fold, path);
    return { ...this.#view(path), source, rule, line, lines: this.#lines, spelled: names.join("") };
  }

  /** The next row, or the one before, whose name or value has `text`. The search goes round once. */
  find(text: string, from: RowPath, isBackward: boolean): RowPath | undefined {
    const wanted = text.toLowerCase();
    const way = this.#way(from);
    const path = from.slice(0, way.length - 1);
    const last = (): Item => way.at(-1) as Item;
    const enter = (index: number): void => void [path.push(index), way.push(last().child(index))];
    const leave = (): number => [way.pop(), path.pop()][1] as number;
    const forward = (): void => {
      let next = 0;
      while (next >= last().count && path.length > 0) next = leave() + 1;
      if (next < last().count) enter(next);
    };
    const backward = (): void => {
      const index = path.length > 0 ? leave() : undefined;
      if (index === 0) return;
      if (index) enter(index - 1);
      while (last().count > 0) enter(last().count - 1);
    };
    const start = [...path];
    do {
      (isBackward ? backward : forward)();
      if (`${last().name}: ${last().value}`.toLowerCase().includes(wanted)) return path;
    } while (path.length !== start.length || path.some((index, depth) => index !== start[depth]));
    return undefined;
  }
}
