import { expect, test } from "vitest";
import { FormatError } from "../../runtime/index.ts";
import { codecOf, thrown } from "../support/codecs.ts";

const expression = codecOf(`export expression = chainLeft(power, among(["+", "-"]), binary)
power = chainRight(term, among(["^"]), binary)
term = postfix(many1(letter) | "(" expression ")", { ".", member: many1(letter) } | { "(", args: sepBy(expression, ","), ")" }, access)
iso binary = biCase { { left, op, right } <-> { kind: "binary", op, a: left, b: right } }
iso access = biCase {
  { operand, suffix: { member } } <-> { kind: "member", object: operand, name: member }
  { operand, suffix: { args } } <-> { kind: "call", callee: operand, args }
}`);

const binary = (a, op, b) => ({ kind: "binary", op, a, b });
const call = (callee, ...args) => ({ kind: "call", callee, args });
const member = (object, name) => ({ kind: "member", object, name });

test.for([
  [binary(binary("a", "+", "b"), "-", "c"), "a+b-c"],
  [binary("a", "-", binary("b", "+", "c")), "a-(b+c)"],
  [binary(binary("a", "^", "b"), "^", binary("c", "^", "d")), "(a^b)^c^d"],
  [call(member(binary("a", "+", "b"), "f"), "c", call("g")), "(a+b).f(c,g())"],
])("%j is written as %s", ([value, text]) => {
  expect(expression.format(value)).toBe(text);
});

test.for([
  [binary(binary("a", "+", "1"), "-", "c"), ["a", "b"]],
  [binary("a", "^", binary("b", "^", "1")), ["b", "b"]],
  [member(call("f", "a", "1"), "g"), ["object", "args", 1]],
  [call(member("a", "1")), ["callee", "name"]],
  [call(member("1", "b")), ["callee", "object"]],
])("%j is refused at %j", ([value, path]) => {
  const error = thrown(() => expression.format(value));
  expect(error).toBeInstanceOf(FormatError);
  expect(error.path).toEqual(path);
});

test("suffixes are no nesting, and a cycle of them is refused", () => {
  let value = "a";
  for (let count = 0; count < 20_000; count++) value = member(value, "b");
  expect(expression.format(value)).toHaveLength(40_001);
  const cycle = member("a", "b");
  cycle.object = call(cycle);
  expect(() => expression.format(cycle)).toThrow("holds itself");
});

test("a unit is a suffix without a field", () => {
  expect(codecOf('postfix(digit, "!")').format({ operand: { operand: "3" } })).toBe("3!!");
});

test.for([
  [[1, 0, 2, 0], [2], "follows the item"],
  [[1, 2], [], "lacks the item"],
])("manyThrough refuses %j", ([value, path, words]) => {
  const codec = codecOf("manyThrough(u8, x => x == 0)");
  expect([...codec.format([1, 0])]).toEqual([1, 0]);
  expect(thrown(() => codec.format(value))).toMatchObject({ path, message: expect.stringContaining(words) });
});

test("characters that are scattered in anyOrder have the separator between them", () => {
  const codec = codecOf('anyOrder({ a: many("a" digit), b: many(letter), c: optional("+" int) }, ",")');
  expect(codec.format({ a: "87", b: "xy", c: 1 })).toBe("a8,a7,x,y,+1");
});

test.for([
  ['postfix(postfix(letter, "." letter), "#" digit)', "a.b.c#1#2"],
  [
    'export g = postfix(postfix(letter, { "(", argument: g, ")" }), { "[", index: g, "]" })',
    "a(b)(c[d])[e(f)]",
  ],
  ['postfix(letter | "[" { operand: letter, suffix: digit, extra: digit }, digit)', "[a123"],
])("%s gives each suffix to its own level", ([source, text]) => {
  const codec = codecOf(source);
  expect(codec.format(codec.parse(text))).toBe(text);
});

test("an operator that is tried by writing it leaves the reason for a refusal as it is", () => {
  const error = thrown(() =>
    codecOf("chainLeft(prefixed(u8, rest), u16be)").format({ left: 1, op: 2, right: 3 }),
  );
  expect(error.message).toBe("left: expected a Uint8Array, found 1");
});
