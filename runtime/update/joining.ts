// Joins the items of a text list after some have come, gone or moved. See docs/update.md for the laws.

import type { Chunk } from "../describe/media.ts";
import { oldOutput, type Span } from "../describe/spans.ts";
import { itemSpan } from "../describe/trace-lists.ts";
import { FAIL } from "../read/reader.ts";
import { type Context, type Output, placeAt } from "./context.ts";
import { type Edges, edgesOf, edgesOfOutput, separatorTokens } from "./edges.ts";
import { type Gap, gapOf, isBlank, merged, NO_GAP, withoutLeadingBlankLines } from "./gaps.ts";
import { isContainer, kindOf } from "./likeness.ts";
import { newSeparator, type Repeat, type Rewritten, type Run } from "./list.ts";
import { nearest, outward } from "./nearest.ts";
import { OldList } from "./old-list.ts";
import { readsBack, retrace } from "./reread.ts";
import { asChunk, asText, cut, indentAt, lineAt, stepOf, textAt, textOf } from "./tokens.ts";
import { traitsOf } from "./traits.ts";
import { write } from "./write.ts";

/** A run without its edges, and the gaps that say what belongs to it. */
interface Piece {
  readonly run: Run;
  readonly content: Chunk;
  readonly before: Gap;
  readonly after: Gap;
  /** The old item that it is, or is modelled on. */
  readonly near: number;
}

/** The runs that have not moved: the most items that are still in their old order. */
function staying(runs: readonly Run[]): Set<Run> {
  const old = runs.filter(({ origin }) => origin >= 0);
  if (old.every(({ origin }, index) => origin > (old[index - 1]?.origin ?? -1))) return new Set(old);
  /** For each length, the item with the least origin that ends a rising sequence of that length. */
  const tails: { origin: number; run: Run; before: (typeof tails)[number] | undefined }[] = [];
  for (const run of old) {
    for (let origin = run.origin; origin < run.origin + run.count; origin++) {
      let [low, high] = [0, tails.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((tails[middle]?.origin as number) < origin) low = middle + 1;
        else high = middle;
      }
      tails[low] = { origin, run, before: tails[low - 1] };
    }
  }
  const found = new Set<Run>();
  for (let link = tails.at(-1); link; link = link.before) found.add(link.run);
  return found;
}

/** The indentation of an item's line, without what the item itself reads as content. */
function indentBefore(item: Span): string {
  const line = lineAt(item.source, item.start + textOf(edgesOf(item).lead).length);
  return isBlank(line) ? line : "";
}

/** The gaps around the first items of a list that was empty, if its margins call for any. */
function firstGaps(list: OldList, usual: Gap, c: Context): [opening: Gap, closing: Gap] | undefined {
  const tokens = [...list.before, ...list.after];
  const gap = gapOf(tokens, list.startPlace);
  const { source } = list.span;
  const model = list.isBracketed ? undefined : nearest(c, list.span.node);
  const indent = model ? indentBefore(itemSpan(model, 0)) : usual.indent;
  const first = { ...NO_GAP, breaks: true, note: gap.note, lineEnd: gap.lineEnd, indent };
  const last = { ...gap, behind: "", joint: "", breaks: true, lineEnd: gap.lineEnd || c.lineEnd };
  if (list.isBracketed && gap.lineEnd) {
    return [
      { ...first, divider: gap.divider + gap.above, indent: gap.indent + stepOf(source) },
      { ...last, divider: "", above: "" },
    ];
  }
  if (!usual.breaks) return undefined;
  const isAtTop = list.start === source.r.start;
  // Comments at the top of a file stay there; any others may be about what follows.
  if (!list.isAtEnd)
    return !gap.breaks
      ? undefined
      : isAtTop
        ? [
            { ...first, divider: gap.divider },
            { ...last, divider: "" },
          ]
        : [first, last];
  const text = textOf(tokens);
  const isEnded = text === "" ? gap.breaks : /[\r\n]$/.test(text);
  const divider = (isAtTop && text === "") || (gap.divider && !gap.above && isEnded) ? "" : usual.divider;
  return [
    { ...first, note: text, lineEnd: isEnded ? "" : c.lineEnd, divider },
    (isEnded && (usual.lead || text)) || c.continued
      ? { ...NO_GAP, breaks: true, lineEnd: c.lineEnd }
      : NO_GAP,
  ];
}

