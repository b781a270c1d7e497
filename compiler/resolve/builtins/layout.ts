import type { Node } from "../../core/nodes.ts";
import type { Layout } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { NUMBER } from "../../types/table.ts";
import { carrierType, describeCarriers, setOf } from "../carrier-set.ts";
import type { Lowering } from "../lowering.ts";
import { type BlockNames, findSlot, quote, type Slot, spanOf, type Term, valueOfSlot } from "../scope.ts";
import { lowerValue } from "../values.ts";

type Measure = "sizeOf" | "offsetOf" | "raw";

const isTarget = (node: Node | undefined): boolean =>
  node?.kind === "at" || (node?.kind === "via" && isTarget(node.body));

/** An `at` takes no room where it stands, so it is measured by its target. Of plain bytes, the value has that. */
function measureTarget(
  cx: Lowering,
  measure: Measure,
  slot: Slot,
  whole: Layout,
  term: Term,
): Expression | undefined {
  const { node, variable } = slot;
  const { span } = whole;
  if (measure === "offsetOf") {
    cx.report(
      "wrong-arguments",
      term,
      `\`offsetOf\` cannot measure \`${variable.name}\`, which \`at\` reads elsewhere`,
      {
        hint: "That is the first argument of `at`. If it is a local without a focus, writing fills it in.",
      },
    );
    return undefined;
  }
  const isPlain = node?.kind === "at" && node.body.kind === "window" && node.body.body.kind === "rest";
  if (!isPlain) return { ...whole, ofTarget: true };
  const value = valueOfSlot(slot, span);
  return measure === "raw" ? value : { kind: "apply", callee: "length", args: [value], span, type: NUMBER };
}

/** `raw(space)`: all that a window or region holds. */
function rawOfSpace(cx: Lowering, space: Expression, term: Term): Expression | undefined {
  const type = carrierType(space.type.kind === "space" && space.type.overText ? "text" : "bytes");
  if (cx.inFocus) return { kind: "apply", callee: "raw", args: [space], span: spanOf(term), type };
  cx.report("misplaced-space", term, "`raw` of a space stands only in a focus", {
    hint: "A space is finished last, so only a checksum can depend on it: `total <- sum(raw(file)) =|= u32be`.",
  });
  return undefined;
}

/** The item that takes the input of `slot`. A name from a spread has one only at the spread's ends. */
function measuredItem(cx: Lowering, slot: Slot, side: "isFirst" | "isLast", term: Term): Slot | undefined {
  if (!slot.within) return slot;
  if (slot.within[side]) return slot.within.slot;
  cx.report(
    "wrong-arguments",
    term,
    `\`${slot.variable.name}\` stands inside a spread, where it cannot be measured from here`,
    {
      hint: "Measure it in its own block, or put a marker, `start <- unit`, before or after the spread.",
    },
  );
  return undefined;
}

/** `sizeOf`, `offsetOf` and `raw`. */
export function lowerLayout(
  cx: Lowering,
  measure: Measure,
  terms: readonly Term[],
  term: Term,
): Expression | undefined {
  const { result: space } = cx.attempt(() => lowerValue(cx, terms[0] ?? term));
  if (measure === "raw" && terms.length === 1 && space.type.kind === "space")
    return rawOfSpace(cx, lowerValue(cx, terms[0] ?? term), term);
  const items = terms.map((each) => itemNamed(cx, measure, each));
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last) return undefined;
  const { carrier } = first.block;
  if (first.block !== last.block || first.slot.index > last.slot.index) {
    cx.report("wrong-arguments", term, `\`${measure}\` spans from an item to a later one of the same block`, {
      hint: "Name the earlier item first, and both from one block.",
    });
  } else if (carrier !== "text" && carrier !== "bytes") {
    const where = carrier ? `over ${describeCarriers(setOf(carrier))}` : "outside this recursive rule";
    cx.report("carrier-mismatch", term, `\`${measure}\` measures text or bytes, but this item is ${where}`, {
      hint: "Measure an item of a block over text or bytes, or use `length(x)`.",
    });
  } else {
    const from = measuredItem(cx, first.slot, "isFirst", term);
    const to = from && (measure === "offsetOf" ? from : measuredItem(cx, last.slot, "isLast", term));
    if (!from || !to) return undefined;
    const type = measure === "raw" ? carrierType(carrier) : NUMBER;
    const layout: Layout = {
      kind: "layout",
      measure,
      first: from.variable,
      last: to.variable,
      span: spanOf(term),
      type,
    };
    return from === to && isTarget(from.node) ? measureTarget(cx, measure, from, layout, term) : layout;
  }
  return undefined;
}

function itemNamed(cx: Lowering, measure: string, term: Term): { slot: Slot; block: BlockNames } | undefined {
  const { syntax, scope } = term;
  if (syntax.kind === "name") {
    const found = findSlot(scope, syntax.name, cx.inFocus);
    if (found) cx.findings.slots.get(found.slot)?.push(spanOf(term));
    const argument = scope.parameters.get(syntax.name);
    if (found || argument) return found ?? (argument && itemNamed(cx, measure, argument));
    // Lowering it as a value says why it cannot be seen from here.
    if (!cx.attempt(() => lowerValue(cx, term)).clean) return void lowerValue(cx, term);
  }
  cx.report(
    "wrong-arguments",
    term,
    `\`${measure}\` takes the name of a field or local, but is given ${quote(term)}`,
    {
      label: "not an item",
      hint:
        syntax.kind === "name" && syntax.name === "it"
          ? "For the whole block, name its first and its last item: `sizeOf(first, last)`."
          : "Name the item, `body: p`, and pass that name. For the length of a value, write `length(x)`.",
    },
  );
  return undefined;
}
