import {
  ALL_BYTES,
  ALL_CHARS,
  type CharSet,
  isSubset,
  NO_CHARS,
  overlaps,
  subtract,
  unite,
} from "../../core/char-set.ts";
import type { Facts } from "../../core/facts.ts";
import type { Char, Node, Repeat } from "../../core/nodes.ts";
import type { Span } from "../../core/span.ts";
import { isConstant } from "../../core/traverse.ts";
import { Body } from "../body.ts";
import { ASTRAL, charTest, SURROGATES, UNITS, unitsOf } from "../char-tests.ts";
import { all, constantCase, not, stringLiteral, textOf } from "../code.ts";
import { declareFunction } from "../declarations.ts";
import { inputType } from "../places.ts";
import { PURE } from "../unit.ts";
import { type Reading, unitAt } from "./context.ts";

/** The characters that a repetition takes just as they stand, and so can scan in a loop of their own. */
export interface Run {
  readonly set: CharSet;
  readonly written: Char | undefined;
  readonly name: string | undefined;
  readonly span: Span;
  /** What else an item can be, if anything. */
  readonly others: Node | undefined;
}

function bareSet(node: Node, keepsValue: boolean): CharSet | undefined {
  if (node.kind === "char") return node.set;
  if (keepsValue) return undefined;
  if (node.kind === "focus" && isConstant(node.value)) return bareSet(node.body, false);
  const [unit = 0x80, ...more] = node.kind === "literal" ? node.units : [];
  return unit < 0x80 && more.length === 0 ? [[unit, unit]] : undefined;
}

const isWhite = (set: CharSet): boolean => isSubset(set, [[0, 0x20]]);

export function runOf(node: Repeat, keepsValue: boolean, facts: Facts): Run | undefined {
  if (node.count || node.separator || node.state || (keepsValue && node.collect !== "string"))
    return undefined;
  const { item, stop } = node;
  const shadow = (earlier: Node): CharSet =>
    facts.first(earlier).open ? ALL_CHARS : facts.first(earlier).set;
  let taken = stop ? shadow(stop) : NO_CHARS;
  const sets: CharSet[] = [];
  const left: Node[] = [];
  for (const alternative of item.kind === "choice" ? item.alternatives : [item]) {
    const set = bareSet(alternative, keepsValue);
    if (set) sets.push(subtract(set, taken));
    else taken = unite(taken, shadow(alternative));
    if (!set || overlaps(set, taken)) left.push(alternative);
  }
  const written = item.kind === "char" && !stop ? item : undefined;
  const set = written?.set ?? unite(...sets);
  if (set.length === 0) return undefined;
  const others: Node | undefined =
    left.length > 1 && item.kind === "choice"
      ? { ...item, alternatives: left, writeOrder: [...left.keys()] }
      : left[0];
  return {
    set,
    written,
    name: item.inlined ?? node.inlined ?? (written && isWhite(set) ? "white space" : undefined),
    span: node.span,
    others: others && facts.adopt(others, facts.carrierOf(node)),
  };
}

/** The end of a run that no more characters can end is searched for. */
const FEW_STOPS = 6;

/** A guess: delimiters end more runs than line ends do, and those more than quotes and the rest. */
const rarity = (char: number): number => (char === 0x0a ? 1 : /[\r\0"'\\]/.test(textOf([char])) ? 2 : 0);

/** Moves `pos` over the characters of `run`, by a function that all runs of that set share. */
export function scan(run: Run, context: Reading): void {
  const { unit, body, carrier, input, limit, owner } = context;
  if (isSubset(carrier === "text" ? ALL_CHARS : unitsOf(carrier), run.set)) {
    body.add(`pos = ${limit};`);
    return;
  }
  const stops = subtract(ALL_CHARS, run.set);
  const count = stops.reduce((sum, [low, high]) => sum + high - low + 1, 0);
  if (carrier === "text" && count <= FEW_STOPS && isSubset(stops, ALL_BYTES)) {
    const chars = stops.flatMap(([low, high]) =>
      Array.from({ length: high - low + 1 }, (_, index) => low + index),
    );
    const sorted = stringLiteral(textOf(chars.sort((a, b) => rarity(a) - rarity(b))));
    const table = (): string =>
      unit.constant(`STOPS_OF_${constantCase(run.name ?? owner)}`, `${PURE} rt.stopsOf(${sorted})`);
    const call = count === 1 ? `rt.scanToChar(r, pos, ${sorted})` : `rt.scanTo(r, pos, ${table()})`;
    // An empty cell is not worth a search.
    const isEmpty =
      context.next && count > 1
        ? charTest(
            unit,
            context.next.code,
            [[chars[0] as number, chars[0] as number]],
            context.next.set,
            context.next.mayEnd,
          )
        : "false";
    body.when(not(isEmpty), () => [`pos = ${call};`]);
    return;
  }
  const label = run.written?.label ?? "";
  const name = unit.request(
    "scan",
    `${carrier} ${run.set}`,
    /^[a-z ]+$/i.test(label) ? label : (run.name ?? owner),
    (own) => {
      const inner = new Body(["input", "pos", "limit"]);
      scanInPlace(run, { ...context, body: inner, input: "input", limit: "limit" });
      inner.add("return pos;");
      const given = [
        { name: "input", type: inputType(carrier) },
        { name: "pos", type: "number" },
        { name: "limit", type: "number" },
      ];
      return declareFunction(own, given, "number", inner, run);
    },
  );
  body.add(`pos = ${name}(${input}, pos, ${limit});`);
}

function scanInPlace({ set, written }: Run, context: Reading): void {
  const { unit, body, carrier, input, limit } = context;
  const pairs = unite(SURROGATES, ASTRAL);
  const label = carrier === "text" ? written : undefined;
  if (carrier !== "text" || isSubset(pairs, set) || !overlaps(pairs, set)) {
    body.block(`for (; pos < ${limit}; pos++)`, () => {
      const code = body.constant("code", unitAt(context));
      body.when(not(charTest(unit, code, set, unitsOf(carrier), false, label)), () => ["break;"]);
    });
  } else {
    body.block(`for (; pos < ${limit}; pos++)`, () => {
      const code = body.constant("code", unitAt(context));
      const plain = subtract(UNITS, SURROGATES);
      const isPlain = charTest(unit, code, plain, UNITS);
      const many = set.length > 12;
      body.when(
        many
          ? all([isPlain, charTest(unit, code, set, plain, false, label)])
          : charTest(unit, code, subtract(set, SURROGATES), UNITS),
        () => ["continue;"],
      );
      body.when(isPlain, () => ["break;"]);
      const point = body.constant("point", `rt.pointAt(${input}, pos, ${limit})`);
      body.when(not(charTest(unit, point, set, pairs, false, label)), () => ["break;"]);
      body.add(`if (${point} > 0xffff) pos++;`);
    });
  }
}
