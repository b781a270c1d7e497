// Writes a value along the span that its old value was read from.

import { type Chunk, mediumOf, zerosOf } from "../describe/media.ts";
import type { Measure, Outline } from "../describe/outline.ts";
import { oldOutput, type Span } from "../describe/spans.ts";
import { opened, paddingAt } from "../describe/trace.ts";
import { length } from "../functions.ts";
import { FAIL } from "../read/reader.ts";
import { writeBlock } from "./block.ts";
import { writeCall } from "./calls.ts";
import { writeChoice, writeMatch } from "./choice.ts";
import { type Context, checkpoint, type Output, placeIn, tentatively } from "./context.ts";
import { writeConverted } from "./convert.ts";
import { writeAtom, writeFiller } from "./leaves.ts";
import { writeRepeat } from "./list.ts";
import { readsBack } from "./reread.ts";
import { same } from "./same.ts";
import { takeDonor } from "./switching.ts";
import { entriesOf } from "./tables.ts";
import { traitsOf } from "./traits.ts";
import { writeData, writeWindow } from "./whole.ts";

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
  const { medium, scope } = c;
  const part = old?.parts?.[0];
  const own = c.imitating ? undefined : old;
  switch (node.kind) {
    case "literal":
      return typeof node.text === "string" ? node.text : Uint8Array.from(node.text);
    case "atom":
      return writeAtom(node, value, own, c);
    case "filler":
      return writeFiller(node, old, c);
    case "padding": {
      const size = tentatively(() => paddingAt(node, c.pos, scope));
      if (size === undefined) return undefined;
      return own && own.end - own.start === size ? kept(own) : zerosOf(medium, size);
    }
    case "check":
      return tentatively(() => node.holds(scope)) ? medium.join([]) : undefined;
    case "block":
      return writeBlock(node, value, old, c);
    case "choice":
      return writeChoice(node, value, old, c);
    case "match":
      return writeMatch(node, value, old, c);
    case "repeat":
      return writeRepeat(node, value, old, c);
    case "chain":
      return c.revision.chains?.(node, value, old, c);
    case "window": {
      const output = writeWindow(node.body, value, part, c);
      if (output === undefined) return undefined;
      if (node.body.kind === "space") return c.revision.spaces?.padded(node, output, c);
      return agrees(node.size, typeof output === "string" ? length(output) : output.length, c)
        ? output
        : undefined;
    }
    case "at":
      return c.revision.spaces?.target(node, value, own, c);
    case "space":
      return c.revision.spaces?.space(node, value, own, c);
    case "fromEnd":
      return write(node.body, value, part, c);
    case "bitFields": {
      const bits = mediumOf(node.order);
      const output = write(node.body, value, own && part, {
        ...c,
        medium: bits,
        pos: 0,
        donors: undefined,
        margin: undefined,
      });
      return output && output.length % 8 === 0 ? (bits.asInput(output) as Uint8Array) : undefined;
    }
    case "focus": {
      if (node.covers && tentatively(() => node.value(scope)) === undefined)
        return zerosOf(medium, node.covers);
      const inside = { ...c, margin: undefined };
      const asBefore =
        own && part && node.trusted === "constant" ? write(node.body, part.value, part, inside) : undefined;
      return (
        asBefore ??
        write(
          node.body,
          tentatively(() => node.value(scope)),
          node.trusted === "constant" ? undefined : part,
          inside,
        )
      );
    }
    case "convert":
      return writeConverted(node, value, old, c);
    case "codec": {
      const inner = old?.parts?.[1];
      const data = writeData(node.inner, mediumOf(node.carrier), value, inner, {
        ...c,
        place: placeIn(inner),
      });
      return data === FAIL ? undefined : write(node.body, data, part, c);
    }
    case "call":
      return writeCall(node, value, old, c);
    default:
      return undefined;
  }
}
