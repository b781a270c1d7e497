// Writes what has no old spelling to keep: a leaf from its data, and a rule by its generated code.
import { length } from "../functions.ts";
import type { Budget } from "../options.ts";
import { FAIL } from "../read/reader.ts";
import { job, release, writer } from "../write/writer.ts";
import { type Chunk, type Medium, readerOf } from "./media.ts";
import type { Outline, Outlined, Scope } from "./outline.ts";
import { type Span, sourceOf } from "./spans.ts";
import { trace } from "./trace.ts";

/** Where something is written. */
export interface Spot {
  readonly medium: Medium;
  readonly scope: Scope;
  /** From the start of the window. */
  readonly pos: number;
  readonly revision: { readonly budget: Budget };
}

type Output = Chunk | undefined;

/** A leaf that writes nothing of its own is a look-ahead. */
export const canWrite = (node: Outline): boolean => !!(node.spell ?? node.write);

/** What `node` writes by itself. The checks that generated code leaves are made up for at the end. */
export function generated({ spell, write }: Outline, value: unknown, spot: Spot): Output {
  if (!write) return spell?.(value, spot);
  const { medium, scope, pos, revision } = spot;
  const w = writer(medium.carrier, job({ ...revision.budget, depth: 0 }));
  w.start = -pos;
  const end = write(w, 0, value, scope);
  const output = end < 0 ? undefined : medium.written(w, end);
  release(w);
  return output;
}

/** The span of `output`, if `node` reads all of it. */
export function readAlone(node: Outline, output: Chunk, { medium, scope, revision }: Spot): Span | undefined {
  const span = trace(node, sourceOf(medium, readerOf(medium, output, { ...revision.budget })), 0, scope);
  return span?.end === output.length ? span : undefined;
}

/** One attempt at a leaf. At first a choice takes what can write the value; then only what reads back. */
class Speller {
  hasChosen = false;
  isCareful = false;
  private readonly spot: Spot;

  constructor(spot: Spot) {
    this.spot = spot;
  }

  readsBack(node: Outline, output: Chunk, value: unknown): boolean {
    const span = readAlone(node, output, this.spot);
    return !!span && Object.is(span.value, value);
  }

  /** Leaves name no variable, so the scope is never needed. */
  write(node: Outline, value: unknown): Output {
    const { medium, scope, revision } = this.spot;
    if (node.unit && value !== undefined) return undefined;
    switch (node.kind) {
      case "literal":
        return typeof node.text === "string" ? node.text : Uint8Array.from(node.text);
      case "block": {
        const variables = node.split ? node.split(value) : {};
        return (
          variables &&
          this.join(node.items, ({ node: part, name = "", local, focus }) =>
            this.write(part, local ? focus?.(scope) : variables[name]),
          )
        );
      }
      case "choice":
        return this.choose(node, value);
      case "repeat":
        return this.repeat(node, value);
      case "window": {
        const output = this.write(node.body, value);
        const size = typeof output === "string" ? length(output) : output?.length;
        return size === node.size.of(scope) ? output : undefined;
      }
      case "focus":
        return this.write(node.body, node.value(scope));
      case "convert":
        for (const from of node.from) {
          const left = from(value, scope, revision.budget);
          const output = left === FAIL ? undefined : this.write(node.body, left);
          if (output !== undefined) return output;
        }
        return undefined;
      case "check":
        return node.holds(scope) ? medium.join([]) : undefined;
      default:
        return canWrite(node) ? generated(node, value, this.spot) : medium.join([]);
    }
  }

  private choose(node: Outlined<"choice">, value: unknown): Output {
    this.hasChosen ||= !node.unit;
    let doubtful: Output;
    for (const index of node.writeOrder ?? node.alternatives.keys()) {
      const output = this.write(node.alternatives[index] as Outline, value);
      if (output !== undefined && (!this.isCareful || this.readsBack(node, output, value))) return output;
      doubtful ??= output;
    }
    return doubtful;
  }

  private repeat({ item, collect, count, min, separator, stop }: Outlined<"repeat">, value: unknown): Output {
    const wanted = count?.of(this.spot.scope) as number | undefined;
    const items =
      collect === "nothing"
        ? Array.from({ length: wanted ?? min ?? 0 })
        : (collect ? typeof value === "string" : Array.isArray(value)) && [...(value as string)];
    if (!items || items.length < (min ?? 0) || items.length !== (wanted ?? items.length)) return undefined;
    const parts = items.flatMap((each, at): [Outline, unknown][] =>
      separator && at > 0
        ? [
            [separator, undefined],
            [item, each],
          ]
        : [[item, each]],
    );
    if (stop) parts.push([stop, undefined]);
    return this.join(parts, ([part, own]) => this.write(part, own));
  }

  private join<T>(parts: readonly T[], write: (part: T) => Output): Output {
    const chunks: Chunk[] = [];
    for (const part of parts) {
      const output = write(part);
      if (output === undefined) return undefined;
      chunks.push(output);
    }
    return this.spot.medium.join(chunks);
  }
}

/** The output of the parts of an atom or filler. */
export function spellParts(body: Outline, value: unknown, spot: Spot): Output {
  const speller = new Speller(spot);
  const output = speller.write(body, value);
  if (output === undefined || !speller.hasChosen || speller.readsBack(body, output, value)) return output;
  speller.isCareful = true;
  return speller.write(body, value);
}
