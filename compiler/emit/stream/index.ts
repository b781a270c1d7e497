import { planStream } from "../../analyse/stream/plan.ts";
import { printData } from "../code.ts";
import { wrapFields } from "../plain/context.ts";
import { PURE, type Unit } from "../unit.ts";
import { headReader } from "./read.ts";
import { frameWriter } from "./write.ts";

/** What the declarations of an export have to offer to its streams, as code. */
export interface Streamed {
  readonly name: string;
  readonly rule: string;
  readonly typeName: string;
  readonly carrier: string;
  /** Absent where the output is proved to read back. */
  readonly reread: string | undefined;
}

interface Typed {
  readonly type: string;
  readonly code: string;
}

/** The most units that a literal may compare beyond the place where it is noted to fail. */
const lookAheadOf = (unit: Unit): number =>
  unit.nodes.reduce((most, node) => (node.kind === "literal" ? Math.max(most, node.units.length) : most), 2);

/** `codec` with `parseStream` and `formatStream`, if its rule can stream. */
export function withStreams(unit: Unit, streamed: Streamed, codec: Typed): Typed {
  const { name, rule: key, typeName, carrier, reread } = streamed;
  const plan = planStream(unit.program, key);
  if ("reason" in plan) return codec;
  const rule = unit.rule(key);
  const fields = [
    `carrier: ${carrier}`,
    `paths: ${printData(plan.paths)}`,
    `lookAhead: ${unit.once(lookAheadOf)}`,
    `head: ${headReader(unit, plan, rule, name)}`,
    `write: ${frameWriter(unit, plan, rule, name)}`,
    ...(plan.counted.size === plan.lists.size ? ["needsCount: true"] : []),
    ...(plan.needsFirstItem ? ["needsFirstItem: true"] : []),
    ...(reread ? [`reread: ${reread}`] : []),
  ];
  const paths = plan.paths.map((path) => printData(path.map(String))).join(" | ");
  const methods = rule.carrier === "text" ? "TextStreams" : "ByteStreams";
  return {
    type: `${codec.type} & rt.${methods}<${typeName}, ${paths}>`,
    code: `${PURE} rt.withStreams(${codec.code}, ${wrapFields(fields)})`,
  };
}
