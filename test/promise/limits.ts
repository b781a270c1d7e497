// A program, so that limits.slow.test.ts can give it a small heap. Its argument is the group to run.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { frontEnd } from "../../compiler/front-end.ts";
import { instantiate } from "../../compiler/load.ts";
import { equal } from "../../runtime/equal.ts";

function codecOf(source) {
  const { grammar } = frontEnd(/^export /m.test(source) ? source : `export start = ${source}`, {
    file: "a.fmt",
  });
  return instantiate(grammar, grammar.entries[0].rule);
}

const nest = (depth, wrap, innermost) =>
  Array.from({ length: depth }).reduce((value) => wrap(value), innermost);
const bracketed = (depth, inner, [open, close] = "[]") => open.repeat(depth) + inner + close.repeat(depth);
const notRead = (codec, input, message, options) =>
  assert.throws(() => codec.parse(input, options), { name: "ParseError", message });
const notWritten = (codec, value, details, options) =>
  assert.throws(() => codec.format(value, options), { name: "FormatError", ...details });
const comesBack = (codec, value, options) =>
  assert(equal(codec.parse(codec.format(value, options), options), value));

const arithmetic = () =>
  codecOf(readFileSync(new URL("../../grammars/examples/arithmetic.fmt", import.meta.url), "utf8"));

function nesting() {
  const lists = codecOf('export v = int | "[" sepBy(v, ",") "]"');
  const deep = (depth) => nest(depth, (value) => [value], 1);
  comesBack(lists, deep(1000));
  comesBack(lists, deep(1500), { maxDepth: 1500 });
  for (const depth of [1001, 1e6]) {
    notRead(lists, bracketed(depth, "1"), /column 100\d: .* limit of 1000 \(option maxDepth\)/);
    notWritten(lists, deep(depth), {
      message: /limit of 1000 \(option maxDepth\)/,
      path: Array(1001).fill(0),
    });
  }
  notRead(lists, "[[[1]]]", /limit of 2/, { maxDepth: 2 });
  notWritten(lists, [1, [2, [3]]], { path: [1, 1, 0] }, { maxDepth: 2 });
  notRead(lists, bracketed(999, "x"), /^line 1, column 1000: (?!.*nesting)/);
  notRead(lists, bracketed(1e5, "1"), /too deep for the call stack/, { maxDepth: 1e6 });
  notWritten(lists, deep(1e5), { message: /too deep for the call stack/ }, { maxDepth: 1e6 });

  const cycle = [1];
  cycle.push([cycle]);
  notWritten(lists, [cycle], { message: /^\[0\]\[1\]\[0\](\[1\])?: the value holds itself/ });
  const overlapping = codecOf('export v = "[" many(v) "]" | "(" many(v) ")" | "<" many(v) ">" | digit');
  const loop = [];
  loop.push(loop, loop);
  notWritten(overlapping, loop, { message: /holds itself/ });

  const tables = codecOf('export t = { next: optional(key("next", t)) }');
  const ring = {};
  ring.next = ring;
  notRead(tables, ring, /maxDepth|call stack/);
  notWritten(tables, ring, { message: /holds itself/ });
  comesBack(
    arithmetic(),
    nest(900, (right) => ({ left: 1, op: "-", right }), 1),
  );
}

function chains() {
  const input = `1${"+1".repeat(100_000)}`;
  for (const side of ["Left", "Right"]) {
    const codec = codecOf(`export e = chain${side}(int | "(" e ")", among(["+"]))`);
    assert.equal(codec.format(codec.parse(input)), input);
    notRead(codec, `${input}+`, /column 200003: expected/);
    const link = (tree) =>
      side === "Left" ? { left: tree, op: "+", right: 1 } : { left: 1, op: "+", right: tree };
    notWritten(codec, nest(100_000, link, 1.5), { message: /1\.5 is not an integer/ });
    const cycle = link(1);
    cycle[side.toLowerCase()] = cycle;
    notWritten(codec, cycle, { message: /holds itself/ });
  }
  const checked = codecOf('export e = chainLeft(many1(letter), among(["+", "a"]))');
  comesBack(
    checked,
    nest(100_000, (left) => ({ left, op: "+", right: "b" }), "b"),
  );
}

