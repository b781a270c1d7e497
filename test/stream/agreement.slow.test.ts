// Streams against `parse` and `format`, for every cut of the input.
import { describe, expect, test } from "vitest";
import { STYLES, variantsOf } from "./styles.ts";
import { codecOf, expectSameAsFormat, expectSameAsParse, hex, shippedCodec, utf8 } from "./support.ts";

const listIn = (value, path) => path.reduce((outer, key) => outer[key], value);

async function expectAgreement(codec, inputs, variants = variantsOf) {
  for (const input of inputs) {
    const { value, path, error } = await expectSameAsParse(codec, input);
    expect(error).toBeUndefined();
    if (typeof input === "string") await expectSameAsParse(codec, utf8(input));
    await expectSameAsFormat(codec, value, path);
    for (const variant of variants(input)) {
      const read = await expectSameAsParse(codec, variant);
      if (read.value) await expectSameAsFormat(codec, read.value, read.path, []);
    }
    // The same items in other orders and numbers, which need not read back.
    const items = listIn(value, path);
    const original = [...items];
    for (const other of [[], original.toReversed(), [...original, ...original], original.slice(1), [null]]) {
      items.splice(0, items.length, ...other);
      await expectSameAsFormat(codec, value, path);
    }
  }
}

describe.each([true, false])("with inlining %s", (inline) => {
  test.each(Object.entries(STYLES))("%s", (_, [source, ...inputs]) =>
    expectAgreement(codecOf(source, inline), inputs, inline ? variantsOf : () => []),
  );
});

const triangle = `${"0000803f".repeat(12)} 0000`;
const packet = "00000005 00000006 00000002 0000003c cafe";
const someVariants = (input) => variantsOf(input).filter((_, index) => index % 23 === 0);

test.each([
  ["examples/csv", "csvFile", ["a,b\n,\n"]],
  ["examples/triangles", "bstl", [hex(`${"00".repeat(80)} 02000000 ${triangle} ${triangle}`)]],
  ["formats/csv", "csv", ['a,"b\r\n""c"""\r\n\r\né,\rlast', ""]],
  ["formats/csv", "tsv", ["\uFEFFa\tb\n1\t2\n"]],
  ["formats/csv", "safeCsv", ["'=1,b\n"]],
  ["formats/csv", "sheet", ["a;b\n1,5;2\n", "sep=|\r\na,b|c\r\n", "a;b\n".repeat(22)]],
  ["formats/ini", "ini", ["a=1\n[s]\n; note\nb = 2\r\n[t]\n"]],
  ["formats/json", "jsonLines", ['{"a":[1,true]}\r\n\n"x"\n12']],
  ["formats/stl", "binaryStl", [hex(`${"20".repeat(80)} 02000000 ${triangle} ${triangle} 0a`)]],
  [
    "formats/pcap",
    "pcap",
    [hex(`a1b2c3d4 0002 0004 ${"00000000".repeat(2)} 0000ffff 00000001 ${packet} ${packet}`)],
  ],
])("%s: %s", async (file, name, inputs) =>
  expectAgreement(await shippedCodec(file, name), inputs, (input) =>
    (input.length < 40 ? variantsOf : someVariants)(input),
  ),
);
