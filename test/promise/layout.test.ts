import { expect, test } from "vitest";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { FormatError } from "../../runtime/index.ts";
import { codecOf, thrown } from "../support/codecs.ts";

const list = codecOf(
  'export list = many1(/[a-z😀]/) | group("[" indented(softBreak sepBy1(list, "," spaceBreak) ifBroken(",")) softBreak "]")',
);

/** Wadler's rule, said plainly and slowly. */
function expected(value, width, indent, margin = "", after = "") {
  const flat = (part) => (Array.isArray(part) ? `[${part.map(flat).join(", ")}]` : part);
  if (!Array.isArray(value) || [...(margin + flat(value) + after)].length <= width) return flat(value);
  const lines = value.map(
    (item) => `${margin + indent}${expected(item, width, indent, margin + indent, ",")},\n`,
  );
  return `[\n${lines.join("")}${margin}]`;
}

test("lists are laid out by Wadler's rule, and read back, at every width", () => {
  const dice = new Dice(seeded(1));
  const draw = (depth) =>
    depth === 0 || dice.chance(30)
      ? dice.pick(["a", "😀😀", "word"])
      : Array.from({ length: dice.pick([1, 2, 3]) }, () => draw(depth - 1));
  for (let round = 0; round < 40; round++) {
    const [value, indent] = [draw(4), dice.pick(["  ", "\t", "    ", ""])];
    for (let width = 0; width < 50; width++) {
      const text = list.format(value, { width, indent });
      expect(text).toBe(expected(value, width, indent));
      expect(list.parse(text)).toEqual(value);
    }
  }
});

const WORDS = 'group(sepBy1(many1(letter), "," spaceBreak))';

test.for([
  ["a break outside any group", "letter spaceBreak letter", ["a", "b"], {}, "a\nb"],
  [
    "a hard break",
    "group(letter spaceBreak group(letter hardBreak letter))",
    ["a", ["b", "c"]],
    {},
    "a\nb\nc",
  ],
  ["a new line in the text", 'group(letter spaceBreak letter "\\n" letter)', ["a", "b", "c"], {}, "a\nb\nc"],
  ["what follows a group", `${WORDS} ";;" hardBreak "long"`, ["a", "b"], { width: 5 }, "a,\nb;;\nlong"],
  [
    "what follows the next break",
    `${WORDS} ";" hardBreak "too long"`,
    ["a", "b"],
    { width: 5 },
    "a, b;\ntoo long",
  ],
  [
    "empty lines",
    "letter indented(hardBreak hardBreak letter hardBreak)",
    ["a", "b"],
    { indent: 4 },
    "a\n\n    b\n",
  ],
  ["a line that only ends", 'indented("{" hardBreak "#" letter)', "a", { indent: "\t" }, "{\n\t#a"],
  [
    "an alternative that is given up",
    `(indented(group("(" softBreak many1(digit))) | "<" many1(letter)) hardBreak "."`,
    "a",
    {},
    "<a\n.",
  ],
  ["a size", `prefixed(int ":", indented(${WORDS}))`, ["aaa", "bbb"], { width: 6 }, "10:aaa,\n  bbb"],
  ["a codec within a codec", `rest via ${WORDS}`, ["aaa", "bbb"], { width: 6 }, "aaa,\nbbb"],
])("layout with %s", ([, source, value, options, text]) => {
  const codec = codecOf(source);
  expect(codec.format(value, options)).toBe(text);
  expect(codec.parse(text)).toEqual(value);
});

test("what only reads back when broken is refused when it fits", () => {
  const codec = codecOf("group(int softBreak int)");
  expect(codec.format([1, 2], { width: 1 })).toBe("1\n2");
  expect(() => codec.format([1, 2])).toThrow(FormatError);
});

test("each value is written twice at most, at any depth", () => {
  let reads = 0;
  let value = "a";
  for (let depth = 0; depth < 300; depth++) {
    const inner = value;
    value = Object.defineProperty([""], 0, { get: () => ++reads && inner });
  }
  list.format(value, { width: 10 });
  expect(reads).toBeLessThanOrEqual(4 * 300);
});

test.for([{ indent: "//" }, { indent: -1 }, { width: "80" }, { width: Number.NaN }])(
  "%o is refused",
  (options) => {
    const error = thrown(() => list.format("a", options));
    expect(error).toBeInstanceOf(FormatError);
    expect(error.message).toContain(`option ${Object.keys(options)}`);
  },
);

test("groupIfWidth is flat, whatever it holds, unless a width is given", () => {
  const codec = codecOf(
    'groupIfWidth("[" indented(softBreak group(sepBy1(many1(/[a-z\\n]/), "," spaceBreak)) ifBroken(",")) "]")',
  );
  const long = "a".repeat(100);
  expect(codec.format([long, "b\nc"])).toBe(`[${long}, b\nc]`);
  expect(codec.format(["aaa", "b"], { width: 7 })).toBe("[\n  aaa,\n  b,]");
});
