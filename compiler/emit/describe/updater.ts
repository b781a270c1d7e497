import type { Node } from "../../core/nodes.ts";
import { quote } from "../code.ts";
import { leewayFields } from "../leeway.ts";
import type { Unit } from "../unit.ts";
import { printFields } from "./fields.ts";
import { ruleOutline } from "./node.ts";

/** An outline does not verify a focus on a later item of an outer block, nor add up what the limits count. */
function needsParsing({ program: { facts, verification } }: Unit): (node: Node) => boolean {
  return facts.reaching(
    (node) =>
      node.kind === "at" ||
      (node.kind === "repeat" && !!node.count && facts.leastSize(node.item) === 0) ||
      (node.kind === "focus" && verification.claims.has(node)) ||
      (node.kind === "block" && node.items.some((item) => verification.claims.has(item))),
  );
}

/** What the codec of the rule `key` needs for `update`. Nothing else names it, so bundlers drop it with the codec. */
export function updaterOf(unit: Unit, key: string): string {
  const { body, carrier } = unit.rule(key);
  const { named, roundings } = leewayFields(unit, body);
  return printFields({
    carrier: quote(carrier),
    outline: ruleOutline(unit, key),
    named,
    roundings,
    parsesFirst: unit.once(needsParsing)(body),
  });
}
