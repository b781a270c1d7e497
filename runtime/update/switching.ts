// What is kept of an alternative that cannot hold the new value.

import { type Chunk, isSequence } from "../describe/media.ts";
import type { Outline } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { opened } from "../describe/trace.ts";
import type { Context } from "./context.ts";
import { edgesOf, edgesOfOutput } from "./edges.ts";
import { gapOf, isBlank, merged } from "./gaps.ts";
import { tokensBefore } from "./lending.ts";
import { readsBack } from "./reread.ts";
import { same } from "./same.ts";
import { asChunk, asText, cut, startsLine, textOf, withoutComments } from "./tokens.ts";

/** The parts of an old alternative that another one may have too, outermost first. */
export function donorsOf(alternative: Span): Span[] {
  const found = [alternative];
  const rules = new Set<Outline>();
  for (const span of found) {
    const { node } = span;
    // Each rule is opened once, which keeps this from going through all of a recursive value.
    if (
      node.kind === "call"
        ? !rules.has(node) && rules.add(node)
        : /^(block|convert|window|choice|match)$/.test(node.kind)
    )
      found.push(...(opened(span).parts ?? []).filter((part) => !part.node.unit));
  }
  return found;
}

/** Lists that differ only in how they are counted, as a short form and a long one do. */
function haveSameItems(a: Outline, b: Outline): boolean {
  if (a.kind !== "repeat" || b.kind !== "repeat" || a.item.inputs || b.item.inputs) return false;
  return (
    (a.item.read ?? a.item) === (b.item.read ?? b.item) &&
    [a, b].every(({ separator, stop, state }) => !separator && !stop && !state)
  );
}

/** Takes the old part that the same node has read, and best with the same value. Each is given once. */
export function takeDonor(donors: Span[], node: Outline, value: unknown): Span | undefined {
  const fitting = donors.filter((donor) => donor.node === node || haveSameItems(donor.node, node));
  const mayDiffer = typeof value !== "object" || node.kind === "repeat";
  const donor = fitting.find((span) => same(value, span.value)) ?? (mayDiffer ? fitting[0] : undefined);
  if (donor)
    donors.splice(
      0,
      donors.length,
      ...donors.filter(({ start, end }) => end <= donor.start || start >= donor.end),
    );
  return donor;
}

/** An optional line comes or goes, while the comments around it stay with the lines that they are about. */
function asLine(node: Outline, output: Chunk, old: Span, c: Context): Chunk {
  const { margin, medium } = c;
  const before = tokensBefore(margin).filter(({ kind }) => kind !== "spare");
  const start = before[0]?.start ?? old.start;
  if (!margin || start + textOf(before).length !== old.start) return output;
  const { lead, trail } = edgesOf(old);
  const gap = gapOf([...before, ...lead], startsLine(old.source, start) ? "lineStart" : "first");
  if (!gap.breaks) return output;
  const head = gap.note + gap.lineEnd;
  let chunks: Chunk[];
  if (output.length === 0) {
    const next = gapOf(trail, "between");
    if (!next.breaks) return output;
    chunks = [
      asChunk(medium, head + merged([gap.divider, next.divider]) + next.above + next.indent + next.lead),
    ];
  } else {
    const edges = edgesOfOutput(node, output, undefined, c);
    const isAtEnd = old.end === old.source.r.limit;
    if (!edges || (!gap.lineEnd && isBlank(gap.above))) return output;
    // At the top and at the end of a file, comments that stand apart stay in front.
    const [ahead, behind] = gap.lineEnd && !isAtEnd ? ["", gap.divider] : [gap.divider, ""];
    const rest = (gap.lineEnd || c.lineEnd) + behind + gap.above + gap.indent + gap.lead;
    chunks = [asChunk(medium, head + ahead + gap.indent), cut(output, edges), asChunk(medium, rest)];
  }
  if (start < old.start) margin.claim = { start, end: old.end };
  return medium.join(chunks);
}

/** The output of another alternative, between the comments that the old one had at its ends. */
export function withOldEdges(node: Outline, output: Chunk, value: unknown, old: Span, c: Context): Chunk {
  if (!isSequence(c.medium) || node.placed || node.targets || c.plain) return output;
  const isOptional = (output.length === 0) !== (old.start === old.end);
  if (isOptional)
    return c.medium.name === "text" && (value === undefined || old.value === undefined)
      ? asLine(node, output, old, c)
      : output;
  const before = edgesOf(old);
  const edges = before.lead.length + before.trail.length > 0 && edgesOfOutput(node, output, undefined, c);
  if (!edges) return output;
  const content = cut(output, edges);
  // A donor may have brought its comments along.
  const [lead, trail] = [before.lead, before.trail].map((tokens) => {
    const isThere = tokens.some(({ kind, text }) => kind === "comment" && asText(content).includes(text));
    return asChunk(c.medium, isThere ? withoutComments(tokens) : textOf(tokens));
  });
  const moved = c.medium.join([lead as Chunk, content, trail as Chunk]);
  return readsBack(node, moved, value, old, c) ? moved : output;
}
