import type { Node } from "../../core/nodes.ts";
import type { Expression } from "../../core/values.ts";
import { NUMBER } from "../../types/table.ts";
import { carrierType, describeCarriers, setOf } from "../carrier-set.ts";
import type { Lowering } from "../lowering.ts";
import { type BlockNames, findSlot, quote, type Slot, spanOf, type Term } from "../scope.ts";
import { lowerValue } from "../values.ts";

type Measure = "sizeOf" | "offsetOf" | "raw";

const TARGET_HINTS: Readonly<Record<Measure, string>> = {
  sizeOf: "Give the target a window, `at(offset, sized(size, p))`, and `size` is solved without a focus.",
  offsetOf: "That is the first argument of `at`. If it is a local without a focus, writing fills it in.",
  raw: "Read the target as bytes, `at(offset, bytes(size))`, or measure inside it: `at(offset, { body: p, … })`.",
};

const isTarget = (node: Node | undefined): boolean =>
  node?.kind === "at" || (node?.kind === "via" && isTarget(node.body));

/** An `at` takes no room where it stands, so its measures would be 0. Of plain bytes, the value has them. */
function measureTarget(
  cx: Lowering,
  measure: Measure,
  { node, variable, type }: Slot,
  term: Term,
): Expression | undefined {
  const span = spanOf(term);
  const isPlain = node?.kind === "at" && node.body.kind === "window" && node.body.body.kind === "rest";
  const value: Expression = { kind: "variable", variable, span, type };
  if (isPlain && measure === "raw") return value;
  if (isPlain && measure === "sizeOf")
    return { kind: "apply", callee: "length", args: [value], span, type: NUMBER };
  cx.report(
    "wrong-arguments",
    term,
    `\`${measure}\` cannot measure \`${variable.name}\`, which \`at\` reads elsewhere`,
    {
      hint: TARGET_HINTS[measure],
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
  } else if (first.slot === last.slot && isTarget(first.slot.node)) {
    return measureTarget(cx, measure, first.slot, term);
  } else {
    const type = measure === "raw" ? carrierType(carrier) : NUMBER;
    return {
      kind: "layout",
      measure,
      first: first.slot.variable,
      last: last.slot.variable,
      span: spanOf(term),
      type,
    };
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
