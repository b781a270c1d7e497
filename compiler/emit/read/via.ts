import { charsOf, hasChar, isSubset } from "../../core/char-set.ts";
import { byteSetOf } from "../../core/facts.ts";
import type { Bijection, Node, Via } from "../../core/nodes.ts";
import { bindingsOf, isPlainBlock } from "../../core/traverse.ts";
import { mayReadTwice } from "../../optimize/shared-calls.ts";
import { isEntries, isPair } from "../../optimize/simplify.ts";
import { as, isIdentifier, not, printData, quote, stringLiteral, typed } from "../code.ts";
import { carrierCode, conversionOf } from "../conversions.ts";
import { constantRange, recurs } from "../node-facts.ts";
import { PURE, type Unit } from "../unit.ts";
import type { Value } from "../values.ts";
import { type Bounds, convertCases } from "./cases.ts";
import { narrowed, peek, testNext } from "./choice.ts";
import { endOf, type Reading, scopeOf, startOf } from "./context.ts";
import {
  derived,
  expectUnless,
  failIf,
  hasFailed,
  passOn,
  sealed,
  traceArgument,
  within,
} from "./failing.ts";
import { type Called, localReader, partName, readerFor } from "./functions.ts";
import { read } from "./node.ts";
import { labelsOf } from "./openings.ts";
import { hasPaths, takesApart } from "./paths.ts";
import { sliceOf } from "./primitives.ts";
import { readRepeat } from "./repeat.ts";
import { callOfRow } from "./rows.ts";
import { anyEntriesSink, entriesSink } from "./sinks.ts";
import { held, NUMBER, STRING } from "./typing.ts";

const NUMERAL_CHARS = charsOf("0123456789+-.eE");

const readsOtherThanNumerals = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => {
    if (node.kind === "char") return !isSubset(node.set, NUMERAL_CHARS);
    return node.kind === "literal"
      ? node.units.some((unit) => !hasChar(NUMERAL_CHARS, unit))
      : node.kind === "rest" || node.kind === "via";
  });

/** Digits are converted in place, without the slice being made. */
function numeralIn(
  { bijection, body }: Via,
  { slice, code }: Value,
  general: string,
  context: Reading,
): string | undefined {
  if (!slice || bijection.kind !== "builtin" || bijection.inverted || context.carrier !== "text")
    return undefined;
  const { name } = bijection;
  if (name !== "decimal" && name !== "decimalInt" && name !== "decimalFloat") return undefined;
  const short = context.body.constant(
    "short",
    `rt.${name === "decimalFloat" ? "shortFloat" : "shortInteger"}(${context.input}, ${slice.start}, ${slice.end})`,
  );
  // Text of nothing but these characters is a float exactly if JavaScript takes it for one.
  const { facts } = context.unit.program;
  const isNumeral =
    name === "decimalFloat" &&
    body.kind === "matched" &&
    facts.leastSize(body) > 0 &&
    !context.unit.once(readsOtherThanNumerals)(body);
  // `decimal` has no sign, which also rules out -0.
  if (name === "decimal") return `${short} > 0 || Object.is(${short}, 0) ? ${short} : ${general}`;
  return `Number.isNaN(${short}) ? ${isNumeral ? `rt.fromNumeral(${code})` : general} : ${short}`;
}

const hasKeys = ({ nodes, program }: Unit): boolean =>
  nodes.some((node) => isEntries(node) && program.facts.carrierOf(node) === "bytes");

