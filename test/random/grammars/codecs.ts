// Random codecs from every combinator of the language, well typed as far as rough types can tell.
import { bijected } from "./bijections.ts";
import { block } from "./blocks.ts";
import { counter, leaf, mark } from "./leaves.ts";
import { numbers, throughExtern } from "./numbers.ts";
import { records } from "./records.ts";
import { CONSTANTS, declare, deeper, isSequential, lenient, piece, several, weighted } from "./site.ts";
import { spaces } from "./spaces.ts";
import { layout, structures } from "./structures.ts";

const joinedType = (types) => (new Set(types).size === 1 ? types[0] : "other");

export function sequenceOf(parts) {
  const types = parts.map(({ type }) => type).filter((type) => type !== "unit");
  return piece(
    `(${parts.map(({ text }) => text).join(" ")})`,
    types.length > 1 ? "other" : (types[0] ?? "unit"),
    parts.some(({ solid }) => solid),
  );
}

export function solid(site, part = codec(site)) {
  if (part.solid) return part;
  return sequenceOf(site.dice.chance(50) ? [mark(site), part] : [part, mark(site)]);
}

/** A codec that has a value. */
export function valued(site) {
  const part = codec(site);
  return part.type === "unit" ? sequenceOf([part, constant(site)]) : part;
}

function constant(site) {
  const type = site.dice.pick(["number", "number", "char", "string", "bool", "list"]);
  return piece(`pure(${site.dice.pick(CONSTANTS[type])})`, type === "char" ? "other" : type, false);
}

export function unit(site) {
  return weighted(site, [
    [8, () => mark(site)],
    [1, () => sequenceOf([mark(site), mark(site)])],
    [lenient(site, 2), () => piece(`(${mark(site).text} | ${mark(site).text})`, "unit")],
  ]);
}

function choice(site) {
  const make = site.grammar.rigid ? valued : codec;
  const first = solid(deeper(site), make(deeper(site)));
  // A shared start makes the reader go back, and lets one alternative shadow another.
  const start = site.dice.chance(25) && mark(site);
  const parts = [first, ...several(site, 1, 2, () => make(deeper(site)))].map((part) =>
    start ? sequenceOf([start, part]) : part,
  );
  const preferred = site.dice.chance(15) ? site.dice.below(parts.length) : -1;
  return piece(
    `(${parts.map(({ text }, index) => (index === preferred ? `prefer(${text})` : text)).join(" | ")})`,
    joinedType(parts.map(({ type }) => type)),
    parts.every((part) => part.solid),
  );
}

function optionality(site) {
  const inner = deeper(site);
  const part = solid(inner, site.grammar.rigid ? valued(inner) : codec(inner));
  const fallback = site.dice.pick(CONSTANTS[part.type === "unit" ? "number" : part.type] ?? ["null"]);
  return weighted(site, [
    [4, () => piece(`optional(${part.text})`, part.type === "unit" ? "unit" : "other", false)],
    [part.type !== "unit" && 3, () => piece(`defaulting(${fallback}, ${part.text})`, part.type, false)],
    [part.type !== "unit" && 1, () => piece(`either(${part.text}, ${valued(inner).text})`, "other", false)],
    [1, () => piece(`indexOf(${unit(site).text}, ${unit(site).text})`, "number")],
  ]);
}

export const collected = ({ type }) => (type === "char" ? "string" : type === "unit" ? "unit" : "list");

function withState(site) {
  const inner = deeper(site, { names: [{ name: "state", type: "number" }], selves: [] });
  const item = solid(inner, block(inner, true));
  const rule = declare(site, "step", (name) => `${name}(state) = ${item.text}`);
  const next = declare(site, "next", (name) => `${name}(state, previous) = state + 1`);
  return weighted(site, [
    [2, () => piece(`manyAfter(0, ${rule}, ${next})`, "list", false)],
    [
      1,
      () => {
        const growing = declare(
          site,
          "step",
          (name) => `${name}(last) = { n: ${counter(site).text}; check(n >= last, "falls"); return n }`,
        );
        return piece(`manyAfter(0, ${growing})`, "list", false);
      },
    ],
  ]);
}

