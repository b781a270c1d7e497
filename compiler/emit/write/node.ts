import type { Node } from "../../core/nodes.ts";
import { not } from "../code.ts";
import { printOperand } from "../expressions.ts";
import { NOTHING } from "../values.ts";
import { writeBlock } from "./block.ts";
import { writeChain } from "./chain.ts";
import { writeChoice } from "./choice.ts";
import { expectThat, protestIf, scopeOf, type Writing } from "./context.ts";
import { writeFocus } from "./focus.ts";
import { writeCall } from "./functions.ts";
import { writeGuards } from "./guards.ts";
import { writeLaidOut } from "./layout.ts";
import { writeMatch } from "./match.ts";
import {
  writeBits,
  writeElement,
  writeNumber,
  writePadding,
  writeShifted,
  writeVarint,
} from "./primitives.ts";
import { writeRepeat } from "./repeat.ts";
import { writeApart } from "./sharing.ts";
import { writeAt } from "./targets.ts";
import { writeChar, writeLiteral, writeMatched, writeRest } from "./text.ts";
import { type Given, isConstant } from "./values.ts";
import { writeVia } from "./via.ts";
import { writeBitFields, writeSized, writeSpace } from "./windows.ts";

/** Emits the validation and writing of `value` by `node`, and the guards that the analysis asks for. */
export function write(node: Node, value: Given, context: Writing): void {
  if (context.instead?.(node, value, context)) return;
  const checked = unlessUnit(node, value, context);
  if (!writeApart(node, checked, context)) writeHere(node, checked, context);
}

function unlessUnit(node: Node, value: Given, context: Writing): Given {
  if (node.type.kind !== "unit") return value;
  expectThat(context, isConstant(value, undefined), value, "undefined");
  return NOTHING;
}

/** As `write`, but never by a function of its own. */
export function writeHere(node: Node, value: Given, outer: Writing): void {
  const context = { ...outer, owner: node.inlined ?? outer.owner };
  const checked = unlessUnit(node, value, context);
  writeGuarded(node, context, () => writeKind(node, checked, context));
}

/** For a node whose own writing is done by `emit`. */
export function writeGuarded(node: Node, context: Writing, emit: () => void): void {
  const start = context.body.constant("start", "pos");
  emit();
  writeGuards(node, start, context);
}

function writeKind(node: Node, value: Given, context: Writing): unknown {
  switch (node.kind) {
    case "literal":
      return writeLiteral(node, context);
    case "char":
      return writeChar(node, value, context);
    case "number":
      return writeNumber(node, value, context);
    case "varint":
      return writeVarint(node, value, context);
    case "bits":
      return writeBits(node, value, context);
    case "bitFields":
      return writeBitFields(node, value, context);
    case "element":
      return writeElement(node, value, context);
    case "rest":
      return writeRest(value, context);
    case "padding":
      return writePadding(node, context);
    case "block":
      return (
        writeShifted(node, value, context) || (node.layout ? writeLaidOut : writeBlock)(node, value, context)
      );
    case "choice":
      return writeChoice(node, value, context);
    case "match":
      return writeMatch(node, value, context);
    case "repeat":
      return writeRepeat(node, value, context);
    case "chain":
      return writeChain(node, value, context);
    case "window":
      return writeSized(node, value, context);
    case "space":
      return writeSpace(node, value, context);
    case "fromEnd":
      return write(node.body, value, context);
    case "at":
      return writeAt(node, value, context);
    case "look":
      return protestIf(context, `${node.mistake !== undefined}`, node.mistake ?? "");
    case "matched":
      return writeMatched(node, value, context);
    case "focus":
      return writeFocus(node, context);
    case "check":
      if (context.unit.program.plan.unchecked.has(node)) return undefined;
      return protestIf(context, not(printOperand(node.condition, "boolean", scopeOf(context))), node.message);
    case "via":
      return writeVia(node, value, context);
    case "call":
      return writeCall(node, value, context);
  }
}
