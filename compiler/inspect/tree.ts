// The rows that spans stand for.
import type { Outlined } from "../../runtime/describe/outline.ts";
import type { Items, Span } from "../../runtime/describe/spans.ts";
import { opened, trace } from "../../runtime/describe/trace.ts";
import { itemSpan } from "../../runtime/describe/trace-lists.ts";
import { asEntry, foldedRows, keyedRows } from "./entries.ts";
import { isUnfinished } from "./failure.ts";
import type { Role } from "./roles.ts";
import { endsOf, hullOf, joinRows, kindOf, lazyRows, type Name, Row, type Rows } from "./row.ts";
import { type Extent, isDerived, Kind, UNFINISHED } from "./rows.ts";
import {
  bitSpace,
  type Content,
  findData,
  findElements,
  type Place,
  type Space,
  unplacedSpace,
} from "./spaces.ts";
import { originOf } from "./subject.ts";

/** The pieces that a string or a number was put together from are of no interest, unless they have names. */
const isNamed = (row: Row): boolean =>
  kindOf(row) !== Kind.item && kindOf(row) !== Kind.unit && kindOf(row) !== Kind.failure;

function isBlank(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code === 32 || (code >= 9 && code <= 13);
}

/** An item's span that its list does not keep. */
function passingItem(list: Span, index: number): Span {
  const { spans } = list.items as Items;
  const isKept = spans.has(index);
  const span = itemSpan(list, index);
  if (!isKept) spans.delete(index);
  return span;
}

/** What a `peek` has looked at. No other atom has a body here. */
const peeked = (span: Span): Span | undefined =>
  span.node.kind === "atom" && span.node.body && span.start === span.end && !isUnfinished(span)
    ? trace(span.node.body, span.source, span.start, span.scope)
    : undefined;

/** Further down, white space at the edge of a row is no reason to open it. */
const TRIMMED_LEVELS = 3;

type FailureRow = (span: Span, space: Space) => Row;

export class Tree {
  /** That of the failure, once the rows on the way to it are made. */
  failure: Row | undefined;
  /** How many rows are being trimmed, one inside the other. */
  private trimming = 0;
  private readonly file: Content;
  private readonly failureAt: FailureRow | undefined;

  constructor(file: Content, failureAt?: FailureRow) {
    this.file = file;
    this.failureAt = failureAt;
  }

  /** The row of `span` if the grammar gives it one, and else the rows inside it. */
  rowsOf(span: Span, space: Space): Rows {
    const role = originOf(span.node)?.role;
    if (!role) return this.inside(span, space);
    if (role.kind === Kind.hidden) return isUnfinished(span) ? [this.fail(span, space)] : [];
    const row = this.rowOf(span, space, role);
    if (role.kind === Kind.returned && row.count > 0) return row.inside;
    const isAbsent = row.start === row.end && span.value === undefined && role.kind !== Kind.item;
    return isAbsent && row.count === 0 ? [] : [row];
  }

  private fail(span: Span, space: Space): Row {
    this.failure ??= this.failureAt?.(span, space);
    return this.failure as Row;
  }

  private rowOf(span: Span, space: Space, { kind, name, source }: Role): Row {
    const origin = originOf(span.node);
    const value = origin?.node.type.kind === "space" ? undefined : span.value;
    const facts = { flags: kind, name, value, source: source ?? origin?.node.span, rule: origin?.rule ?? "" };
    const isOpen = isUnfinished(span);
    const isAtom = isOpen ? origin?.isAtom : typeof value !== "object" || !value || ArrayBuffer.isView(value);
    const row = new Row({ ...facts, start: 0, end: 0 }, () => {
      const rows = this.inside(span, space);
      if (!isAtom || endsOf(rows).some(isNamed)) return rows;
      return isOpen && this.failure ? [this.failure] : [];
    });
    let place = space.place(span);
    if (isOpen) {
      const { start, end } = hullOf(endsOf(row.inside)) ?? (this.failure as Row);
      const from = span.node.kind === "at" ? start : Math.min(place.start, start);
      place = {
        start: from,
        end: Math.max(end, this.failure?.end ?? end),
        flags: space.rowAt ? 0 : place.flags,
      };
    }
    // What takes no room itself has read its parts through `at`.
    if (span.start === span.end && !isOpen) place = { ...place, ...this.reachOf(span, space, row) };
    else if (isOpen || value !== undefined) place = this.trimmed(place, row);
    return row.with({
      start: place.start,
      end: place.end,
      flags: kind | place.flags | (isOpen ? UNFINISHED : 0),
    });
  }

  private reachOf(span: Span, space: Space, row: Row): Extent | undefined {
    const seen = peeked(span);
    if (seen) return space.place(seen);
    const [part, ...others] = opened(span).parts ?? [];
    if (span.node.kind === "at" && part) {
      const inner = this.spaceOfTarget(span, part, space);
      return part.start < part.end ? inner.place(part) : this.reachOf(part, inner, row);
    }
    const hull = hullOf(endsOf(row.inside));
    return (
      hull ??
      (part && (others.length === 0 || span.node.kind === "codec")
        ? this.reachOf(part, space, row)
        : undefined)
    );
  }

