// Finds the input that a part of a value was read from, and opens only the spans on the way there.
import { locateInText } from "../decode.ts";
import { equal, property } from "../equal.ts";
import type { Path } from "../errors.ts";
import type { ParseOptions } from "../options.ts";
import { openInput, type Parser, parse } from "../read/parse.ts";
import { isBytes } from "../values.ts";
import { type Extent, extentOf } from "./extents.ts";
import { mediumOf } from "./media.ts";
import { type Description, type Outlined, outlineOf, type Scope } from "./outline.ts";
import { fits, pathOfVariable, variableAt } from "./patterns.ts";
import type { Items, Span } from "./spans.ts";
import { opened, trace, traceWhole } from "./trace.ts";
import { itemSpan } from "./trace-lists.ts";

/** A stretch of text or bytes; or, in a list or table, the path to an element and into that. */
type Found = (Extent & { readonly input: unknown }) | Path;

/** Where the search goes on. Values nest too deeply for a call at each level. */
interface Onward {
  readonly span: Span;
  readonly path: Path;
}

/** The blocks around the search, by their scopes. */
type Around = Map<Scope, Span>;

function whole(first: Span, last = first): Found {
  const { medium, r } = first.source;
  if (!medium.carrier.buffered)
    return medium.name === "list" && last.end - first.start === 1 ? [first.start] : [];
  const { start, end } = extentOf(first, last);
  const size = medium.name === "msb" || medium.name === "lsb" ? 8 : 1;
  return { input: r.input, start: Math.floor(start / size), end: Math.ceil(end / size) };
}

/** The path in what a bijection was given that the part of its result at `path` comes from. */
function pathBefore(span: Span, before: unknown, path: Path): Path | undefined {
  const [node, after] = [span.node as Outlined<"convert">, span.value];
  const [step, ...further] = path;
  if (node.locate) return node.locate(path, span.scope);
  if (node.extern?.locate) return node.extern.locate(before, path);
  const taken = node.cases?.find(([left]) => fits(left, before, {}, true));
  const found = taken && variableAt(taken[1], path);
  if (taken) return found && pathOfVariable(taken[0], ...found);
  if (step === undefined || !node.like) return equal(before, after) ? path : undefined;
  const [list, index] = [before as unknown[][], Number(step)];
  if (node.like === "flatEntries") return [(after as string[])[index - (index % 2)] as string, ...further];
  if (node.like === "present")
    return [[...list.keys()].filter((at) => list[at] !== undefined)[index] ?? 0, ...further];
  return [list.findLastIndex(([key]) => key === step || key === `${step}`), 1, ...further];
}

/** Where a stretch of the data that `outer` has read stands in the input, if the data is there as it is. */
function placeInside(inner: Found, outer: Found): Found {
  if (Array.isArray(outer) || Array.isArray(inner)) return outer;
  const [data, { input, start, end }] = [inner.input, outer];
  let [origin, from, to] = [-1, inner.start, inner.end];
  if (isBytes(data)) {
    if (isBytes(input) && data.buffer === input.buffer) origin = data.byteOffset - input.byteOffset;
  } else if (typeof input === "string") {
    const found = input.slice(start, end).lastIndexOf(data as string);
    if (found >= 0) origin = start + found;
  } else {
    const encoded = (length?: number): Uint8Array =>
      new TextEncoder().encode((data as string).slice(0, length));
    const [bytes, stretch] = [encoded(), (input as Uint8Array).subarray(start, end)];
    // From the end, since what stands before data, such as its size, is likelier to look like it.
    for (let at = stretch.length - bytes.length; at >= 0 && origin < 0; at--)
      if (bytes.every((byte, index) => byte === stretch[at + index])) origin = start + at;
    [from, to] = [encoded(from).length, encoded(to).length];
  }
  return origin < 0 ? outer : { input, start: origin + from, end: origin + to };
}

function findInChain(span: Span, given: Path, around: Around): Found | Onward {
  const { side, postfix } = span.node as Outlined<"chain">;
  const [inward, step] = [postfix ? "operand" : side, postfix ? 1 : 2];
  let [first, last, path] = [0, (span.items as Items).values.length - 1, given];
  while (first < last) {
    const link = span.parts?.[(last - first) / step - 1];
    const [field, ...further] = link ? (find(link, path, around) as Path) : path;
    if (field === undefined) return whole(itemSpan(span, first), itemSpan(span, last));
    path = further;
    if (field === inward) [first, last] = side === "left" ? [first, last - step] : [first + step, last];
    else first = last = side === "left" ? last - Number(field === "op") : first + Number(field === "op");
  }
  return { span: itemSpan(span, first), path };
}

