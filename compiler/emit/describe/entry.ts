import type { Node } from "../../core/nodes.ts";
import { expressionsOf, subexpressionsOf } from "../../core/traverse.ts";
import { quote } from "../code.ts";
import { leewayCode } from "../leeway.ts";
import { PURE, type Unit } from "../unit.ts";
import { engineFields } from "./engine.ts";
import { construct, printFields } from "./print.ts";
import { rootOutline } from "./rules.ts";
import { type Streamed, withStreams } from "./streams.ts";

/** A description does not add up what the limits count, nor verify a checksum that covers itself. */
const needsParsing = ({ program: { facts, plan } }: Unit): ((node: Node) => boolean) =>
  facts.reaching(
    (node) =>
      node.kind === "at" ||
      expressionsOf(node)
        .flatMap(subexpressionsOf)
        .some((each) => plan.selfCovers.has(each)) ||
      (node.kind === "repeat" && !!node.count && facts.leastSize(node.item) === 0),
  );

/** What the codec of the rule `key` needs for `update`. Nothing else names it, so bundlers drop it with the codec. */
function updaterOf(unit: Unit, key: string): string | undefined {
  const { body, carrier } = unit.rule(key);
  return printFields({
    carrier: quote(carrier),
    outline: rootOutline(unit, key),
    leeway: leewayCode(unit, body),
    ...engineFields(body, unit),
    parsesFirst: unit.once(needsParsing)(body),
  });
}

/** The type and the code of an export's codec object. */
export function codecEntry(
  unit: Unit,
  entry: Streamed & { format: string; input: string; output: string },
): { type: string; code: string } {
  const { rule, typeName, parser, format, input, output } = entry;
  const isBare = unit.without.has("update");
  const codec = {
    type: `rt.${isBare ? "BareCodec" : "Codec"}<${typeName}, ${input}, ${output}>`,
    code: `${PURE} ${construct(isBare ? "bareCodec" : "codec", parser, format, !isBare && updaterOf(unit, rule))}`,
  };
  return unit.without.has("streams") ? codec : withStreams(unit, entry, codec);
}
