import { FAIL } from "../../../runtime/read/reader.ts";
import { ALL_BYTES, ALL_CHARS } from "../../core/char-set.ts";
import { evaluate } from "../../core/evaluate.ts";
import { symbolsOf } from "../../core/facts.ts";
import type { Matched, Node } from "../../core/nodes.ts";
import { allExpressionsOf, isConstant, partsOf } from "../../core/traverse.ts";
import { orFail } from "../subject.ts";
import { type Drawing, isHopeless, isSparing, retrying, type Want } from "./context.ts";
import { draw, inTurn } from "./node.ts";
import { drawChar, drawString } from "./scalars.ts";

type Spelled = string | typeof FAIL;

const asText = (data: unknown): Spelled =>
  data instanceof Uint8Array
    ? Array.from(data, (byte) => String.fromCharCode(byte)).join("")
    : (data as Spelled);

const joined = (parts: readonly Spelled[]): Spelled => (parts.includes(FAIL) ? FAIL : parts.join(""));

const computes = (node: Node): boolean => !allExpressionsOf(node).every(isConstant);

/** What `node` writes for one of its values. */
function written(node: Node, drawing: Drawing): Spelled {
  const value = draw(node, drawing);
  const codec = drawing.subject.codecOf(node);
  return value === FAIL || !codec ? FAIL : asText(orFail(() => codec.format(value)));
}

/** Input for `node` in any of its spellings, and not only in the one that is written. A byte is a character. */
export function spell(node: Node, drawing: Drawing): Spelled {
  const { dice, subject } = drawing;
  const carrier = subject.facts.carrierOf(node);
  const inner = (part: Node | undefined): Spelled => (part ? spell(part, drawing) : "");
  drawing.fuel--;
  if (isHopeless(drawing)) return FAIL;
  switch (node.kind) {
    case "literal":
      return String.fromCodePoint(...symbolsOf(node, carrier));
    case "char":
      return drawChar(node.set, drawing);
    case "look":
    case "check":
      return "";
    case "rest":
      return drawString(drawing, undefined, carrier === "text" ? ALL_CHARS : ALL_BYTES);
    case "choice":
      return inTurn(node.alternatives, drawing, inner) as Spelled;
    case "block":
      return subject.once(computes, node) && subject.codecOf(node)
        ? written(node, drawing)
        : joined(partsOf(node).map(inner));
    case "repeat": {
      const count = node.count && evaluate(node.count, drawing.values);
      if (typeof count === "symbol" || Number(count) > 1e5) return FAIL;
      const parts: Spelled[] = [];
      while (
        node.count
          ? parts.length < Number(count)
          : parts.length < node.min || dice.chance(isSparing(drawing) ? 0 : 60)
      )
        parts.push(joined([parts.length > 0 ? inner(node.separator) : "", inner(node.item)]));
      return joined([...parts, inner(node.stop)]);
    }
    case "focus":
    case "matched":
      return inner(node.body);
    case "call": {
      if (node.args.length > 0) return written(node, drawing);
      drawing.depth++;
      const text = inner(subject.facts.callee(node).body);
      drawing.depth--;
      return text;
    }
    default:
      return written(node, drawing);
  }
}

export function drawMatched(node: Matched, drawing: Drawing, { wish }: Want): unknown {
  const { subject } = drawing;
  const fits = (value: unknown): boolean => orFail(() => subject.codecOf(node)?.format(value)) !== FAIL;
  if (wish !== undefined && fits(wish)) return wish;
  return retrying(drawing, 6, () => {
    const text = spell(node.body, drawing);
    if (text === FAIL) return FAIL;
    const value = node.as === "bytes" ? Uint8Array.from(text, (char) => char.charCodeAt(0)) : text;
    return fits(value) ? value : FAIL;
  });
}
