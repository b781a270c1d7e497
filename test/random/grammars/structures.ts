// Lambdas, spreads, fields in any order, locals with parts, trees with their own nodes, and layout.
import { codec, solid, unit, valued } from "./codecs.ts";
import { counter, mark } from "./leaves.ts";
import { extern } from "./numbers.ts";
import { recordUnion, scalar, tag } from "./records.ts";
import { deeper, isSequential, lenient, piece, several, weighted } from "./site.ts";

const part = (site) => valued(deeper(site)).text;
const solidPart = (site) => solid(site, valued(deeper(site))).text;

function indexed(site) {
  const { dice } = site;
  const index = `i${site.grammar.names++}`;
  const inner = deeper(site, { names: [...site.names, { name: index, type: "number" }] });
  const item = dice.pick([
    () => `{ p: pure(${index}); q: ${solid(inner, valued(inner)).text} }`,
    () => `(${index} % 2 == 0 ? ${solidPart(site)} : ${solidPart(site)})`,
  ])();
  const lambda = `${index} => ${item}`;
  return dice.pick([
    () => `many(${lambda})`,
    () => `manyN(2, ${lambda})`,
    () => `counted(${counter(site).text}, ${lambda})`,
    () => `sepBy(${lambda}, ${unit(site).text})`,
  ])();
}

function through(site) {
  const test = site.dice.pick(["x.p == 0", "x.p > 1", "x.p % 2 == 1"]);
  return `manyThrough({ p: ${counter(site).text}; q: ${codec(deeper(site)).text} }, x => ${test})`;
}

function peeking(site) {
  const looked = part(site);
  return weighted(site, [
    [2, () => `{ p: peek(${looked}); q: ${looked} }`],
    [1, () => `{ p: peek(${looked}); q: ${part(site)} }`],
    [
      2,
      () =>
        `{ n <- (q == undefined ? 0 : 1) =|= peek(${scalar(site)}); p: ${scalar(site)}; q: when(n == 1, ${part(site)}) }`,
    ],
  ]);
}

function spread(site) {
  const { dice, carrier } = site;
  const inner = `{ a1: ${part(site)}; n <- ${counter(site).text} }`;
  const wrapped = weighted(site, [
    [2, () => inner],
    [isSequential(site) && 3, () => `prefixed(${counter(site).text}, ${inner})`],
    [carrier === "bytes" && 2, () => `${dice.pick(["msbFirst", "lsbFirst"])}({ a1: bits(3); n <- bits(5) })`],
  ]);
  return weighted(site, [
    [carrier !== "table" && 3, () => `{ ...${wrapped}; a2: manyN(n, ${part(site)}) }`],
    [2, () => `{ a1: ${part(site)}; ...${recordUnion(site, true).text} }`],
    [
      carrier === "bytes" && lenient(site, 1),
      () => `{ ...prefixed(u8, { a1: f16le }); a2: when(a1 > 0.1, u8) }`,
    ],
  ]);
}

function inAnyOrder(site) {
  const { dice } = site;
  const isTagged = dice.chance(70);
  const start = (index) => (isTagged ? tag(site, index) : mark(site).text);
  const fields = several(site, 2, 4, (index) => {
    const body = () => `${start(index)} ${dice.chance(50) ? scalar(site) : part(site)}`;
    return `a${index}: ${weighted(site, [
      [3, body],
      [2, () => `optional(${body()})`],
      [1, () => `defaulting(0, ${start(index)} ${counter(site).text})`],
      [1, () => `flag(${start(index)})`],
      [3, () => `${dice.pick(["many", "many", "many1"])}(${body()})`],
      [index > 0 && 1, () => `when(a0 != undefined, ${body()})`],
    ])}`;
  });
  const separator = dice.chance(35) ? `, ${unit(site).text}` : "";
  if (dice.chance(80)) return `anyOrder({ ${fields.join("; ")} }${separator})`;
  const size = `n <- ${start(5)} ${counter(site).text}`;
  return `{ ...anyOrder({ ${[size, ...fields].join("; ")} }${separator}); ${mark(site).text}; p: manyN(n, ${part(site)}) }`;
}

function byParts(site) {
  const count = () => counter(site).text;
  const filled = (size) =>
    `${isSequential(site) && site.dice.chance(50) ? "sized" : "manyN"}(${size}, ${part(site)})`;
  return site.dice.pick([
    () => `{ sizes <- manyN(2, ${count()}); p: ${filled("sizes[0]")}; q: ${filled("sizes[1]")} }`,
    () =>
      `{ head <- { name: ${part(site)}; size: ${count()} }; p: ${filled("head.size")}; q: pure(head.name) }`,
    () => `{ sizes <- counted(${count()}, ${count()}); p: manyN(length(sizes), i => ${filled("sizes[i]")}) }`,
    () =>
      `{ table <- counted(${count()}, { name: ${part(site)}; size: ${count()} }); ` +
      `p: manyN(length(table), i => { q: pure(table[i].name); r: ${filled("table[i].size")} }) }`,
  ])();
}