/** The same for bytes that become text. */
function textIn({ bijection }: Via, { slice }: Value, context: Reading): Value | undefined {
  if (!slice || bijection.kind !== "builtin" || bijection.inverted || context.carrier !== "bytes")
    return undefined;
  const { body, input } = context;
  const { name } = bijection;
  const stretch = `${input}, ${slice.start}, ${slice.end}`;
  if (name === "nulPadded")
    return sliceOf(context, slice.start, body.constant("end", `rt.beforeNul(${stretch})`));
  if (name === "latin1")
    return { code: body.constant(context.hint, `rt.fromUnits(${stretch})`), type: STRING };
  if (name !== "utf8" && name !== "ascii") return undefined;
  const code = body.constant(
    context.hint,
    name === "ascii"
      ? `rt.decodeAscii(${stretch})`
      : context.unit.once(hasKeys)
        ? `r.isAtKey ? rt.decodeKey(${stretch}) : rt.decodeUtf8(${stretch})`
        : `rt.decodeUtf8(${stretch})`,
  );
  failIf(
    context,
    `${code} === undefined`,
    "noText",
    slice.start,
    slice.end,
    quote(name === "utf8" ? "UTF-8" : "ASCII"),
  );
  return { code, type: STRING };
}

const readsTwice = ({ nodes, program }: Unit): boolean => mayReadTwice(nodes, program.facts, program.nesting);

function innerCarrier({ carrier, node }: Bijection & { kind: "codec" }, { unit }: Reading): string {
  if (!unit.once(recurs)(node) || !unit.once(readsTwice)) return carrierCode(carrier);
  return unit.constant(
    `REMEMBERING_${carrier.toUpperCase()}`,
    `${PURE} rt.remembering(${carrierCode(carrier)})`,
  );
}

/** Puts `input`, which the body of `node` has read, through the bijection. */
export function convert(node: Via, input: Value, bounds: Bounds, context: Reading): Value {
  const { body, unit, hint, next } = context;
  const { bijection, type } = node;
  const { start, end } = bounds;
  if (bijection.kind === "cases") return convertCases(node, bijection, input, bounds, context);
  const range = constantRange(node);
  if (range) {
    const value = held(input, NUMBER, context);
    const set = byteSetOf(node);
    const isOutside =
      next && !next.mayEnd && isSubset(next.set, set ?? [])
        ? "false"
        : `!(${value.code} >= ${range[0]} && ${value.code} <= ${range[1]})`;
    if (set) failIf(context, isOutside, "expected", start, stringLiteral(labelsOf(node, unit).join()));
    else
      failIf(
        context,
        isOutside,
        "invalidValue",
        start,
        end,
        value.code,
        quote(`is not between ${range[0]} and ${range[1]}`),
      );
    return value;
  }
  const text = textIn(node, input, context);
  if (text) return text;
  if (bijection.kind === "codec" && !bijection.inverted) {
    const inner = readerFor(bijection.node, context, bijection.carrier);
    const code = body.constant(
      hint,
      `rt.readInner(r, ${start}, ${end}, ${innerCarrier(bijection, context)}, ${inner.reader}, ${input.code}${traceArgument(context, bijection.node)})`,
    );
    body.when(hasFailed(code, inner.type, context), () => passOn(context));
    return { code, type: inner.type };
  }
  const isCheap = isIdentifier(input.code) || input.constant || input.slice;
  const raw = isCheap ? input : { ...input, code: body.constant("raw", input.code) };
  let call: string;
  let isTyped = false;
  if (bijection.kind === "codec") {
    const inner = localReader(bijection.node, "read", partName(context, "spelling"), context);
    call = `rt.spell(${carrierCode(bijection.carrier)}, ${inner}, ${unit.wholeWriter(bijection.node, context)}, ${raw.code}, r.budget)`;
  } else {
    const conversion = conversionOf(node, scopeOf(context));
    const general = conversion.reading(raw.code);
    if (general === raw.code) return raw;
    call = numeralIn(node, raw, general, context) ?? general;
    const plain = unit.program.shapes
      .atomsOf(type)
      .every(
        (atom) => /^(string|char|bigint|instance)$/.test(atom.kind) || (atom.kind === "number" && !atom.only),
      );
    isTyped = conversion.isTyped && plain && type.kind !== "brand" && type.kind !== "named";
  }
  const code = body.constant(
    hint,
    isTyped
      ? call
      : as(
          /^[\w.]+\(.*\)$/.test(call) && !call.includes(" ? ") ? call : `(${call})`,
          `${unit.type(type, hint)} | rt.Failure`,
        ),
  );
  failIf(context, hasFailed(code, type, context), "notConverted", start, end, raw.code);
  return { code, type };
}