function findInBlock(span: Span, path: Path, around: Around): Onward | undefined {
  const { pattern, part } = span.node as Outlined<"block">;
  const scope = span.parts?.[0]?.scope;
  if (scope) around.set(scope, span);
  const [holder, local, ...steps] = (part?.({ $: span.scope }) ?? []) as [Scope, string, ...Path];
  const block = part ? around.get(holder) : span;
  const [name, inside = []] = part ? [local, [...steps, ...path]] : (variableAt(pattern, path) ?? []);
  const index = (block?.node as Outlined<"block"> | undefined)?.items.findIndex((item) => item.name === name);
  const item = name === undefined ? undefined : block?.parts?.[index as number];
  // A block that only hands on the value of an item counts as a whole, unless that was read elsewhere.
  const isInPlace =
    item && item.start < item.end && item.source.medium.carrier.buffered && !item.node.targets;
  return item && (part || path.length > 0 || !isInPlace) ? { span: item, path: inside } : undefined;
}

function findBelow(span: Span, path: Path, around: Around): Found | Onward | undefined {
  const { node, source, scope, start } = span;
  const [part, inner] = opened(span).parts as Span[];
  switch (node.kind) {
    case "atom": {
      if (node.key) return [node.key(scope) as string, ...path];
      const body =
        node.body && (path.length > 0 || start === span.end) && trace(node.body, source, start, scope);
      if (body) return { span: body, path };
      return source.medium.carrier.buffered
        ? undefined
        : source.medium.name === "list"
          ? [start, ...path]
          : path;
    }
    case "block":
      return findInBlock(span, path, around);
    case "repeat":
      return !node.collect && path.length > 0
        ? { span: itemSpan(span, Number(path[0])), path: path.slice(1) }
        : undefined;
    case "chain":
      return findInChain(span, path, around);
    case "convert":
      return part && { span: part, path: pathBefore(span, part.value, path) ?? [] };
    case "codec": {
      const found = find(inner as Span, path, around);
      if (Array.isArray(found)) return find(part as Span, found, around);
      const outer = find(part as Span, [], around);
      return path.length > 0 ? placeInside(found, outer) : outer;
    }
    case "at": {
      const found = find(part as Span, path, around);
      return Array.isArray(found) || found.input === source.r.input ? found : placeInside(found, whole(span));
    }
    default:
      return part && { span: part, path };
  }
}

/** Where a bijection hides the way, that is the nearest part around the one at `path`. */
function find(span: Span, path: Path, around: Around = new Map()): Found {
  let next: Found | Onward = { span, path };
  while ("span" in next) next = findBelow(next.span, next.path, around) ?? whole(next.span);
  return next;
}

/** A stretch of an input, counted as a `ParseError` counts. */
export interface Location {
  offset: number;
  end: number;
  /** Of `offset`, from 1; over text only. */
  line?: number;
  column?: number;
}

function partAt(value: unknown, step: string | number): unknown {
  if (value instanceof Map) return value.get(step);
  const isOwn = typeof value === "object" && value && !(Array.isArray(value) && step === "length");
  return isOwn ? property(value, step) : undefined;
}

export function locate(
  parser: Parser,
  { carrier, outline }: Description,
  input: unknown,
  path: Path,
  options: ParseOptions | undefined,
): Location | undefined {
  if (path.reduce(partAt, parse(parser, input, options)) === undefined) return undefined;
  const r = openInput(parser.carrier, input, options);
  const found = find(traceWhole(outlineOf(outline), mediumOf(carrier), r, {} as Scope) as Span, path);
  if (Array.isArray(found)) {
    const [index] = found;
    if (carrier !== "list") return { offset: 0, end: 0 };
    return typeof index === "number" ? { offset: index, end: index + 1 } : { offset: 0, end: r.limit };
  }
  const { start: offset, end } = found;
  if (typeof r.input !== "string") return { offset, end };
  const { line, column } = locateInText(r.input, offset);
  return { offset, end, line, column };
}
