import type { Node } from "../../core/nodes.ts";
import { expressionsOf, subexpressionsOf } from "../../core/traverse.ts";
import { quote } from "../code.ts";
import { leewayCode } from "../leeway.ts";
import { PURE, type Unit } from "../unit.ts";
import { engineFields } from "./engine.ts";
import { construct, type Fields, printFields } from "./print.ts";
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

function descriptionOf(unit: Unit, key: string): Fields {
  const { body, carrier } = unit.rule(key);
  return {
    carrier: quote(carrier),
    outline: rootOutline(unit, key),
    parsesFirst: unit.once(needsParsing)(body),
  };
}

/** What the codec of the rule `key` needs for `update`. Nothing else names it, so bundlers drop it with the codec. */
function updaterOf(unit: Unit, key: string): string | undefined {
  const { body } = unit.rule(key);
  return printFields({
    ...descriptionOf(unit, key),
    leeway: leewayCode(unit, body),
    ...engineFields(body, unit),
  });
}

/** The type and the code of an export's codec object. */
export function codecEntry(
  unit: Unit,
  entry: Streamed & { format: string; input: string; output: string },
): { type: string; code: string } {
  const { rule, typeName, parser, format, input, output } = entry;
  // The inspector only reads.
  if (unit.program.noteOutline)
    return { type: "unknown", code: printFields({ parser, ...descriptionOf(unit, rule) }) as string };
  const isBare = unit.without.has("update");
  const codec = {
    type: `rt.${isBare ? "BareCodec" : "Codec"}<${typeName}, ${input}, ${output}>`,
    code: `${PURE} ${construct(isBare ? "bareCodec" : "codec", parser, format, !isBare && updaterOf(unit, rule))}`,
  };
  return unit.without.has("streams") ? codec : withStreams(unit, entry, codec);
}
