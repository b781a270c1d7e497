import type { Node } from "../../core/nodes.ts";
import type { Type } from "../../core/types.ts";
import { not, stringLiteral } from "../code.ts";
import { printOperand } from "../expressions.ts";
import { NOTHING, type Value } from "../values.ts";
import { readAnyOrder } from "./any-order.ts";
import { readBlock } from "./block.ts";
import { readChain } from "./chain.ts";
import { readChoice } from "./choice.ts";
import { here, type Reading, type Role, scopeOf } from "./context.ts";
import { failIf, passOn } from "./failing.ts";
import { isStatic, readAtOffsets, startsRun } from "./fixed.ts";
import { type Called, callOfNode, callOfRule, isTailCall, readThrough, standsAlone } from "./functions.ts";
import { readLook } from "./look.ts";
import { readMatch } from "./match.ts";
import { isFiller, neverMatches } from "./openings.ts";
import {
  callOfVarint,
  readBits,
  readChar,
  readElement,
  readLiteral,
  readNumber,
  readPadding,
  readRest,
} from "./primitives.ts";
import { readRepeat } from "./repeat.ts";
import { readFocus } from "./scope.ts";
import { isShared, isTraced, weightOf } from "./sharing.ts";
import { codeAs } from "./typing.ts";
import { callOfVia, readVia } from "./via.ts";
import { callOfWindow, readBitFields, readFilledWindow, readMatched, readSpace } from "./windows.ts";

/** Where a value goes. Each alternative of a choice puts its own there. */
export interface Destination {
  readonly type: Type;
  readonly isWanted: boolean;
  /** `put` returns from a function of this role. */
  readonly returns?: Role;
  put(value: Value): void;
}

/** From this weight on, an alternative or an item gets a function. */
const UNWIELDY = 30;

/** Reading that one call does all of. `isWhole` says that this is the function of `node` itself. */
function callOf(node: Node, context: Reading, isWanted: boolean, isWhole: boolean): Called | undefined {
  const { unit } = context;
  const isInPlace =
    context.offset !== undefined || context.filling || (context.hasRoom && isStatic(node, unit));
  if (isInPlace) return undefined;
  // A slice is worth more to the conversion around it than a call would save.
  const givesSlice = isWanted && node.kind === "matched";
  // In a function of its own, a failure is a `return`, which takes one line.
  const isUnwieldy =
    typeof context.exit === "function" && weightOf(node, unit) >= UNWIELDY && !context.hasRoom;
  const isOwn = !isWhole && !givesSlice && !context.instead && (!context.trace || isTraced(node, unit));
  if (isOwn && (isUnwieldy || isShared(node, unit)) && standsAlone(node, context))
    return callOfNode(node, context, isWanted);
  if (node.kind === "call") return callOfRule(node, context, isWanted);
  if (node.kind === "varint") return callOfVarint(node, context);
  return node.kind === "via" ? callOfVia(node, context) : callOfWindow(node, context);
}

const hushed = (node: Node, context: Reading): Reading =>
  !context.isHushed && context.trace && isFiller(node, context.unit)
    ? { ...context, isHushed: true }
    : context;

/** Emits the reading of `node`. Unless its value is `wanted`, it builds as little of it as it can. */
export function read(node: Node, context: Reading, wanted: boolean): Value {
  const isWanted = wanted && node.type.kind !== "unit";
  const value =
    context.instead?.(node, context) ??
    readOwn(node, hushed(node, context), isWanted, callOf(node, context, isWanted, false));
  return (isWanted && value) || NOTHING;
}

function readOwn(
  node: Node,
  context: Reading,
  isWanted: boolean,
  call: Called | undefined,
): Value | undefined {
  if (call && neverMatches(node, context.unit)) {
    context.body.add(`${call.code};`, ...passOn(context));
    return undefined;
  }
  if (call) return readThrough(context, call);
  if (startsRun(node, context))
    return readAtOffsets(node, context, (inner) => readKind(node, inner, isWanted));
  return readKind(node, context, isWanted);
}

/** The same, with the value going to `destination`. */
export function readInto(node: Node, outer: Reading, destination: Destination, isWhole = false): void {
  const context = hushed(node, outer);
  const isWanted = destination.isWanted && node.type.kind !== "unit";
  const own = context.instead?.(node, context);
  const call = own ? undefined : callOf(node, context, isWanted, isWhole);
  if (call && isTailCall(call, context, destination)) context.body.add(`return ${call.code};`);
  else if (!own && !call && node.kind === "choice" && (isWanted || !destination.isWanted))
    readChoice(node, context, destination);
  else if (!own && !call && node.kind === "match" && (isWanted || !destination.isWanted))
    readMatch(node, context, destination);
  else {
    const value = own ?? readOwn(node, context, isWanted, call);
    destination.put((isWanted && value) || NOTHING);
  }
}

/** The value that `emit` puts into a variable. */
function throughVariable(
  node: Node,
  context: Reading,
  isWanted: boolean,
  emit: (destination: Destination) => void,
): Value {
  const { body, unit, hint } = context;
  const { type } = node;
  const code = isWanted ? body.variable(hint, undefined, unit.type(type, hint)) : undefined;
  emit({ type, isWanted, put: (value) => code && body.assign(code, codeAs(value, type, context)) });
  return code ? { code, type } : NOTHING;
}

export function readKind(node: Node, context: Reading, wanted: boolean): Value | undefined {
  switch (node.kind) {
    case "literal":
      return readLiteral(node, context);
    case "char":
      return readChar(node, context);
    case "number":
      return readNumber(node, context);
    case "bits":
      return readBits(node, context);
    case "bitFields":
      return readBitFields(node, context, wanted);
    case "element":
      return readElement(node, context);
    case "rest":
      return readRest(context);
    case "padding":
      return readPadding(node, context);
    case "block":
      return node.anyOrder ? readAnyOrder(node, context, wanted) : readBlock(node, context, wanted);
    case "choice":
      return throughVariable(node, context, wanted, (destination) => readChoice(node, context, destination));
    case "match":
      return throughVariable(node, context, wanted, (destination) => readMatch(node, context, destination));
    case "repeat":
      return readRepeat(node, context, wanted);
    case "chain":
      return readChain(node, context, wanted);
    case "window":
      return readFilledWindow(node, context, wanted);
    case "space":
      return readSpace(node, context);
    case "look":
      return readLook(node, context);
    case "matched":
      return readMatched(node, context);
    case "focus":
      return readFocus(node, context);
    case "check": {
      const fails = not(printOperand(node.condition, "boolean", scopeOf(context)));
      failIf(context, fails, "invalid", here(context), here(context), stringLiteral(node.message));
      return undefined;
    }
    case "via":
      return readVia(node, context);
    default:
      throw new Error(`a node of the kind ${node.kind} is read by a call`);
  }
}
