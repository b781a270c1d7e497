import { planStream } from "../../analyse/stream/plan.ts";
import type { Node } from "../../core/nodes.ts";
import { printData } from "../code.ts";
import { PURE, type Unit } from "../unit.ts";
import { frameReader, frameWriter } from "./frames.ts";
import { construct, printFields } from "./print.ts";
import { rootOutline } from "./rules.ts";

/** What the declarations of an export have to offer to its streams, as code. */
export interface Streamed {
  readonly name: string;
  readonly rule: string;
  readonly typeName: string;
  readonly parser: string;
  /** Absent where the output is proved to read back. */
  readonly reread: string | undefined;
}

interface Typed {
  readonly type: string;
  readonly code: string;
}

const streamedLists = (): Set<Node> => new Set();

/** The parts of such a list are always read by generated code. */
export const isStreamed = (list: Node, unit: Unit): boolean => unit.once(streamedLists).has(list);

/** `codec` with `parseStream` and `formatStream`, if its rule can stream. */
export function withStreams(unit: Unit, streamed: Streamed, codec: Typed): Typed {
  const { name, rule: key, typeName, parser, reread } = streamed;
  const plan = planStream(unit.program, key);
  if ("reason" in plan) return codec;
  const rule = unit.rule(key);
  for (const list of plan.lists) unit.once(streamedLists).add(list);
  const fields = printFields({
    parser,
    outline: rootOutline(unit, key),
    paths: printData(plan.paths),
    read: frameReader(unit, plan, rule, name),
    write: frameWriter(unit, plan, rule, name, !!reread),
    needsCount: plan.counted.size === plan.lists.size,
    needsFirstItem: plan.needsFirstItem,
    reread,
  });
  const paths = plan.paths.map((path) => printData(path.map(String))).join(" | ");
  const methods = rule.carrier === "text" ? "TextStreams" : "ByteStreams";
  return {
    type: `${codec.type} & rt.${methods}<${typeName}, ${paths}>`,
    code: `${PURE} ${construct("withStreams", codec.code, fields)}`,
  };
}
