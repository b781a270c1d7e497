// A small part of agreement.slow.test.ts: each style on its own inputs, cut in every way.
import { expect, test } from "vitest";
import { STYLES } from "./styles.ts";
import { all, codecOf, expectSameAsFormat, expectSameAsParse, shippedCodec, slowly } from "./support.ts";

test.each(Object.entries(STYLES))("%s", async (_, [source, input]) => {
  const codec = codecOf(source);
  const { value, path } = await expectSameAsParse(codec, input);
  await expectSameAsFormat(codec, value, path, [(items) => items.values()]);
  await expectSameAsParse(codec, input.slice(0, -1));
});

test("CSV records stream in both directions", async () => {
  const objects = await shippedCodec("formats/csv", "objects");
  const typed = await shippedCodec("../test/stream/records", "people");
  const input = 'Staff\n\nName;Other;ID\nAl;x; 1\n\n"B;o";y;2\n';
  const people = [
    { id: 1, name: "Al" },
    { id: 2, name: "B;o" },
  ];
  expect((await expectSameAsParse(typed, input)).value).toEqual(people);
  expect((await expectSameAsParse(typed, `${input}C;z;three\n`)).error).toMatchObject({
    line: 7,
    path: [2, "id"],
  });
  expect((await expectSameAsParse(objects, "a,b\n1,2\n")).value).toEqual([{ a: "1", b: "2" }]);
  for (const [codec, items] of [
    [typed, people],
    [typed, []],
    [objects, [{ a: "1" }, { a: "2" }]],
    [objects, []],
  ])
    expect((await all(codec.formatStream(slowly(items)))).join("")).toBe(codec.format(items));
});
