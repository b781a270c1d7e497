// All that `update` knows of white space and comments. A grammar without them does not name it, so bundles drop it.
import type { Outline, Outlined } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { type Context, type Output, placeAt } from "./context.ts";
import { joinRuns } from "./joining.ts";
import { cutSlots } from "./lending.ts";
import { countOf, nearest } from "./nearest.ts";
import { readsBack } from "./reread.ts";
import { Strays } from "./strays.ts";
import { withOldEdges } from "./switching.ts";
import { asChunk, indentAt, sampleOf, startsLine, tokensOf, withoutComments } from "./tokens.ts";
import { traitsOf } from "./traits.ts";

/** The span to imitate for a block or list that is new or empty, and so shows no layout; and how to write it. */
function modelFor(
  node: Outline,
  span: Span | undefined,
  c: Context,
): [Span | undefined, Context] | undefined {
  // An empty list that is being changed keeps what it has inside.
  const isBare =
    !span || (countOf(span) === 0 && (c.imitating || (!span.items && span.end - span.start <= 2)));
  if (!isBare || c.plain || node.unit || !traitsOf(node).hasSpace) return undefined;
  const own = c.imitating ? undefined : span;
  const near = own
    ? { ...c, place: placeAt(c, own.start), indent: () => indentAt(own.source, own.start) }
    : c;
  const model = nearest(near, node);
  if (own && !model) return undefined;
  return [model, { ...near, imitating: !!model || c.imitating, margin: undefined, continued: false }];
}

/** A neighbour's filler without its comments, if that still reads. */
function imitate(node: Outlined<"filler">, model: Span, c: Context): Output {
  const tokens = tokensOf(model);
  const output = asChunk(c.medium, withoutComments(tokens, startsLine(model.source, model.start)));
  const isSure = model.end === model.source.r.limit || tokens.every(({ kind }) => kind !== "comment");
  return isSure || readsBack(node, output, undefined, model, c) ? output : undefined;
}

/** Where no list shows its separator, punctuation is followed by a space if it is elsewhere in the file. */
function widen(separator: Outline, output: string, c: Context): string {
  const source = c.place?.root.source;
  if (source?.medium !== c.medium || !/[,;]$/.test(output)) return output;
  const sample = sampleOf(source);
  const pos = sample.indexOf(output);
  const isSpaced = pos < 0 ? /[:=] /.test(sample) : /\s/.test(sample.charAt(pos + output.length));
  return isSpaced && readsBack(separator, `${output} `, undefined, undefined, c) ? `${output} ` : output;
}

export interface TextLayout {
  readonly cut: typeof cutSlots;
  readonly imitate: typeof imitate;
  readonly join: typeof joinRuns;
  readonly modelFor: typeof modelFor;
  readonly nearest: typeof nearest;
  readonly strays: Strays;
  readonly widen: typeof widen;
  readonly withOldEdges: typeof withOldEdges;
}

export const textLayout = (): TextLayout => ({
  cut: cutSlots,
  imitate,
  join: joinRuns,
  modelFor,
  nearest,
  strays: new Strays(),
  widen,
  withOldEdges,
});
