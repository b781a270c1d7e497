import { unionOf } from "../../analyse/shapes.ts";
import type { Chain, Node } from "../../core/nodes.ts";
import type { Type } from "../../core/types.ts";
import { all, not, typed } from "../code.ts";
import { recurs } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import { checkpoint, drops, refuseDropping } from "./alternatives.ts";
import { protestIf, refusal, type Writing } from "./context.ts";
import { closure } from "./functions.ts";
import { write } from "./node.ts";
import { oneOf, shapeTest } from "./shapes.ts";
import { fieldOf, type Given, held, isKind } from "./values.ts";

/** The type of the values that are links of the chain. */
function linkType({ link, postfix, side, type, operand, operator }: Chain): Type {
  if (link) return link.type;
  const [left, right] = side === "left" ? [type, operand.type] : [operand.type, type];
  const fields = Object.entries(
    postfix ? { operand: type, suffix: operator.type } : { left, op: operator.type, right },
  );
  return {
    kind: "record",
    fields: fields
      .filter(([, part]) => part.kind !== "unit")
      .map(([name, part]) => ({ name, type: part, optional: false })),
  };
}

const otherSuffixes = (node: Chain, { nodes }: Unit): Type[] =>
  nodes.flatMap((each) =>
    each.kind === "chain" && each.postfix && each !== node ? [each.operator.type] : [],
  );

/** Whether only writing an operator tells if it is this chain's. A suffix that recurs would be written again at each level. */
function isTried(node: Chain, unit: Unit): boolean {
  const { shapes } = unit.program;
  const { operator, postfix } = node;
  if (shapes.literalsOf(operator.type)) return false;
  return (
    !postfix ||
    (!unit.once(recurs)(operator) && shapes.overlap(operator.type, unionOf(otherSuffixes(node, unit))))
  );
}

/** The test for whether `record` is a link of this chain. */
function isLink(node: Chain, record: Given, start: string, context: Writing): string {
  const { operator, postfix } = node;
  const op = fieldOf(record, postfix ? "suffix" : "op");
  const literals = context.unit.program.shapes.literalsOf(operator.type);
  const has = (name: string): string =>
    record.fields ? `${record.fields.has(name)}` : `"${name}" in ${record.code}`;
  const shape = [isKind(record, "object"), ...(postfix ? ["operand"] : ["left", "right"]).map(has)];
  if (literals) return all([...shape, oneOf(op, literals)]);
  if (!isTried(node, context.unit))
    return all([
      ...shape,
      shapeTest(context.unit.program.shapes, operator.type, otherSuffixes(node, context.unit), op),
    ]);
  return all([
    ...shape,
    `${closure(operator, context, (own, value) => write(operator, value, own))}(w, ${start}, ${op.code}) >= 0`,
  ]);
}

/** Declares the function that gives a tree as a link of the chain, if it is one. */
function declareOpener(node: Chain, start: string, outer: Writing): string {
  const { body, unit } = outer;
  const [name, tree] = [body.name("asLink"), { code: body.name("tree") }];
  const open = (given: Given, context: Writing): void => {
    const record = held(body, given, "link");
    const isWhole = not(drops(linkType(node), [node.operand.type], tree, unit));
    body.when(all([isLink(node, record, start, { ...outer, hasRoom: false }), isWhole]), () => [
      `return ${record.code};`,
    ]);
    body.add(...context.fail());
  };
  const instead = (part: Node, value: Given, context: Writing): boolean => {
    if (part.kind === "element") open(value, context);
    return part.kind === "element";
  };
  const context: Writing = { ...outer, path: [], quiet: true, fail: () => ["return undefined;"], instead };
  body.block(
    `const ${name}${typed(": rt.Opener")} = (${tree.code}) =>`,
    () => (node.link ? write(node.link, tree, context) : open(tree, context)),
    "};",
  );
  return name;
}

export function writeChain(node: Chain, given: Given, outer: Writing): void {
  const { body, unit } = outer;
  const { operand, operator, postfix } = node;
  const { facts } = unit.program;
  const context = { ...outer, hasRoom: false };
  const value = held(body, given, "tree");
  const mark = checkpoint(operator, context);
  const args = `${value.code}, "${postfix ? "postfix" : node.side}", ${declareOpener(node, mark.start, context)}`;
  const parts = body.result("parts", `rt.unfold(w, ${args})`);
  if (isTried(node, unit)) mark.restore();
  protestIf(context, `!${parts}`, "the value holds itself");
  const index = body.name("index");
  const mayBeEmpty = facts.leastSize(operator) + (postfix ? 0 : facts.leastSize(operand)) === 0;
  const own: Writing = {
    ...context,
    path: [],
    quiet: false,
    isTrial: true,
    fail: (call) => [...(call ? [`${call};`] : []), ...refusal(context, "inChain", args, index)],
  };
  const start = body.variable("start", "pos");
  body.block(`for (let ${index} = 0; ${index} < ${parts}.length; ${index}++)`, () => {
    const part = { code: body.constant("item", `${parts}[${index}]`) };
    const writeOperand = (): void => {
      refuseDropping(operand.type, [linkType(node)], part, own);
      write(operand, part, own);
    };
    body.branches([
      [postfix ? `${index} === 0` : `${index} % 2 === 0`, writeOperand],
      ["true", () => write(operator, part, own)],
    ]);
    if (!mayBeEmpty) return;
    if (!postfix) body.when(`${index} % 2 === 1`, () => ["continue;"]);
    protestIf(own, `pos === ${start} && ${index} > 0`, "writes nothing, and so would not be read back");
    body.assign(start, "pos");
  });
}