function tree(site) {
  const { dice } = site;
  const operator = `(${mark(site).text} ${dice.chance(50) ? scalar(site) : "pure(0)"})`;
  const node = (cases) => (dice.chance(15) ? extern(site, "boxed") : `biCase { ${dice.pick(cases)} }`);
  const links = [
    '{ left, op, right } <-> { t: "a", op, p: left, q: right }',
    "{ left, op, right } <-> [left, op, right]",
  ];
  const suffixes = [
    "{ operand, suffix } <-> { p: operand, q: suffix }",
    "{ operand, suffix } <-> [suffix, operand]",
  ];
  return dice.pick([
    () => `chain${dice.pick(["Left", "Right"])}(${part(site)}, ${operator}, ${node(links)})`,
    () => `postfix(${part(site)}, ${dice.chance(25) ? mark(site).text : solidPart(site)})`,
    () => `postfix(${part(site)}, ${solidPart(site)}, ${node(suffixes)})`,
  ])();
}

const COMPUTED = [
  "map(p, x => mod(x - 1, 3))",
  "find(p, x => x > 1)",
  "slice(p, 1, 3)",
  "sum(map(p, x => bitXor(bitOr(x, 1), 2)))",
  "(length(p) via zigzag)",
  "concat(reverse(p), sorted(p))",
];

function computing(site) {
  const list = `p: counted(${counter(site).text}, ${scalar(site)})`;
  return site.dice.chance(60)
    ? `{ ${list}; q: pure(${site.dice.pick(COMPUTED)}) }`
    : `{ n <- sum(map(p, x => mod(x, 2))) =|= ${counter(site).text}; ${list} }`;
}

function overBytes({ dice }) {
  const record = () =>
    `{ p: ${dice.pick(["u8", "i16be", "f32le", "f16le", "u24le", "u64le"])}; ${dice.pick(["", 'x"00"; '])}q: manyN(2, u8) }`;
  return dice.pick([
    () =>
      `(prefixed(u8, rest) via encoding(${dice.pick(['"windows-1252"', '"cp437"', '"shift_jis"', '"utf-16be"'])}))`,
    () => "(u64le via safeInteger)",
    () => `(bytes(2) via ${dice.pick(['xorWith(x"01 FF")', "rotateLeft(3)", "byteList"])})`,
    () => '{ p: u8; checkWritten(p != 1, "is wrong"); q: when(p > 1, u8) }',
    () => `{ n <- u8; p: columns(n, ${record()}) }`,
    () => `columns(${record()})`,
    () => "{ p: bytes(2); crc(p, { width: 8, poly: 7, init: 0, reflected: false, xorOut: 0 }) =|= u8 }",
  ])();
}

export function structures(site) {
  const { carrier } = site;
  const hasOrder = carrier !== "table";
  const labelled = () => {
    const inner = codec(deeper(site));
    return { ...inner, text: `label("a thing", ${inner.text})` };
  };
  const made = weighted(site, [
    [hasOrder && 2, () => indexed(site)],
    [hasOrder && 2, () => through(site)],
    [lenient(site, 2), () => peeking(site)],
    [3, () => spread(site)],
    [hasOrder && lenient(site, 6), () => inAnyOrder(site)],
    [hasOrder && 3, () => byParts(site)],
    [hasOrder && 3, () => tree(site)],
    [hasOrder && 1, () => computing(site)],
    [carrier === "bytes" && lenient(site, 3), () => overBytes(site)],
    [1, labelled],
  ]);
  return typeof made === "string" ? piece(made, "other", false) : made;
}

export function layout(site) {
  const { dice } = site;
  const gap = () => dice.pick(["softBreak", "softBreak", "spaceBreak", "spaceBreak", "hardBreak"]);
  const inner = codec(deeper(site));
  const item = () => solidPart(site);
  return weighted(site, [
    [
      3,
      () => ({
        ...inner,
        text: `${dice.pick(["group", "indented"])}(${gap()} ${inner.text} ${dice.chance(50) ? gap() : ""})`,
      }),
    ],
    [
      2,
      () => ({
        ...inner,
        text: `(${inner.text} ${dice.chance(50) ? gap() : `ifBroken(${mark(site).text})`})`,
      }),
    ],
    [2, () => piece(`group(sepBy(${item()}, ${dice.pick(["", '"," '])}${gap()}))`, "list", false)],
    [
      3,
      () =>
        piece(
          `group("[" indented(${gap()} sepBy(${item()}, "," ${gap()}) ifBroken(",")) ${gap()} "]")`,
          "list",
        ),
    ],
  ]);
}
