import type { Chain, Node } from "../../core/nodes.ts";
import type { Type } from "../../core/types.ts";
import { recordValue, type Value } from "../values.ts";
import { announce } from "./choice.ts";
import { checkpoint, onward, type Reading } from "./context.ts";
import { sealed } from "./failing.ts";
import { callOfNode, partName, readThrough } from "./functions.ts";
import { read } from "./node.ts";
import { guarded } from "./repeat.ts";
import { codeAs } from "./typing.ts";
import { convert } from "./via.ts";

/** A record of the chain, after its bijections. A refusal fails the whole chain, from `start` on. */
function linked(link: Node | undefined, record: Value, start: string, context: Reading): Value {
  if (link?.kind !== "via") return record;
  return convert(link, linked(link.body, record, start, context), { start, end: "pos" }, context);
}

export function readChain(node: Chain, outer: Reading, isAsked: boolean): Value {
  const { body, unit } = outer;
  const { facts } = unit.program;
  const { operand, operator, type, postfix } = node;
  const wanted = isAsked || !!node.link;
  const hasOp = operator.type.kind !== "unit";
  const mayStall = facts.leastSize(operator) + (postfix ? 0 : facts.leastSize(operand)) === 0;
  const readOperand = (context: Reading, hint: string): Value =>
    operand.kind === "call" || postfix
      ? read(operand, { ...context, hint }, wanted)
      : readThrough({ ...context, hint }, callOfNode(operand, context, wanted, partName(context, "operand")));
  const start = body.constant("start", "pos");
  const first = readOperand(outer, "first");
  const context = onward(outer, { hasBegun: false });
  const spelled = unit.type(type, outer.hint === "value" ? outer.owner : outer.hint);
  const tree: Value = {
    code: body.variable(outer.hint === "value" ? "tree" : outer.hint, codeAs(first, type, context), spelled),
    type,
  };
  const join = (left: Value, op: Value, right: Value): void => {
    const fields: [string, Value][] = postfix
      ? [
          ["operand", left],
          ["suffix", op],
        ]
      : [
          ["left", left],
          ["op", op],
          ["right", right],
        ];
    const record = recordValue(fields.filter((_, index) => hasOp || index !== 1));
    body.assign(tree.code, codeAs(linked(node.link, record, start, sealed(context)), type, context));
  };
  const pairType: Type = { kind: "tuple", items: [type, operator.type] };
  const pairs =
    wanted && node.side === "right" && !postfix
      ? body.constant("earlier", "[]", unit.type({ kind: "array", item: pairType }, "operands"))
      : undefined;
  const mark = checkpoint(context, node, "mark");
  const loop = (exit: () => string): void => {
    const inside = { ...(postfix ? sealed(context) : context), exit: () => [exit()] };
    const given = read(
      operator,
      guarded(operator, announce([operator], { ...inside, hint: postfix ? "suffix" : "op" }, true)),
      wanted,
    );
    const right = postfix ? given : readOperand(inside, "right");
    if (mayStall) body.when(`pos === ${mark.start}`, () => [exit()]);
    mark.advance();
    if (pairs) {
      body.add(`${pairs}.push([${tree.code}, ${codeAs(given, operator.type, context)}]);`);
      body.assign(tree.code, codeAs(right, type, context));
    } else if (wanted) join(tree, given, right);
  };
  body.labelled("loop", loop, "for (;;)");
  mark.restore();
  if (pairs) {
    const [left, op] = [body.name("left"), body.name("op")];
    body.block(`for (const [${hasOp ? `${left}, ${op}` : left}] of ${pairs}.reverse())`, () =>
      join({ code: left, type }, { code: op, type: operator.type }, tree),
    );
  }
  return tree;
}