function counts() {
  const huge = Uint8Array.of(0x7f, 0xff, 0xff, 0xff, 0x41);
  const beyond = ["counted(u32be, u8)", "counted(u32be, cstring)", "prefixed(u32be, rest)"];
  const sized = ["packed(n, f64le)", "slot(n)", "bytes(n * n)", "manyN(n, manyN(n, u8))", "at(n, u8)"];
  for (const source of [...beyond, ...sized.map((codec) => `{ n: u32be, data: ${codec} }`)])
    notRead(codecOf(source), huge, /cut short/);
  notRead(codecOf('counted(int ":", anyChar)'), "9000000000000:a", /cut short/);
  notRead(codecOf("counted(item(integer), item(string))"), [2 ** 40, "a"], /cut short/);

  for (const codec of ["pure(1)", "manyN(n, pure(1))", "{ a: many(u8) }"])
    notRead(codecOf(`{ n: u32be, data: manyN(n, ${codec}) }`), huge, /^offset [45]: .*maxEmptyItems/);
  const empty = codecOf("counted(u8, pure(1))");
  comesBack(empty, [1, 1, 1], { maxEmptyItems: 3 });
  notRead(empty, Uint8Array.of(4), /limit of 3/, { maxEmptyItems: 3 });
  notWritten(empty, [1, 1, 1, 1], { message: /limit of 3/, path: [3] }, { maxEmptyItems: 3 });
}

function pointers() {
  const list = codecOf("export node = { offset <- u32be, next: when(offset > 0, at(offset, node)) }");
  comesBack(
    list,
    nest(500, (next) => ({ next }), {}),
  );
  notRead(list, Uint8Array.of(0, 0, 0, 4, 0, 0, 0, 4), /maxDepth/);

  const tree = codecOf(
    "export node = { a <- u8, b <- u8, l: when(a > 0, at(a, node)), r: when(b > 0, at(b, node)) }",
  );
  const doubling = (size) =>
    Uint8Array.from({ length: size }, (_, index) => (index < size - 2 ? (index & ~1) + 2 : 0));
  notRead(tree, doubling(200), /maxRevisited/);
  assert.deepEqual(tree.parse(doubling(4)), { l: {}, r: {} });
  notRead(tree, doubling(10), /limit of 20 \(option maxRevisited\)/, { maxRevisited: 20 });

  const failing = codecOf('export node = { a <- u8, next: at(a, node) x"FF" | at(a, node) }');
  notRead(
    failing,
    Uint8Array.from({ length: 200 }, (_, index) => index + 1),
    /maxRevisited/,
  );
  for (const target of ["at(a, rest)", "at(a, many(u8))", 'optional(at(a, many(u8) x"FF"))'])
    notRead(codecOf(`many({ a <- u8, data: ${target} })`), new Uint8Array(300_000), /maxRevisited/);

  const table = Uint8Array.from({ length: 2e6 }, (_, index) => (index === 1 ? 15 : 0));
  const inRegion = "{ s <- prefixed(u32be, region), all: many({ o <- u8, d: at(o, many(u8), s) }) }";
  notRead(codecOf(inRegion), table, /maxRevisited\) \(in all\[\d\]\.d/);
  const looping = codecOf(
    "export a = { s <- window, n: node(s) }\nnode(s) = { o <- u8, next: sized(1, { padding(1), to: at(o, node(s), s) }) }",
  );
  notRead(looping, Uint8Array.of(0, 0), /maxDepth|call stack/);
  notRead(
    codecOf('{ t: fromEnd({ "E", n: many(u8), "X" }), b: rest }'),
    new Uint8Array(1e6).fill(0x45),
    /maxRevisited/,
  );
}