/** How far to look for an item of the same kind. */
const NEAR = 200;

/** Gives `FAIL` if an item is refused, and `undefined` if the list is better written in the plain way. */
export function joinRuns(
  node: Repeat,
  values: readonly unknown[],
  runs: readonly Run[],
  rewritten: ReadonlyMap<number, Rewritten>,
  old: Span,
  outer: Context,
): Output | typeof FAIL {
  const list = new OldList(old, rewritten, outer);
  const { count } = list;
  const c = { ...outer, margin: undefined, continued: false, reindents: false };
  const outerIndent = (): string => (c.imitating ? c.indent() : indentAt(old.source, list.start));

  /** What belongs to the two sides of a gap, around the separator and line end of `frame`. */
  const spell = (left: Gap, frame: Gap, divider: string, right: Gap): string => {
    if (!frame.breaks && isBlank(left.note + divider + right.above))
      return left.behind + frame.joint + frame.indent + right.lead;
    const [joint, lineEnd] = frame.breaks ? [frame.joint, frame.lineEnd] : [frame.joint.trimEnd(), c.lineEnd];
    const { indent } = [right, frame].find((gap) => gap.breaks && gap.bullet === frame.bullet) ?? {
      indent: outerIndent(),
    };
    return (
      left.behind + joint + left.note + lineEnd + divider + right.above + indent + frame.bullet + right.lead
    );
  };

  const edgesOfNew = (output: Output, { scope }: Run): Edges => {
    const edges =
      output === undefined ? undefined : edgesOfOutput(node.item, output, undefined, { ...c, scope });
    list.isUnreadable ||= !edges;
    return edges ?? { lead: [], trail: [] };
  };

  const usuals = new Map<string, Gap>();
  /** How the grammar itself joins an item to another. Its `lead` is the line end of the item, if that has one. */
  const usual = (run: Run): Gap => {
    const { item, separator } = node;
    const kind = kindOf(values[run.index], node.tags);
    if (!usuals.has(kind)) {
      const revision = { ...c.revision, done: new Map() };
      const output = write(item, values[run.index], undefined, {
        ...c,
        revision,
        place: undefined,
        scope: run.scope,
      });
      const { lead, trail } = edgesOfNew(output, run);
      const joint = separator && newSeparator(node, old, 0, c);
      const between =
        separator && joint ? retrace(separator, joint, undefined, c.scope, c.medium, c) : undefined;
      const gap = gapOf([...trail, ...separatorTokens(between), ...lead], "between");
      usuals.set(kind, { ...gap, lead: textOf(trail.filter((token) => token.kind === "break")) });
    }
    return usuals.get(kind) as Gap;
  };

  const kindAt = (index: number): string => kindOf(old.items?.values[index], node.tags);
  /** Some old items of the kind of a run, from `index` outwards. */
  const ofKind = (run: Run, index: number, most: number): number[] => {
    const kind = kindOf(values[run.index], node.tags);
    const found: number[] = [];
    for (const other of outward(index, count))
      if (Math.abs(other - index) > NEAR || (kindAt(other) === kind && found.push(other) === most)) break;
    return found;
  };

  // Blank lines, and comments that a blank line sets apart, belong to a place. Each is handed out once, in order.
  const stays = staying(runs);
  const [INSIDE, RESERVED] = [1, 2];
  const uses = new Uint8Array(count + 1);
  for (const run of runs) {
    if (run.origin >= 0) uses.fill(INSIDE, run.origin + 1, run.origin + run.count);
    if (stays.has(run)) uses[run.origin] = RESERVED;
  }
  const strays =
    traitsOf(node).hasAttachments && c.medium.name === "text" ? c.revision.layout?.strays : undefined;
  if (strays && !c.imitating) {
    const survives = new Uint8Array(count);
    for (const run of runs) if (run.origin >= 0) survives.fill(1, run.origin, run.origin + run.count);
    strays.add(list, survives);
  }
  let next = 1;
  const dividersUpTo = (end: number): string => {
    const dividers: string[] = [];
    for (; next < end && !c.imitating; next++)
      if (uses[next] !== INSIDE) dividers.push(list.gapAt(next).divider);
    return merged(dividers);
  };
  const dividerOf = ({ run, near }: Piece): string => {
    if (stays.has(run) && run.origin > 0) return dividersUpTo(run.origin + 1);
    if (run.index === 0) return "";
    while (uses[next] === INSIDE) next++;
    // An item that takes the place of one of its kind takes its divider too.
    const inherited = next < count && !uses[next] && kindAt(near) === kindAt(next) && dividersUpTo(next + 1);
    if (inherited) return inherited;
    // The item that was first gets the blank line that the one that is first now does without.
    const { origin } = runs[0] as Run;
    if (run.origin === 0 && origin > 0 && list.gapAt(origin, true).divider) return c.lineEnd;
    const dividers = ofKind(run, near, 5).flatMap((index) =>
      index > 0 ? list.gapAt(index, true).divider : [],
    );
    const used = dividers.filter(Boolean);
    if (dividers.length === 0) return usual(run).divider && c.lineEnd;
    return used.length >= 0.75 * dividers.length ? (used.find(isBlank) ?? c.lineEnd) : "";
  };

  const [first] = runs;
  const ends = count === 0 ? first && firstGaps(list, usual(first), outer) : undefined;
  if (count === 0 && !ends) return undefined;
  const opening = ends?.[0] ?? list.gapAt(0, first?.origin !== 0);
  const last = ends?.[1] ?? list.gapAt(count, !first);
  // A file without a final line end stays so.
  const isOpenEnded = list.isAtEnd && !outer.continued && !(ends?.[1] ?? list.gapAt(count, true)).breaks;
  const closing = isOpenEnded ? { ...NO_GAP, joint: last.joint } : last;

  /** `place` is the old item behind which a new one comes. */
  const pieceOf = (run: Run, place: number): Piece | undefined => {
    const { origin, index, scope } = run;
    if (origin >= 0) {
      const edges = { lead: list.edgesAt(origin).lead, trail: list.edgesAt(origin + run.count - 1).trail };
      const content = cut(c.medium.join(run.chunks), edges);
      const piece = {
        run,
        content,
        before: list.gapAt(origin),
        after: list.gapAt(origin + run.count),
        near: origin,
      };
      if (!outer.reindents || stays.has(run) || !piece.before.breaks) return piece;
      const lines = new RegExp(`^${list.indentOf(origin)}(?=.)`, "gm");
      const shifted = (text: string): string => text.replace(lines, list.indentOf(place));
      const before = { ...piece.before, above: shifted(piece.before.above), indent: "" };
      return { ...piece, before, content: asChunk(c.medium, shifted(piece.before.indent + asText(content))) };
    }
    const beside = Math.max(0, Math.min(c.imitating ? index : place, count - 1));
    const [near = beside] = ofKind(run, beside, 1);
    const model = count > 0 ? itemSpan(old, near) : undefined;
    const { breaks, indent, bullet } = model ? list.gapAt(near, true) : opening;
    const output = write(node.item, values[index], model, {
      ...c,
      scope,
      imitating: true,
      indent: breaks ? () => indent : outerIndent,
      line: () =>
        breaks ? "" : model && !c.imitating ? lineAt(old.source, model.end).trimStart() : c.line(),
      place: c.imitating ? c.place : placeAt(c, model?.start ?? old.start),
    });
    if (output === undefined) return undefined;
    const edges = edgesOfNew(output, run);
    const before = {
      ...NO_GAP,
      breaks,
      bullet,
      indent: model ? indent : indent || gapOf(edges.lead, "lineStart").indent,
    };
    // Its last part may have come from another list, with a comment.
    const ending = gapOf(edges.trail, "between").note;
    const after = isBlank(ending) ? NO_GAP : { ...NO_GAP, note: ending };
    const piece = { run, content: cut(output, edges), before, after, near };
    const value = values[index];
    const heir = isContainer(value) ? value : `${old.start} ${index}`;
    const legacy = breaks ? strays?.legacyOf(node, value, heir, old, before.indent) : undefined;
    if (!legacy) return piece;
    const { above, note, content } = legacy;
    const whole = textOf(edges.lead) + content + textOf(edges.trail);
    const isKept = content !== undefined && readsBack(node.item, whole, value, undefined, { ...c, scope });
    // Behind new text of several lines, the note would seem to be about the last.
    if (!isKept && !isBlank(note) && /[\r\n]/.test(piece.content as string))
      return { ...piece, before: { ...before, above: above + before.indent + note.trim() + c.lineEnd } };
    return { ...piece, ...(isKept && { content }), before: { ...before, above }, after: { ...NO_GAP, note } };
  };

  /** The old gap that the one between two pieces is modelled on. */
  const frameOf = (left: Piece, right: Piece): Gap => {
    if (count > 1) {
      const behind = left.near + left.run.count;
      const inner = (right.run.origin < 0 ? [behind] : [right.near, behind]).filter(
        (at) => at > 0 && at < count,
      );
      const gaps = [...inner, inner[0] ?? count - 1].map((index) => list.gapAt(index, true));
      return gaps.find(({ breaks }) => breaks) ?? (gaps[0] as Gap);
    }
    const gap = usual(right.run);
    if (gap.bullet) return { ...gap, indent: opening.breaks ? opening.indent : outerIndent() };
    // The nearest separator may be that of a list with a line for each item.
    if (gap.breaks && gap.joint && list.isBracketed && !opening.breaks)
      return { ...NO_GAP, joint: `${gap.joint} ` };
    if (gap.breaks || !opening.lineEnd || !(closing.lineEnd || list.isBracketed)) return gap;
    return { ...opening, joint: closing.joint || gap.joint.trimEnd(), bullet: "" };
  };

  const parts: (Chunk | string)[] = [];
  let left: Piece | undefined;
  let place = outer.reindents ? (runs.find((run) => stays.has(run))?.origin ?? 0) : 0;
  for (const run of runs) {
    const right = pieceOf(run, place);
    if (!right) return FAIL;
    const divider = dividerOf(right);
    parts.push(
      left
        ? spell(left.after, frameOf(left, right), divider, right.before)
        : spell(opening, opening, opening.divider + withoutLeadingBlankLines(divider), right.before),
      right.content,
    );
    if (outer.reindents ? stays.has(run) : run.origin >= 0) place = run.origin + run.count - 1;
    left = right;
  }

  // The comments that were no item's.
  const free = merged([left ? "" : opening.divider, dividersUpTo(count)]);
  const following = textAt(old.source, list.end, Math.min(list.end + 2, old.source.r.limit));
  const isSetOff = !closing.divider && !closing.above && /^\r?\n/.test(following);
  const rest = isSetOff ? free.replace(/(\S.*\r?\n)\s*$/, "$1") : free;
  const lines = c.imitating
    ? ""
    : isBlank(rest)
      ? closing.divider
      : rest + withoutLeadingBlankLines(closing.divider);
  if (left) {
    const { behind, note } = left.after;
    parts.push(
      isOpenEnded && isBlank(lines)
        ? behind + closing.joint + (isBlank(note) ? "" : note)
        : spell(left.after, closing, lines, closing),
    );
  } else if (
    isBlank(opening.note + lines + closing.above + closing.lead) &&
    (list.isBracketed || !opening.breaks)
  )
    parts.push(list.isBracketed ? "" : closing.lineEnd + lines + closing.indent);
  else {
    const head = opening.breaks ? opening.note + opening.lineEnd : closing.lineEnd || c.lineEnd;
    const body = list.start === old.source.r.start ? withoutLeadingBlankLines(lines) : lines;
    parts.push(head + body + closing.above + closing.indent + closing.lead);
  }

  if (list.isUnreadable) return undefined;
  if (outer.margin && (list.start < old.start || list.end > old.end))
    outer.margin.claim = { start: list.start, end: Math.max(list.end, old.end) };
  const chunks = parts.map((part) => (typeof part === "string" ? asChunk(c.medium, part) : part));
  return c.medium.join([...chunks, oldOutput(old.source, Math.min(list.end, old.end), old.end)]);
}
