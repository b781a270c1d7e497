import { property } from "../../../runtime/equal.ts";
import { length as lengthOf } from "../../../runtime/functions.ts";
import { FAIL, isCount } from "../../../runtime/read/reader.ts";
import { categoryOf } from "../../analyse/shapes.ts";
import { ALL_CHARS, type CharSet, hasChar, isSubset } from "../../core/char-set.ts";
import { accepts, UNDECIDED } from "../../core/evaluate.ts";
import type { Call, Chain, Choice, Element, Match, Node } from "../../core/nodes.ts";
import type { FieldType, Primitive } from "../../core/types.ts";
import type { Subject } from "../subject.ts";
import { drawBlock } from "./block.ts";
import { conditionOf, drawCheck } from "./checks.ts";
import { type Drawing, goesOn, isHopeless, isSparing, valueFor, type Want } from "./context.ts";
import { drawRepeat, drawWindow } from "./measured.ts";
import {
  drawBits,
  drawBytes,
  drawChar,
  drawFloat,
  drawInteger,
  drawString,
  MAX_INTEGER,
  rounded,
} from "./scalars.ts";
import { drawMatched } from "./spelling.ts";
import { drawTyped } from "./typed.ts";
import { convert, drawVia } from "./via.ts";

const lowestFirst = (nodes: readonly Node[], subject: Subject): Node[] =>
  nodes.toSorted((a, b) => Math.sign(subject.heightOf(a) - subject.heightOf(b)) || 0);

/** Tries `nodes` from a random one on, until one gives something. */
export function inTurn(nodes: readonly Node[], drawing: Drawing, attempt: (node: Node) => unknown): unknown {
  const sorted = drawing.subject.once(lowestFirst, nodes);
  const first =
    isSparing(drawing) && (drawing.depth > 3 || drawing.fuel < -300) ? 0 : drawing.dice.below(sorted.length);
  for (const index of sorted.keys()) {
    const result = attempt(sorted[(first + index) % sorted.length] as Node);
    if (result !== FAIL) return result;
  }
  return FAIL;
}

function mayGive({ type }: Node, wish: unknown, { shapes }: Subject): boolean {
  const category = Array.isArray(wish) ? "array" : wish instanceof Uint8Array ? "Uint8Array" : typeof wish;
  const agrees = ({ name, type: field }: FieldType): boolean => {
    const part = property(wish, name) as Primitive;
    return part === undefined || (shapes.literalsOf(field)?.includes(part) ?? true);
  };
  return shapes.atomsOf(type).some((atom) => {
    if (atom.kind === "literal") return atom.value === wish;
    return categoryOf(atom) === category && (atom.kind !== "record" || atom.fields.every(agrees));
  });
}

function isAsked(node: Node, starts: CharSet, { facts }: Subject): boolean {
  const { set, open } = facts.first(node);
  return !open && set.length > 0 && isSubset(set, starts);
}

function drawChoice({ alternatives, type }: Choice, drawing: Drawing, want: Want): unknown {
  const [first] = alternatives;
  if (type.kind === "unit" && first) return first.kind === "look" ? draw(first, drawing) : undefined;
  const { wish } = want;
  const { starts, subject } = drawing;
  const fitting = starts && alternatives.find((part) => isAsked(part, starts, subject));
  drawing.starts = undefined;
  if (fitting) return draw(fitting, drawing, want);
  for (const part of wish === undefined ? [] : alternatives) {
    if (!mayGive(part, wish, drawing.subject)) continue;
    const value = draw(part, drawing, want);
    if (value === wish || (typeof wish === "object" && value !== FAIL)) return value;
  }
  return inTurn(alternatives, drawing, (part) => draw(part, drawing, { room: want.room }));
}

function drawMatch({ subject, arms }: Match, drawing: Drawing, want: Want): unknown {
  const value = valueFor(subject, drawing);
  const arm =
    value === UNDECIDED
      ? drawing.dice.pick(arms)
      : arms.find(({ patterns }) => patterns.some((pattern) => accepts(pattern, value)));
  return arm ? draw(arm.body, drawing, want) : FAIL;
}

/** What the bijection of a chain makes of one of its records. */
function linked(link: Node | undefined, record: unknown, drawing: Drawing): unknown {
  return link?.kind === "via" ? convert(link, linked(link.body, record, drawing), drawing) : record;
}