const LEVELS = {
  records: (own, next, op) => `{ left: ${next}, op: among(["${op}"]), right: ${own} } | ${next}`,
  cases: (own, next, op) =>
    `(${next} "${op}" ${own} via biCase { (left, right) <-> { op: "${op}", left, right } }) | ${next}`,
  pairs: (own, next, op) => `${next} "${op}" ${own} | ${next}`,
  spaced: (own, next, op) =>
    `${[`${op}=`, op].map((each) => `{ left: ${next}, spaces, op: among(["${each}"]), right: ${own} }`).join(" | ")} | ${next}`,
  optionals: (own, next, op) => `${next} optional("${op}" ${own})`,
  lists: (_, next, op) => `{ first: ${next}, others: many("${op}" ${next}) }`,
  chains: (_, next, op) => `chainLeft(${next}, among(["${op}"]))`,
};

function precedence() {
  const operators = ["||", "&&", "|", "^", "&", "==", "<", ">>", "+", "-", "*", "/", "%"];
  for (const level of Object.values(LEVELS)) {
    const rules = operators.map((op, index) => `e${index} = ${level(`e${index}`, `e${index + 1}`, op)}`);
    const codec = codecOf(`export ${rules.join("\n")}\ne13 = int | "(" e0 ")"`);
    const value = codec.parse("1%(2||(3*(4&&(5+(6||(7-8)%1)*2)<3)%4)/5)+6");
    comesBack(codec, value);
    comesBack(codec, codec.parse(bracketed(6, "1", "()")));
    comesBack(codec, codec.parse(`1${"||(1+2)".repeat(300)}`));
    notRead(codec, bracketed(6, "1+", "()"), /column 9: expected/);
    notRead(codec, bracketed(2000, "1", "()"), /option maxDepth/);
    const wrong = JSON.parse(JSON.stringify(value).replace("7", "7.5"));
    notWritten(codec, wrong, {});
  }
}

function alternatives() {
  const many = (item) => Array(50_000).fill(item);
  const cell = 'int not(noneOf(",\\n")) | "\'" many(noneOf("\'")) "\'" | prefer(many1(noneOf(",\\n")))';
  comesBack(codecOf(`endBy(sepBy1(${cell}, ","), "\\n")`), many(["1", "a", 2]));
  comesBack(codecOf('many(many1(letter) | "\'" many(letter) "\'")'), many("ab"));
  comesBack(codecOf('many(int | "(" int ")")'), many(1));
  comesBack(codecOf('many(prefixed(int ":", many(int | "(" int ")")))'), many([1, 2]));
  comesBack(codecOf('many(item(many(int | "(" int ")")))'), many([1, 2]));
  comesBack(codecOf('many(defaulting(0, digit via decimal) digit ";")'), many([0, "1"]));
  const keyed =
    '{ a: key("a", string) } | { a: key("a", string), b: key("b", string) } | { a: key("c", string), b: key("d", string) }';
  comesBack(codecOf(`many(item(${keyed}))`), many({ a: "x", b: "y" }));
  notWritten(codecOf('endBy(sepBy(many(letter), ","), "\\n")'), [...many(["a"]), []], { path: [50_000] });
  notWritten(codecOf("many(int)"), many(1), {});
}

function checks() {
  const name = "a".repeat(20_000);
  const windows = codecOf(
    'export t = { name: many(letter), tail: many(letter), kids: prefixed(u32be, many(x"01" t)) }',
  );
  const leaf = { name: "", tail: "", kids: [] };
  comesBack(
    windows,
    nest(600, (kid) => ({ name, tail: "", kids: [kid] }), leaf),
  );
  notWritten(
    windows,
    nest(300, (kid) => ({ name, tail: "", kids: [kid] }), { ...leaf, tail: "a" }),
    {},
  );
  const choices = codecOf('export t = "(" many(t) ")" | many1(letter) | "\'" many(letter) "\'"');
  comesBack(
    choices,
    nest(600, (inner) => [name, "b", inner], "a"),
  );
}

({ nesting, chains, counts, pointers, precedence, alternatives, checks })[process.argv[2]]();
