import { expect, test } from "vitest";
import { codecOf, edited } from "./support.ts";

test("items up to a last one", () => {
  const codec = codecOf('export l = manyThrough(int ";" spaces, n => n == 0)');
  expect(edited(codec, "01; 00;", [1, 2, 0])).toBe("01; 2; 00;");
});

test("new text is laid out at the indentation where it stands", () => {
  const codec = codecOf(`export block = "{" indented(many(hardBreak statement)) hardBreak "}"
    statement = call | block
    call = { name: many1(letter); args: group("(" indented(softBreak sepBy(int, "," spaceBreak)) softBreak ")"); ";" }`);
  const original = "{\n  {\n    f(01,2);\n  }\n}";
  const added = (statement, options) => {
    const value = codec.parse(original);
    value[0].push(statement);
    return codec.update(original, value, { ...options, strict: true });
  };
  const around = (text) => original.replace(";", `;\n    ${text}`);
  const call = { name: "g", args: [1000, 2000] };
  expect(added(call)).toBe(around("g(1000,2000);"));
  expect(added(call, { width: 16 })).toBe(around("g(\n      1000,\n      2000\n    );"));
  expect(added([call])).toBe(around("{\n      g(1000, 2000);\n    }"));
});
