import type { Chunk } from "../describe/media.ts";
import type { Outline, Outlined } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { type Context, checkpoint, type Output, placeAt, tentatively } from "./context.ts";
import { readsBack } from "./reread.ts";
import { donorsOf } from "./switching.ts";
import { indentAt } from "./tokens.ts";
import { write } from "./write.ts";

/** Larger output is read again only as a whole, or else each level around it would do that. */
const SMALL = 1 << 10;

type Choice = Outlined<"choice">;

/** A neighbour's alternative is taken only if it differs from the usual one by white space alone. */
function spacedLike(node: Choice, output: Chunk, value: unknown, model: Span, c: Context): Chunk {
  if (typeof value === "object" || typeof output !== "string" || node.targets) return output;
  const other = write(node.alternatives[model.taken] as Outline, value, model.parts?.[0], {
    ...c,
    margin: undefined,
  }) as string | undefined;
  const isAlike = other?.replace(/\s/g, "") === output.replace(/\s/g, "");
  return isAlike && readsBack(node, other, value, model, c) ? other : output;
}

/** Takes the old alternative if it can hold the value, and else the first that can. */
export function writeChoice(node: Choice, value: unknown, old: Span | undefined, c: Context): Output {
  const own = c.imitating ? undefined : old;
  const usual = node.writeOrder ?? [...node.alternatives.keys()];
  const order = own ? [own.taken, ...usual.filter((index) => index !== own.taken)] : usual;
  const indent = own ? () => indentAt(own.source, own.start) : c.indent;
  const place = own ? placeAt(c, own.start) : c.place;
  const undo = checkpoint(c);
  let doubtful: Output;
  for (const index of order) {
    undo();
    const part = index === old?.taken ? old.parts?.[0] : undefined;
    const donors = part ? undefined : own ? donorsOf(own.parts?.[0] as Span) : c.donors?.slice();
    const output = write(
      node.alternatives[index] as Outline,
      value,
      part,
      part ? c : { ...c, margin: undefined, indent, donors, place },
    );
    if (output === undefined) continue;
    // Whether empty output is right depends only on what follows, which is not written yet.
    const isTrusted =
      c.revision.retries <= 0 &&
      (output.length === 0 || (typeof value === "object" && output.length > SMALL));
    if (!c.margin?.claim && !isTrusted && !readsBack(node, output, value, old, c)) doubtful ??= output;
    else if (part) return output;
    else if (old)
      return (own ? c.revision.layout?.withOldEdges : spacedLike)?.(node, output, value, old, c) ?? output;
    else {
      c.donors?.splice(0, c.donors.length, ...(donors as Span[]));
      return output;
    }
  }
  undo();
  return doubtful;
}

export function writeMatch(
  node: Outlined<"match">,
  value: unknown,
  old: Span | undefined,
  c: Context,
): Output {
  const subject = tentatively(() => node.subject(c.scope));
  const index = node.byValue ? Number(value === undefined) : node.arms.findIndex(([fits]) => fits(subject));
  const arm = node.arms[index];
  if (!arm) return undefined;
  if (value === undefined && index !== old?.taken) tentatively(() => node.clear?.(c.scope));
  return index === old?.taken
    ? write(arm[1], value, old.parts?.[0], c)
    : write(arm[1], value, undefined, { ...c, margin: undefined });
}
