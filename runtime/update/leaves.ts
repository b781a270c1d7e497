import { type Chunk, isSequence } from "../describe/media.ts";
import type { Outline, Outlined } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { canWrite, generated } from "../describe/spell.ts";
import type { Context, Output } from "./context.ts";
import { readsBack } from "./reread.ts";
import { same } from "./same.ts";
import { asChunk, asText } from "./tokens.ts";
import { kept } from "./write.ts";

/** `output` with the line ends of the file, if that reads the same. */
export function withLineEnds(node: Outline, output: Output, value: unknown, c: Context): Output {
  if (output === undefined || c.lineEnd === "\n" || !isSequence(c.medium) || node.placed) return output;
  const text = asText(output);
  if (!text.includes("\n")) return output;
  const converted = asChunk(c.medium, text.replace(/\r?\n/g, c.lineEnd));
  return readsBack(node, converted, value, undefined, c) ? converted : output;
}

export function writeAtom(node: Outlined<"atom">, value: unknown, old: Span | undefined, c: Context): Output {
  if (old && !node.inputs && same(value, old.value, c.revision.differences)) return kept(old);
  const output = generated(node, value, c);
  return c.medium.name === "text" ? withLineEnds(node, output, value, c) : output;
}

/** A filler that has no code to write it is a look-ahead. */
function usual(node: Outlined<"filler">, c: Context): Output {
  if (!canWrite(node)) return c.medium.join([]);
  const output = generated(node, undefined, c);
  return node.opaque ? output : withLineEnds(node, output, undefined, c);
}

/** What has ended the input, with the terminator that it could do without there. */
function terminated(node: Outlined<"filler">, old: Chunk, c: Context): Output {
  const wanted = usual(node, c);
  if (old.length === 0 || wanted === undefined) return wanted;
  if (node.opaque || !isSequence(c.medium)) return old;
  const [text, last] = [asText(old), /\r?\n$|[^\s]$/.exec(asText(wanted))?.[0] ?? ""];
  const isMissing = last.trim() ? text.trim() === "" : !/[\r\n]/.test(text);
  return isMissing ? asChunk(c.medium, text + last) : old;
}

export function writeFiller(node: Outlined<"filler">, old: Span | undefined, c: Context): Output {
  if (!old) return usual(node, c);
  if (!c.imitating)
    return c.continued && old.end === old.source.r.limit ? terminated(node, kept(old), c) : kept(old);
  if (node.opaque || !isSequence(c.medium)) return usual(node, c);
  const { layout } = c.revision;
  const output = layout ? layout.imitate(node, old, c) : kept(old);
  if (output === undefined) return usual(node, c);
  return old.end === old.source.r.limit ? terminated(node, output, c) : output;
}