  /** In a text, `place` without white space around it that is no part of the row's value or of a row inside it. */
  private trimmed(place: Place, row: Row): Place {
    const text = this.file;
    let { start, end } = place;
    if (typeof text !== "string" || !(isBlank(text, start) || isBlank(text, end - 1))) return place;
    // A flag for a blank line is no reason to start there.
    const inside = this.trimming++ < TRIMMED_LEVELS ? endsOf(row.inside, 3) : [];
    this.trimming--;
    const parts = hullOf(inside.filter(({ value }) => typeof value !== "boolean"));
    const own = typeof row.value === "string" ? row.value : "";
    if (!isBlank(own, 0)) while (start < Math.min(end, parts?.start ?? end) && isBlank(text, start)) start++;
    if (!isBlank(own, own.length - 1))
      while (end > Math.max(start, parts?.end ?? start) && isBlank(text, end - 1)) end--;
    return start === end ? place : { start, end, flags: place.flags };
  }

  private inside(span: Span, space: Space): Rows {
    const rows = this.partsOf(span, space);
    if (!isUnfinished(span)) return rows;
    // What has failed in a leaf has no rows, and the failure is shown here.
    const hasShown = !span.isFailing && this.failure !== undefined;
    return hasShown ? rows : joinRows([rows, [this.fail(span, space)]]);
  }

  private partsOf(span: Span, space: Space): Rows {
    const { node } = span;
    const seen = peeked(span);
    if (seen) return this.rowsOf(seen, space);
    if (
      /^(literal|atom|filler|padding|check|space)$/.test(node.kind) ||
      (node.kind === "repeat" && node.collect)
    )
      return [];
    const { parts = [], pieces } = opened(span);
    const [first] = parts;
    switch (node.kind) {
      case "repeat":
        return this.itemsOf(span, space, (index) => ({ kind: Kind.item, name: index }));
      case "chain":
        return this.linksOf(span, space);
      case "bitFields":
        return first ? this.rowsOf(first, bitSpace(space)) : [];
      case "at":
        return first ? this.rowsOf(first, this.spaceOfTarget(span, first, space)) : [];
      case "convert":
        return first ? this.converted(span, first, space) : [];
      case "codec":
        return first ? this.throughCodec(span, space) : [];
      default: {
        const inOrder = pieces ? parts.toSorted((a, b) => a.start - b.start) : parts;
        return joinRows(inOrder.map((part) => this.rowsOf(part, space)));
      }
    }
  }

  private itemsOf(span: Span, space: Space, roleAt: (index: number) => Role): Rows {
    const { node } = span;
    if (!isUnfinished(span))
      return lazyRows(span.items?.values.length ?? 0, (index) =>
        this.rowOf(passingItem(span, index), space, roleAt(index)),
      );
    const items = (span.parts ?? []).filter(
      (part) => node.kind === "chain" || part.node === (node as Outlined<"repeat">).item,
    );
    const last = items.at(-1);
    // The way to the failure is made at once, so that what is around it knows that it is shown.
    const open =
      last && isUnfinished(last) ? [this.rowOf(items.pop() as Span, space, roleAt(items.length))] : [];
    return joinRows([
      lazyRows(items.length, (index) => this.rowOf(items[index] as Span, space, roleAt(index))),
      open,
    ]);
  }

  private linksOf(span: Span, space: Space): Rows {
    const { postfix } = span.node as Outlined<"chain">;
    const count = span.items?.values.length ?? span.parts?.length;
    if (count === 1) return this.rowsOf(span.items ? passingItem(span, 0) : (span.parts?.[0] as Span), space);
    const nameAt = (index: number): Name =>
      postfix ? (index > 0 ? "suffix" : "operand") : index % 2 ? "operator" : "operand";
    return this.itemsOf(span, space, (index) => ({ kind: Kind.field, name: nameAt(index) }));
  }

  private converted(span: Span, part: Span, space: Space): Rows {
    const { like, extern } = span.node as Outlined<"convert">;
    const rows = this.rowsOf(part, space);
    if (extern)
      return isUnfinished(span) ? keyedRows(rows) : (foldedRows(rows, part.value, span.value) ?? rows);
    if (like !== "entries") return rows;
    return lazyRows(rows.length, (index) => {
      const row = rows.at(index) as Row;
      return kindOf(row) === Kind.item ? asEntry(row) : row;
    });
  }

  private spaceOfTarget(span: Span, target: Span, space: Space): Space {
    const { input } = target.source.r;
    if (input === span.source.r.input) return space;
    const here = space.place(span);
    return findData(this.file, { ...here, end: here.start }, input as Content) ?? unplacedSpace(here);
  }

  /** If the data that a codec reads is in the file, its rows take the place of those that gave the data. */
  private throughCodec(span: Span, space: Space): Rows {
    const [body, inner] = span.parts as [Span, Span?];
    const rows = this.rowsOf(body, space);
    if (!inner) return rows;
    const { value: data, node } = body;
    const source =
      body.start < body.end
        ? space.place(body)
        : { ...space.place(body), ...this.reachOf(body, space, new Row(NOWHERE, rows)) };
    const elements = rows.length > 0 ? rows : (space.rowAt?.(body)?.inside ?? []);
    const nameOf = (step: Name): Name =>
      (node.kind === "convert" ? node.locate?.([step], body.scope)[0] : undefined) ?? step;
    const found =
      inner.source.medium.name === "value"
        ? findElements(source, [data], [new Row({ ...NOWHERE, ...source, name: 0, value: data }, elements)])
        : inner.source.medium.carrier.buffered
          ? findData(this.file, source, data as Content)
          : findElements(source, data as object, elements, nameOf);
    const kept = found
      ? endsOf(rows).filter((row) => isDerived(kindOf(row)) || kindOf(row) === Kind.unit)
      : rows;
    return joinRows([kept, this.rowsOf(inner, found ?? unplacedSpace(source))]);
  }
}

const NOWHERE = { start: 0, end: 0, flags: 0, name: "", value: undefined, source: undefined, rule: "" };