function repetition(site) {
  const { dice } = site;
  const inner = deeper(site);
  const any = site.grammar.rigid || dice.chance(85) ? valued(inner) : codec(inner);
  const item = solid(inner, any);
  const listed = any.type === "unit" ? "unit" : "list";
  const count = dice.below(3);
  return weighted(site, [
    [4, () => piece(`many(${item.text})`, collected(item), false)],
    [2, () => piece(`many1(${item.text})`, collected(item))],
    [2, () => piece(`manyN(${count}, ${any.text})`, collected(any), any.solid && count > 0)],
    [any.type !== "unit" && 2, () => piece(`counted(${counter(site).text}, ${any.text})`, collected(any))],
    [3, () => piece(`sepBy(${any.text}, ${unit(site).text})`, listed, false)],
    [1, () => piece(`sepBy1(${any.text}, ${unit(site).text})`, listed, any.solid)],
    [2, () => piece(`endBy(${any.text}, ${unit(site).text})`, listed, false)],
    [lenient(site, 1), () => piece(`sepEndBy(${any.text}, ${unit(site).text})`, listed, false)],
    [
      2,
      () =>
        piece(
          `manyTill(${item.text}, ${dice.chance(15) && site.carrier !== "bits" ? "end" : unit(site).text})`,
          collected(item),
          false,
        ),
    ],
    [1, () => withState(site)],
    [
      any.type !== "unit" && 2,
      () => {
        const operator = dice.chance(30) ? unit(site) : solid(inner, valued(deeper(site, { depth: 0 })));
        return piece(
          `chain${dice.pick(["Left", "Right"])}(${any.text}, ${operator.text})`,
          "other",
          any.solid,
        );
      },
    ],
  ]);
}

function windowed(site) {
  const { dice, carrier } = site;
  const part = codec(deeper(site));
  const size = 1 + dice.below(3);
  return weighted(site, [
    [4, () => piece(`prefixed(${counter(site).text}, ${part.text})`, part.type)],
    [1, () => piece(`sized(${size}, ${part.text})`, part.type)],
    [
      carrier === "text" && lenient(site, 2),
      () => piece(`${dice.pick(["padEnd", "padStart"])}(${size + 2}, ${part.text})`, part.type),
    ],
    [1, () => piece(`(refuse("is a mistake", ${mark(site).text}) | ${part.text})`, part.type, part.solid)],
    [3, () => piece(`matched(${part.text})`, "string", part.solid)],
    [carrier === "bytes" && 1, () => piece(`matchedBytes(${part.text})`, "bytes", part.solid)],
    [lenient(site, 1), () => piece(`at(${size - 1}, ${part.text})`, part.type, false)],
  ]);
}

function bitFields(site) {
  const inner = deeper(site, { carrier: "bits", selves: [] });
  const order = site.dice.pick(["msbFirst", "lsbFirst"]);
  const width = 1 + site.dice.below(7);
  if (site.grammar.rigid) return piece(`${order}(bits(${width}) signedBits(${16 - width}))`, "other");
  const part = codec(inner);
  return piece(`${order}(${part.text} align(8))`, part.type, part.solid);
}

/** A rule of its own, which may call itself behind something that takes input. */
function rule(site) {
  const { dice, grammar } = site;
  const name = `rule${grammar.names++}`;
  const recurs = site.carrier !== "bits" && dice.chance(60);
  const counts = recurs && dice.chance(20);
  const names = counts ? [{ name: "level", type: "number" }] : [];
  const self = counts ? `${name}(level + 1)` : name;
  const base = solid(site, valued(deeper(site, { names, selves: [], depth: Math.min(site.depth - 1, 1) })));
  let body = base;
  if (recurs) {
    const within = valued(deeper(site, { names, selves: [self], depth: Math.max(site.depth - 1, 1) }));
    const limit = counts ? [piece('check(level < 2, "too deep")', "unit", false)] : [];
    const nested = sequenceOf([...limit, mark(site), within, ...several(site, 0, 1, () => mark(site))]);
    body = piece(
      dice.chance(50) ? `${base.text} | ${nested.text}` : `${nested.text} | ${base.text}`,
      "other",
    );
  }
  grammar.lines.push(`${name}${counts ? "(level)" : ""} = ${body.text}`);
  const called = piece(counts ? `${name}(0)` : name, body.type);
  grammar.rules.push({ ...called, carrier: site.carrier });
  return called;
}

