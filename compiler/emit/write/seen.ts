// What expressions get of a block's fields and locals: each as a reader will see it.
import { roundedFloats } from "../../analyse/round-trip/floats.ts";
import { spreadsUnion } from "../../analyse/write-plan.ts";
import type { Block, Node } from "../../core/nodes.ts";
import { spacesIn } from "../../core/solving/parts.ts";
import type { Variable } from "../../core/values.ts";
import { leewayCode } from "../leeway.ts";
import type { Unit } from "../unit.ts";
import { asRead } from "./as-read.ts";
import type { Writing } from "./context.ts";
import type { Part } from "./patterns.ts";
import { withRealType } from "./scope.ts";
import { shapeConstant } from "./shape-data.ts";
import type { Given } from "./values.ts";

const hasRoundedFloats = ({ nodes }: Unit): boolean => roundedFloats(nodes).size > 0;

/** The call that rounds the floats in `code`, a value of `node`, if `block` may compute with any. */
export function rounding(block: Block, node: Node, code: string, unit: Unit): string | undefined {
  const { roundTrip, shapes } = unit.program;
  if (!roundTrip.guards.has(block) || !unit.once(hasRoundedFloats)) return undefined;
  const leeway = shapes.partsOf(node.type).some(({ kind }) => kind === "number") && leewayCode(unit, node);
  return leeway ? `rt.rounded(${code}, ${leeway})` : undefined;
}

/** Lets expressions name `variable`, which has the value of `node`. It gives what is to be written. */
export function show(block: Block, variable: Variable, node: Node, part: Part, context: Writing): Part {
  const { body, unit, variables } = context;
  if (spacesIn(node.type, unit.program.grammar.types).length > 0) {
    variables.set(variable, part.value.code);
    return part;
  }
  const { seen, value } = asRead(variable, node.type, part.value, { ...context, path: part.path });
  const rounded = rounding(block, node, seen, unit);
  const spelled = unit.type(node.type, variable.name);
  variables.set(
    variable,
    rounded ? withRealType(body, body.constant(`${variable.name} rounded`, rounded, spelled)) : seen,
  );
  return { ...part, value };
}

/** A field that only some records of a spread have is none in the others, whatever the caller's value holds. */
export function withoutStrayFields(block: Block, value: Given, { body, unit }: Writing): Given {
  if (value.fields || !spreadsUnion(block, unit.program.grammar.types)) return value;
  const shape = shapeConstant(unit, block.type, () => false);
  return { code: body.constant("record", `rt.asRead(w, ${value.code}, ${shape})`, "unknown") };
}
