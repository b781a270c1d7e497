// Writes a value along the span that its old value was read from.

import type { Chunk } from "../describe/media.ts";
import type { Measure, Outline } from "../describe/outline.ts";
import { oldOutput, type Span } from "../describe/spans.ts";
import { opened } from "../describe/trace.ts";
import { writeBlock } from "./block.ts";
import { writeCall } from "./calls.ts";
import { writeChoice } from "./choice.ts";
import { type Context, checkpoint, type Output, tentatively } from "./context.ts";
import { writeAtom, writeFiller } from "./leaves.ts";
import { writeRepeat } from "./list.ts";
import { readsBack } from "./reread.ts";
import { same } from "./same.ts";
import { takeDonor } from "./switching.ts";
import { entriesOf } from "./tables.ts";
import { traitsOf } from "./traits.ts";

/** The old output of a span. */
export const kept = (span: Span): Chunk =>
  span.source.medium.name === "table" ? entriesOf(span) : oldOutput(span.source, span.start, span.end);

/** Whether all but the value is as it was when `old` was read. */
export function standsAsBefore({ node, scope, source, start, end }: Span, c: Context): boolean {
  if (c.imitating || node.targets || (node.placed && c.pos !== start - source.r.start)) return false;
  if (c.continued && end === source.r.limit) return false;
  const { inputs } = node;
  return !inputs || tentatively(() => same(inputs(c.scope), inputs(scope), c.revision.differences)) === true;
}

/** Copies `old` if nothing has changed. For the parts of blocks and lists, whose inputs are listed. */
export function rewrite(node: Outline, value: unknown, old: Span | undefined, c: Context): Output {
  return old && standsAsBefore(old, c) && same(value, old.value, c.revision.differences)
    ? kept(old)
    : write(node, value, old, c);
}

const CAN_GO_WRONG = /^(block|repeat|chain|codec)$/;

export function write(node: Outline, value: unknown, old: Span | undefined, c: Context): Output {
  if (node.unit && value !== undefined) return undefined;
  const donor = (!old || c.imitating) && c.donors && takeDonor(c.donors, node, value);
  if (donor)
    return (donor.node === node ? rewrite : write)(node, value, donor, {
      ...c,
      imitating: false,
      donors: undefined,
      margin: undefined,
    });
  const span = old && opened(old);
  const mayLackLayout =
    node.kind === "block" || (node.kind === "repeat" && Array.isArray(value) && value.length > 0);
  const modelled = mayLackLayout && c.revision.layout?.modelFor(node, span, c);
  if (modelled) return writeKind(node, value, ...modelled);
  return span && c.revision.retries > 0 && CAN_GO_WRONG.test(node.kind)
    ? writeCarefully(node, value, span, c)
    : writeKind(node, value, span, c);
}

/** Reads the output again, and keeps less of the old until it is right, so that a fault stays small. */
function writeCarefully(node: Outline, value: unknown, old: Span, c: Context): Output {
  const undo = checkpoint(c);
  const plain = { ...c, plain: true, margin: undefined, place: undefined };
  // What reaches into its margin is judged together with that.
  const isRight = (output: Output): boolean =>
    output !== undefined && (!!c.margin?.claim || readsBack(node, output, value, old, c));
  const first = writeKind(node, value, old, c);
  if (node.targets || isRight(first)) return first;
  const attempts = [
    () => writeKind(node, value, old, { ...c, reindents: true }),
    () => writeKind(node, value, old, plain),
    () => (node.kind === "block" ? writeBlock(node, value, old, plain, true) : undefined),
    () => {
      if (c.revision.strict && !c.imitating && traitsOf(node).hasAttachments) return undefined;
      const afresh = writeKind(node, value, undefined, plain);
      const layout = c.imitating ? undefined : c.revision.layout;
      return afresh && layout
        ? layout.withOldEdges(node, afresh, value, old, { ...c, margin: undefined })
        : afresh;
    },
  ];
  for (const attempt of attempts) {
    if (c.revision.retries-- <= 0) break;
    undo();
    const output = attempt();
    if (isRight(output)) return output;
  }
  return first;
}

/** Holds a count or size to what was measured, solving a local for it if that is how it is found. */
export function agrees({ of, solve, unchecked }: Measure, measured: number, c: Context): boolean {
  solve?.(c.scope, measured);
  return unchecked || tentatively(() => of(c.scope)) === measured;
}

function writeKind(node: Outline, value: unknown, old: Span | undefined, c: Context): Output {
  switch (node.kind) {
    case "literal":
      return typeof node.text === "string" ? node.text : Uint8Array.from(node.text);
    case "atom":
      return writeAtom(node, value, c.imitating ? undefined : old, c);
    case "filler":
      return writeFiller(node, old, c);
    case "block":
      return writeBlock(node, value, old, c);
    case "choice":
      return writeChoice(node, value, old, c);
    case "repeat":
      return writeRepeat(node, value, old, c);
    case "chain":
      return c.revision.chains?.(node, value, old, c);
    case "call":
      return writeCall(node, value, old, c);
    default:
      return c.revision.derived?.write(node, value, old, c);
  }
}