function parameterised(site) {
  const part = codec(deeper(site));
  const around = mark(site).text;
  const name = declare(site, "around", (own) => `${own}(p, edge) = edge p edge`);
  const tagged = () => declare(site, "tagged", (own) => `${own}(tag) = ${around} pure(tag)`);
  return weighted(site, [
    [3, () => piece(`${name}(${part.text}, ${around})`, part.type)],
    [1, () => piece(`manyT2(${part.text})`, part.type === "unit" ? "unit" : "other", part.solid)],
    [1, () => piece(`each([1, "a"], ${tagged()})`, "other")],
  ]);
}

export function codec(site) {
  const { dice, carrier, selves } = site;
  const known = site.grammar.rules.filter((each) => each.carrier === carrier);
  if (selves.length > 0 && carrier !== "table" && dice.chance(30)) return piece(dice.pick(selves), "other");
  if (known.length > 0 && dice.chance(12)) return dice.pick(known);
  if (site.depth <= 0) return leaf(site);
  const [wide, structured] = [1, 2].map((level) => site.grammar.level >= level && carrier !== "bits");
  const looked = () =>
    piece(
      `${dice.pick(["not", "not", "ahead"])}(${solid(site, codec(deeper(site, { depth: dice.below(2) }))).text})`,
      "unit",
      false,
    );
  return weighted(site, [
    [4, () => leaf(site)],
    [7, () => sequenceOf(several(site, 2, 3, () => codec(deeper(site))))],
    [7, () => choice(site)],
    [4, () => optionality(site)],
    [carrier !== "table" && 8, () => repetition(site)],
    [9, () => block(site)],
    [6, () => bijected(site)],
    [isSequential(site) && 4, () => windowed(site)],
    [carrier === "bytes" && 2, () => bitFields(site)],
    [
      // In a table, what a look-ahead sees may be no part of the value.
      carrier === "table" ? lenient(site, 2) : 2,
      () => sequenceOf(dice.chance(50) ? [looked(), codec(deeper(site))] : [codec(deeper(site)), looked()]),
    ],
    [3, () => rule(site)],
    [1, () => parameterised(site)],
    [1, () => sequenceOf([mark(site), constant(site)])],
    [wide && 7, () => records(site)],
    [wide && 6, () => numbers(site)],
    [wide && 3, () => throughExtern(site)],
    [structured && 16, () => structures(site)],
    [structured && isSequential(site) && lenient(site, 12), () => spaces(site)],
    [structured && carrier === "text" && lenient(site, 10), () => layout(site)],
  ]);
}

/**
 * The source of a grammar that exports `start`. In a rigid one, each value has a spelling that is written.
 * A `wide` one may have externs, unions of similar records and mixed numbers. A `structured` one may also have
 * spaces, layout, lambdas and their kin.
 */
export function randomGrammar(dice, { wide = false, structured = false } = {}) {
  const carrier = dice.pick(["text", "text", "text", "bytes", "bytes", "bytes", "list", "table"]);
  const grammar = {
    rigid: dice.chance(structured ? 35 : 50),
    level: structured ? 2 : Number(wide),
    names: 0,
    lines: [],
    rules: [],
  };
  const { text } = codec({
    dice,
    grammar,
    carrier,
    depth: dice.pick([1, 2, 2, 2, 3, 3]),
    names: [],
    selves: [],
  });
  return {
    source: [`export start over ${carrier} = ${text}`, ...grammar.lines, ""].join("\n"),
    rigid: grammar.rigid,
  };
}