function drawChain({ operand, operator, side, postfix, link }: Chain, drawing: Drawing): unknown {
  let tree = draw(operand, drawing);
  while (tree !== FAIL && goesOn(drawing, 35)) {
    const op = draw(operator, drawing);
    const other = postfix ? undefined : draw(operand, drawing);
    if (op === FAIL || other === FAIL) return FAIL;
    const [left, right] = side === "left" ? [tree, other] : [other, tree];
    const middle = operator.type.kind === "unit" ? {} : { [postfix ? "suffix" : "op"]: op };
    tree = linked(link, postfix ? { operand: tree, ...middle } : { left, ...middle, right }, drawing);
  }
  return tree;
}

function drawElement({ scalar, type }: Element, drawing: Drawing, wish: unknown): unknown {
  if (scalar === "unknown") return wish ?? drawTyped(type, drawing);
  if (scalar === "integer")
    return Number.isSafeInteger(wish) ? wish : drawInteger(-MAX_INTEGER, MAX_INTEGER, drawing.dice);
  if (scalar === "bytes") return wish instanceof Uint8Array ? wish : drawBytes(drawing);
  return typeof wish === scalar ? wish : drawTyped({ kind: scalar }, drawing);
}

function drawRest(isText: boolean, drawing: Drawing, { wish, room }: Want): unknown {
  const isOfKind = isText ? typeof wish === "string" : wish instanceof Uint8Array;
  if (isOfKind && (room === undefined || lengthOf(wish) === room)) return wish;
  return isText ? drawString(drawing, room, ALL_CHARS) : drawBytes(drawing, room && Math.max(room, 0));
}

function drawCall(node: Call, drawing: Drawing, want: Want): unknown {
  const { parameters, body } = drawing.subject.facts.callee(node);
  const args = node.args.map((arg) => valueFor(arg, drawing));
  const values = new Map(parameters.map(({ variable }, index) => [variable, args[index]]));
  const inner: Drawing = { ...drawing, values, loose: new Set(), depth: drawing.depth + 1 };
  const value = draw(body, inner, want);
  drawing.fuel = inner.fuel;
  drawing.waste = inner.waste;
  drawing.starts = inner.starts;
  return value;
}

/** A value that `node` is likely to write. What its neighbours make of the output is not looked at. */
export function draw(node: Node, drawing: Drawing, want: Want = {}): unknown {
  const { dice, subject } = drawing;
  const wish = want.wish ?? (drawing.modest && node.type.kind === "number" ? 1 + dice.below(12) : undefined);
  drawing.fuel--;
  if (isHopeless(drawing)) return FAIL;
  if (drawing.starts && /^(literal|char|number|varint|bits|rest)$/.test(node.kind))
    drawing.starts = undefined;
  switch (node.kind) {
    case "char": {
      const isOne = typeof wish === "string" && lengthOf(wish) === 1;
      return isOne && hasChar(node.set, wish.codePointAt(0) ?? 0) ? wish : drawChar(node.set, drawing);
    }
    case "number": {
      const { size, encoding } = node.format;
      if (encoding === "float") return rounded(typeof wish === "number" ? wish : drawFloat(dice), size);
      return drawBits(8 * size, encoding === "signed", size === 8, wish, dice);
    }
    case "varint":
      return drawBits(node.name === "bigVarint" ? 64 : 53, false, node.name === "bigVarint", wish, dice);
    case "bits": {
      if (node.encoding === "boolean") return typeof wish === "boolean" ? wish : dice.chance(50);
      const width = valueFor(node.width, drawing) as number;
      if (!isCount(width) || (width > 53 && node.width.kind !== "constant")) return FAIL;
      return drawBits(width, node.encoding === "signed", width > 53, wish, dice);
    }
    case "element":
      return drawElement(node, drawing, wish);
    case "rest":
      return drawRest(subject.facts.carrierOf(node) === "text", drawing, want);
    case "block":
      return drawBlock(node, drawing, want);
    case "choice":
      return drawChoice(node, drawing, want);
    case "match":
      return drawMatch(node, drawing, want);
    case "repeat":
      return drawRepeat(node, drawing, want);
    case "chain":
      return drawChain(node, drawing);
    case "window":
      return drawWindow(node, drawing, want);
    case "bitFields":
    case "at":
    case "fromEnd":
      return draw(node.body, drawing, { wish });
    case "matched":
      return drawMatched(node, drawing, want);
    case "check":
    case "focus": {
      const condition = conditionOf(node);
      return condition && drawCheck(condition, drawing);
    }
    case "look":
      if (node.peeks && node.body) return draw(node.body, drawing, { wish });
      if (node.wanted && node.body && !subject.facts.first(node).open)
        drawing.starts = subject.facts.first(node).set;
      return undefined;
    case "space":
      return { length: want.room ?? 0 };
    case "via":
      return drawVia(node, drawing, { ...want, wish });
    case "call":
      return drawCall(node, drawing, want);
    default:
      return undefined;
  }
}