/** A bijection that takes its value apart reads it by a function, which can run again to find a part. */
export function callOfVia(node: Via, context: Reading): Called | undefined {
  const { bijection } = node;
  const { unit } = context;
  if (!takesApart(node, unit)) return undefined;
  const { reader } = readerFor(node.body, context, "parts");
  if (bijection.kind === "extern")
    return {
      code: `rt.readExtern(r, pos, ${reader}, ${unit.extern(bijection.extern)}${traceArgument(context)})`,
      role: "read",
      type: bijection.extern.right,
    };
  if (bijection.kind !== "codec") {
    const { reading, locate } = conversionOf(node, scopeOf(context));
    const [cells, path] = [context.body.name("cells"), context.body.name("path")];
    const locating = locate ? `(${path}) => ${locate(path)}` : "undefined";
    const helper = `rt.readCells${typed(`<${unit.type(node.type, context.hint)}>`)}`;
    const code = `${helper}(r, pos, ${reader}, (${cells}) => ${reading(cells)}, ${locating}${traceArgument(context)})`;
    return { code, role: "read", type: node.type };
  }
  const inner = readerFor(bijection.node, context, bijection.carrier);
  const isRow =
    node.body.kind === "via" && "name" in node.body.bijection && node.body.bijection.name === "row";
  const carrier = isRow ? "rt.row" : innerCarrier(bijection, context);
  const code = `rt.readPlaced(r, pos, ${reader}, ${carrier}, ${inner.reader}${traceArgument(context, bijection.node)})`;
  const quick = isRow && callOfRow(node, context);
  if (!quick) return { code, role: "read", type: inner.type };
  return {
    code: context.trace ? `${context.trace.name} ? ${code} : ${quick}` : quick,
    role: "read",
    type: node.type,
  };
}

/** The context of the body, whose paths a `biCase` moves, and any other bijection makes meaningless. */
function inBody({ bijection, body }: Via, context: Reading): Reading {
  if (bijection.kind !== "cases" || context.trace?.isSealed) return sealed(context);
  const moves = bijection.cases.flatMap(({ left, right }) => {
    const places = new Map(bindingsOf(right));
    return bindingsOf(left)
      .map(([variable, from]) => [from, places.get(variable) ?? []] as const)
      .sort(([a], [b]) => b.length - a.length);
  });
  if (moves.length === 0) return sealed(context);
  if (moves.every(([from, to]) => printData(from) === printData(to))) return context;
  const [[from, to] = [[], []], ...others] = moves;
  if (others.length === 0 && from.length === 0) return { ...context, ...within(context, to.map(printData)) };
  if (!context.unit.once(hasPaths)(body) && !moves.some(([path]) => path.length === 0)) return context;
  return { ...context, trace: derived(context, "movedTrace", printData(moves)) };
}

export function readVia(node: Via, context: Reading): Value {
  if (
    isEntries(node) &&
    node.body.kind === "repeat" &&
    isPair(node.body.item) &&
    isPlainBlock(node.body.item) &&
    !context.instead
  ) {
    const { name } = node.bijection;
    const sink =
      name === "anyEntries" ? anyEntriesSink(context) : entriesSink(node, context, name === "uniqueEntries");
    return readRepeat(node.body, context, true, sink);
  }
  const start = startOf(context);
  const bytes = constantRange(node) && byteSetOf(node);
  if (bytes && !context.hasRoom && node.body.kind === "number") {
    // As with a class, any other byte is only unexpected: it may start another alternative.
    const next = peek(context);
    expectUnless(context, not(testNext(context, next, bytes)), labelsOf(node, context.unit));
    return read(node.body, { ...context, next: narrowed(next, bytes) }, true);
  }
  const hint = constantRange(node) ? context.hint : "raw";
  const input = read(node.body, { ...inBody(node, context), hint }, true);
  return convert(node, input, { start, end: endOf(node, context) }, context);
}
