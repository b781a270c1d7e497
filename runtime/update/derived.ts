// All that `update` knows of variables, sizes and bijections. A grammar without them does not name it, so bundles drop it.
import { mediumOf, zerosOf } from "../describe/media.ts";
import type { Outline } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { paddingAt } from "../describe/trace.ts";
import { length } from "../functions.ts";
import { FAIL } from "../read/reader.ts";
import { writeMatch } from "./choice.ts";
import { type Context, type Output, placeIn, tentatively } from "./context.ts";
import { writeConverted } from "./convert.ts";
import { inOutputOrder, solveItems, writePure } from "./locals.ts";
import { once } from "./recall.ts";
import { writeData, writeWindow } from "./whole.ts";
import { agrees, kept, write } from "./write.ts";

function writeDerived(node: Outline, value: unknown, old: Span | undefined, c: Context): Output {
  const { medium, scope } = c;
  const part = old?.parts?.[0];
  const own = c.imitating ? undefined : old;
  switch (node.kind) {
    case "padding": {
      const size = tentatively(() => paddingAt(node, c.pos, scope));
      if (size === undefined) return undefined;
      return own && own.end - own.start === size ? kept(own) : zerosOf(medium, size);
    }
    case "check":
      return tentatively(() => node.holds(scope)) ? medium.join([]) : undefined;
    case "match":
      return writeMatch(node, value, old, c);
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
    default:
      return undefined;
  }
}

export interface DerivedUpdater {
  readonly write: typeof writeDerived;
  readonly items: typeof solveItems;
  readonly pure: typeof writePure;
  readonly inOutputOrder: typeof inOutputOrder;
  readonly once: typeof once;
}

export const derivedUpdater: DerivedUpdater = {
  write: writeDerived,
  items: solveItems,
  pure: writePure,
  inOutputOrder,
  once,
};
