import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { arbitrary, arbitraryInput } from "fmtc/testing";
import { afterAll, expect, test } from "vitest";
import { Subject } from "../../compiler/testing/subject.ts";
import { codecOf, compiled } from "../support/codecs.ts";
import { taken } from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "fmtc-testing-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(source) {
  const file = join(folder, "a.fmt");
  writeFileSync(file, source);
  return file;
}

const binary = new URL("../../grammars/examples/binary.fmt", import.meta.url);

test("values follow a match, and every arm comes up", async () => {
  const packets = fc.sample(await arbitrary(binary), { seed: 1, numRuns: 50 });
  expect(new Set(packets.map(({ type, body }) => `${type} ${typeof body}`))).toEqual(
    new Set(["ping number", "text string"]),
  );
});

test("a rule need not be exported, and inputs are what it writes", async () => {
  const file = saved('export pair = word "=" int\nword = many1(/[a-c]/)');
  for (const word of fc.sample(await arbitrary(file, "word"), { seed: 1 })) expect(word).toMatch(/^[a-c]+$/);
  for (const input of fc.sample(await arbitraryInput(file), { seed: 1 }))
    expect(input).toMatch(/^[a-c]+=-?\d+$/);
});

test("a failure shrinks to a value that the rule can still write", async () => {
  const rows = await arbitrary(
    saved('export rows = sepBy({ name: many1(letter), ":", age: int via between(1, 120) }, ",")'),
  );
  const { counterexample } = fc.check(
    fc.property(rows, (value) => value.length < 2),
    { seed: 1 },
  );
  expect(counterexample).toEqual([Array(2).fill({ name: "a", age: 1 })]);
});

test("mistakes are named", async () => {
  await expect(arbitrary(saved("export a = mny(digit)"))).rejects.toThrow(/does not compile.*mny/s);
  await expect(arbitrary(saved("export a = digit"), "b")).rejects.toThrow(/no rule "b".*one of: a/);
  const impossible = await arbitrary(saved("export a = many(digit) digit"));
  expect(() => fc.sample(impossible, 1)).toThrow("no value was found that a can write");
});

test("a test line serves where chance finds nothing", async () => {
  const source =
    'export a = { n: u32be, check(n * n == 49 * 1018081, "wrong") }\ntest a x"00001B97" <-> { n: 7063 }';
  expect(fc.sample(await arbitrary(saved(source)), { seed: 1, numRuns: 1 })).toEqual([{ n: 7063 }]);
});

test.for([
  "{ n: u32be, items: manyN(n, u8) }",
  "{ n <- u16le, a: bytes(2 * n - 4), b: manyN(n, u8) }",
  "{ size: u8, body: sized(size, cstring many(u16be)) }",
  "{ head: { w: u32le, h: u32le }, pixels: packed(head.w * head.h, f32le) }",
  "{ kind: u32be, body: match kind { 70000 => u8, 80000 => cstring } }",
  "{ flags: msbFirst({ named: bit, level: bits(7) }), name: when(flags.named, slot(4)) }",
  "sized(8, u16be many(u16le))",
  "u32be via between(1000, 1003)",
  "bytes(4) via ascii via (many1(digit) via decimal)",
  'matched(many1(/\\p{Lu}/) "-" manyN(3, hexDigit))',
  '{ version: u16be, check(version == 513, "unknown") }',
  "manyThrough({ kind: u32be, data: u8 }, chunk => chunk.kind == 70000)",
  "{ a: peek(u16be), b: u16be }",
  '{ n: u8, checkWritten(n < 3, "too many"), twice: pure((n via zigzag)) }',
  'chainRight(digit, among(["+", "-"]), biCase { { left, op, right } <-> [op, left, right] })',
  'postfix(letter, "." digit, biCase { { operand, suffix } <-> { of: operand, member: suffix } })',
  "{ n <- u8, points: columns(n, { xy: manyN(2, f32le), level: u8 }) }",
  "{ n <- u32le, ...columns(n, { normal: manyN(3, f32le), corners: manyN(9, f32le), color: u16le }) }",
  'ahead("#") many(many1(digit) ";" | "=" letter | "#" letter)',
  'postfix(letter, { ".", a: digit } | { "!", b: digit }, biCase { { operand, suffix: { a } } <-> [operand, a], { operand, suffix: { b } } <-> { operand, b } })',
  'key("port", string via decimal) key("at", string via (int "," int))',
])("values of %s seldom need the filter", (source) => {
  const grammar = compiled(`export start = ${source}`);
  const samples = taken(new Subject(grammar, new Map()), grammar.entries[0].rule, codecOf(source));
  expect(samples.length).toBeGreaterThan(80);
});
