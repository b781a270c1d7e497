import { property } from "../../../runtime/equal.ts";
import { FAIL } from "../../../runtime/read/reader.ts";
import { isRecord } from "../../../runtime/values.ts";
import { accepts } from "../../core/evaluate.ts";
import type { Bijection, Node, Via } from "../../core/nodes.ts";
import { descendantsOf } from "../../core/traverse.ts";
import type { Pattern } from "../../core/values.ts";
import { Dice, seeded } from "../dice.ts";
import type { Subject } from "../subject.ts";
import { type Drawing, retrying, startDrawing, type Want } from "./context.ts";
import { conversionOf } from "./conversions.ts";
import { draw } from "./node.ts";
import { build, takeApart } from "./patterns.ts";

/** With `isWhole`, a record must have each field. A wish may leave some open. */
function fits(pattern: Pattern, value: unknown, isWhole = false): boolean {
  if (pattern.kind === "list") {
    const { items, rest } = pattern;
    if (!Array.isArray(value) || value.length < items.length || (!rest && value.length > items.length))
      return false;
    return items.every((item, index) => fits(item, value[index], isWhole));
  }
  if (pattern.kind !== "record") return accepts(pattern, value);
  return (
    isRecord(value) &&
    pattern.fields.every(
      ({ name, optional, pattern: part }) =>
        (!isWhole || optional || part.kind === "constant" || Object.hasOwn(value, name)) &&
        fits(part, property(value, name), isWhole),
    )
  );
}

function drawCases(
  node: Via,
  { cases }: Bijection & { kind: "cases" },
  drawing: Drawing,
  want: Want,
): unknown {
  const wished = want.wish === undefined ? undefined : cases.find(({ right }) => fits(right, want.wish));
  let rounds = 0;
  return retrying(drawing, 8, () => {
    const chosen = (rounds++ === 0 && wished) || drawing.dice.pick(cases);
    if (!chosen) return FAIL;
    const { left, right } = chosen;
    const parts = takeApart(right, chosen === wished ? want.wish : undefined);
    if (left.kind === "constant") return build(right, parts);
    const isOpenEnded = left.kind === "list" && left.rest && !parts.has(left.rest) && drawing.dice.chance(70);
    const value = draw(node.body, drawing, {
      wish: isOpenEnded ? undefined : build(left, parts),
      room: want.room,
    });
    return convert(node, value, drawing);
  });
}

/** What one step of a bijection reads `value` as, or `FAIL`. */
export function convert(node: Via, value: unknown, drawing: Drawing): unknown {
  const { bijection } = node;
  if (bijection.kind !== "cases") return conversionOf(node, bijection, drawing).reading(value);
  const taken = value === FAIL ? undefined : bijection.cases.find(({ left }) => fits(left, value, true));
  return taken ? build(taken.right, takeApart(taken.left, value)) : FAIL;
}

/** Whether `body` limits what a codec after it can write, other than by a rule of its own. */
function isNarrow(body: Node): boolean {
  return body.kind === "via" ? isNarrow(body.body) : /^(window|matched|repeat)$/.test(body.kind);
}

/** Converts what the body gives, so that the value is one that can be read. The other side only guides that. */
export function drawVia(node: Via, drawing: Drawing, want: Want): unknown {
  const { bijection, body } = node;
  if (bijection.kind === "cases") return drawCases(node, bijection, drawing, want);
  if (bijection.kind === "codec" && !bijection.inverted) {
    const isText = bijection.carrier === "text" || bijection.carrier === "bytes";
    const isColumns =
      body.kind === "via" && body.bijection.kind === "builtin" && body.bijection.name === "columns";
    if (!(isColumns || (isText && isNarrow(body))) || !drawing.subject.codecOf(bijection.node))
      return draw(bijection.node, drawing, { wish: want.wish });
  }
  const { reading, writing, suggest } = conversionOf(node, bijection, drawing);
  const share = bijection.kind === "extern" ? 40 : 85;
  const { dice, modest = false } = drawing;
  const takesSpecimens = bijection.kind === "extern" && body.kind === "element" && body.scalar === "unknown";
  let rounds = 0;
  return retrying(drawing, 16, () => {
    const isWished = rounds++ === 0 && want.wish !== undefined;
    const wanted = isWished ? want.wish : suggest && !dice.chance(100 - share) ? suggest() : FAIL;
    const specimens = takesSpecimens && rounds > 3 ? drawing.subject.once(specimensOf, undefined) : [];
    const wish = specimens.length > 0 ? dice.pick(dice.pick(specimens)) : writing(wanted);
    drawing.modest = modest || (bijection.kind === "extern" && rounds > 2 && rounds % 2 === 1);
    const value = draw(body, drawing, { wish: wish === FAIL ? undefined : wish, room: want.room });
    drawing.modest = modest;
    const result = reading(value);
    return bijection.kind === "extern" || writing(result) !== FAIL ? result : FAIL;
  });
}

/** Objects that the externs of a grammar make from text or bytes, by class. Another extern may ask for such. */
function specimensOf(_: undefined, subject: Subject): unknown[][] {
  const dice = new Dice(seeded(1));
  const classes = new Map<unknown, unknown[]>();
  for (const node of [...subject.grammar.rules.values()].flatMap(({ body }) => descendantsOf(body))) {
    const isSource = node.kind === "via" && node.bijection.kind === "extern" && isNarrow(node.body);
    for (let draws = isSource && node.body.type.kind !== "array" ? 100 : 0; draws > 0; draws--) {
      const value = draw(node, { ...startDrawing(subject, dice, 100), modest: true });
      const kind = typeof value === "object" && value !== null && Object.getPrototypeOf(value);
      if (kind && !classes.get(kind)?.push(value)) classes.set(kind, [value]);
    }
  }
  return [...classes.values()];
}
