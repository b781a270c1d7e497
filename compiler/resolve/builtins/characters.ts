import { ALL_BYTES, ALL_CHARS, type CharSet, charsOf, isSubset, subtract } from "../../core/char-set.ts";
import type { Carrier, Char, Node } from "../../core/nodes.ts";
import { spell } from "../../diagnostics/wording.ts";
import { parseClass } from "../../syntax/char-class.ts";
import type { SyntaxOf } from "../../syntax/tree.ts";
import { CHAR, STRING, UNIT } from "../../types/table.ts";
import { STREAMS } from "../carrier-set.ts";
import type { Lowering } from "../lowering.ts";
import { serves } from "../misuse.ts";
import { choiceNode, literalNode, sequenceNode, unitNode } from "../nodes.ts";
import { spanOf, type Term } from "../scope.ts";
import { constant, lowerConstantString } from "../values.ts";
import type { BuiltinCall, CodecBuiltins } from "./builtin.ts";

export function characterCodecs(): CodecBuiltins {
  return {
    oneOf: { carriers: STREAMS, lower: (call) => lowerListed(call, "oneOf") },
    noneOf: { carriers: STREAMS, lower: (call) => lowerListed(call, "noneOf") },
    anyChar: {
      carriers: STREAMS,
      lower: ({ term, carrier }) =>
        charNode(term, everything(carrier), carrier === "bytes" ? "any byte" : "any character"),
    },
    caseless: { carriers: STREAMS, lower: lowerCaseless },
  };
}

function everything(carrier: Carrier): CharSet {
  return carrier === "bytes" ? ALL_BYTES : ALL_CHARS;
}

function charNode(term: Term, set: CharSet, label: string): Char {
  return { kind: "char", set, label, span: spanOf(term), type: CHAR };
}

export function lowerClass(cx: Lowering, term: Term<SyntaxOf<"class">>, carrier: Carrier): Node {
  if (!serves(cx, term, STREAMS, carrier)) return cx.invalidNode(term);
  const { source, flags } = term.syntax;
  const set = parseClass(source, flags, carrier === "bytes");
  if (typeof set === "string") cx.report("invalid-class", term, set);
  else if (set.length === 0) {
    cx.report("invalid-class", term, `this class matches no ${carrier === "bytes" ? "byte" : "character"}`, {
      hint:
        carrier === "bytes"
          ? "Over bytes a class is one byte, 0 to 255. Decode first: `p via utf8 via q`."
          : "For a codec that never matches, write `fail`.",
    });
  } else {
    const isPattern = carrier === "text" && !flags.includes("i") && isUnicodePattern(source);
    return { ...charNode(term, set, `/${source}/${flags}`), ...(isPattern && { pattern: source }) };
  }
  return cx.invalidNode(term);
}

/** Classes may escape any punctuation, which the `u` flag does not allow. */
function isUnicodePattern(source: string): boolean {
  try {
    return new RegExp(source, "u").unicode;
  } catch {
    return false;
  }
}

function lowerListed({ cx, term, carrier, arg }: BuiltinCall, name: "oneOf" | "noneOf"): Node | undefined {
  const chars = lowerConstantString(cx, arg(0), `the argument of \`${name}\``);
  if (chars === undefined) return undefined;
  const listed = charsOf(chars);
  if (!isSubset(listed, everything(carrier))) {
    cx.report(
      "invalid-class",
      arg(0),
      `over bytes a class is one byte, but ${spell(chars)} has a character above 255`,
      {
        hint: 'Write such characters as literals, `"α" | "β"`, or decode first: `p via utf8 via q`.',
      },
    );
    return undefined;
  }
  const set = name === "oneOf" ? listed : subtract(everything(carrier), listed);
  if (set.length > 0) return charNode(term, set, `${name}(${spell(chars)})`);
  cx.report("invalid-class", term, "this class matches no character", {
    hint: "For a codec that never matches, write `fail`.",
  });
  return undefined;
}

function lowerCaseless({ cx, term, span, carrier, arg }: BuiltinCall): Node | undefined {
  const text = lowerConstantString(cx, arg(0), "the argument of `caseless`");
  if (!text) return text === undefined ? undefined : unitNode(span);
  const label = spell(text);
  const parts = Array.from(text, (char) => {
    const cases = [...new Set([char, char.toLowerCase(), char.toUpperCase()])].filter(
      (each) => [...each].length === 1,
    );
    if (carrier === "text" || char < "\x80") return charNode(term, charsOf(cases.join("")), label);
    return choiceNode(
      cx,
      cases.map((each) => literalNode(cx, term, each, carrier)),
      span,
    );
  });
  // Over bytes, `matched` gives one character for each byte of the UTF-8.
  const written =
    carrier === "text"
      ? text
      : Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
  const body: Node = {
    kind: "matched",
    as: "string",
    body: sequenceNode(cx, parts, span),
    span,
    type: STRING,
  };
  return { kind: "focus", value: constant(written, span), body, span, type: UNIT };
}
