import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { FormatError } from "../../runtime/index.ts";
import { all, codecOf, hex, joined, pause, shippedCodec, slowly, tap, untilError } from "./support.ts";

const numbers = codecOf('export a = endBy(int, ";")');
const counted = codecOf("export a = { tag: u8; items: counted(u8, u8) }");
const written = async (codec, value, options) => joined(await all(codec.formatStream(value, options)));

test.each(
  Object.entries({
    "an array": () => [1, 2],
    "a Set": () => new Set([1, 2]),
    "an iterator": () => [1, 2].values(),
    "an async generator": () => slowly([1, 2]),
    "a Node stream": () => Readable.from([1, 2]),
    "a web stream": () => Readable.toWeb(Readable.from([1, 2])),
    batches: () => ({ batches: () => slowly([[1], [], [2]]) }),
    "what parseStream gave": () => numbers.parseStream("1;2;"),
  }),
)("the list may be %s", async (_, list) => {
  expect(await written(numbers, await list())).toBe("1;2;");
});

test("the chunks pipe into Node and web streams", async () => {
  const words = codecOf('export a = endBy(many(noneOf(";")), ";")');
  expect(await text(Readable.from(words.formatStream(["é", "😀"])))).toBe("é;😀;");
  expect(await new Response(words.formatStream(["é", "😀"]).toReadableStream()).text()).toBe("é;😀;");
  expect(await written(words, slowly(["\uFEFF", "\uFEFF"]))).toBe(words.format(["\uFEFF", "\uFEFF"]));
});

describe("a count that precedes the items", () => {
  test("comes from the option, or from a list that knows it", async () => {
    const wanted = hex("09 02 0102");
    expect(await written(counted, { tag: 9, items: slowly([1, 2]) }, { count: 2 })).toEqual(wanted);
    expect(await written(counted, { tag: 9, items: [1, 2] })).toEqual(wanted);
    const read = await counted.parseStream(wanted);
    expect(read.items.count).toBe(2);
    expect(await written(counted, read)).toEqual(wanted);
  });

  test("is not needed where a field holds it, or where it follows them", async () => {
    const field = codecOf("export a = { n: u8; items: manyN(n, u8) }");
    expect(await written(field, { n: 1, items: slowly([5]) })).toEqual(hex("0105"));
    await expect(written(field, { n: 2, items: slowly([5]) })).rejects.toThrow("has 1 items, where 2 were");
    const trailer = codecOf('export a = { xs: many(int ";"); "#" (length(xs) =|= int) }');
    expect(await written(trailer, { xs: slowly([7, 8]) })).toBe("7;8;#2");
  });

  test.each([
    [undefined, "items: the number of items is written before them: give it in the option count"],
    [1, "items: has more than the 1 items that were announced"],
    [3, "items: has 2 items, where 3 were announced"],
    [256, "items: 256 does not fit u8"],
    [-1, "items: -1 is no count"],
  ])("is verified: %s", async (count, message) => {
    await expect(written(counted, { tag: 9, items: [1, 2].values() }, { count })).rejects.toThrow(message);
  });

  test("takes no memory, however large", async () => {
    const codec = codecOf("export a = counted(u32be, u8)");
    for await (const chunk of codec.formatStream(tap(), { count: 4e9 })) {
      expect(chunk).toEqual(hex("ee6b2800"));
      break;
    }
  });
});

test.each([
  [{ tag: 9, items: [1, 256] }, ["items", 1], [hex("09 02 01")]],
  [{ tag: "x", items: [] }, ["tag"], []],
  [{ tag: 9, items: "ab" }, ["items"], []],
  [{ tag: 9 }, ["items"], []],
  [null, [], []],
])("%j is refused with its path, after what was good", async (value, path, chunks) => {
  const { items, error } = await untilError(counted.formatStream(value));
  expect(error).toBeInstanceOf(FormatError);
  expect([error.path, items]).toEqual([path, chunks]);
});

describe("the promise across items", () => {
  const words = codecOf('export a = many({ word: many1(letter); optional(" ") })');
  const quoting = codecOf(`export a = many({ word: many1(letter) | "'" many(letter) "'" })`);
  const listOf = (...all) => all.map((word) => ({ word }));

  test("an item that the next would change is never given out", async () => {
    const { items, error } = await untilError(words.formatStream(slowly(listOf("a", "b"))));
    expect([items, error.message]).toEqual([[], '[0].word: "a" would read back as "ab"']);
  });

  test("another alternative is found for it, also across the chunks of a long list", async () => {
    const list = listOf(...Array.from({ length: 30_000 }, (_, index) => "abcdefgh".slice(index % 8)));
    const chunks = await all(quoting.formatStream(list.values()));
    expect(chunks.length).toBeGreaterThan(1);
    expect(quoting.parse(joined(chunks))).toEqual(list);
  });

  test("an object that is changed and handed over again is refused, not miswritten", async () => {
    function* reusing() {
      const item = {};
      for (item.word of ["a", "b"]) yield item;
    }
    await expect(written(quoting, reusing())).rejects.toThrow("was changed after it was handed over");
  });

  test("a sheet declares a delimiter that its first rows would not suggest", async () => {
    const sheet = await shippedCodec("formats/csv", "sheet");
    const rows = Array.from({ length: 30 }, () => ["a,b,c"]);
    expect(await written(sheet, { delimiter: ";", rows: slowly(rows) })).toBe(
      sheet.format({ delimiter: ";", rows }),
    );
  });
});

test("an item is given out while the list waits, and items in a burst share a chunk", async () => {
  const list = tap();
  const chunks = numbers.formatStream(list)[Symbol.asyncIterator]();
  list.send(1);
  expect((await chunks.next()).value).toBe("1;");
  list.send(2);
  list.send(3);
  expect((await chunks.next()).value).toBe("2;3;");
  await chunks.return();
  expect(list.released).toBe(true);
});

test("an endless list is taken no faster than the chunks, and released", async () => {
  const state = { taken: 0, released: false };
  async function* endless() {
    try {
      for (;;) yield state.taken++ % 10;
    } finally {
      state.released = true;
    }
  }
  const reader = numbers.formatStream(endless()).toReadableStream().getReader();
  const { value } = await reader.read();
  await pause(20);
  expect(state.taken).toBe(value.length / 2);
  await reader.cancel();
  expect(state.released).toBe(true);
});

test("cancelling settles at once and releases the list, whether that is idle or not yet begun", async () => {
  const idle = tap();
  const reader = numbers.formatStream(idle).toReadableStream().getReader();
  idle.send(1);
  await reader.read();
  const waiting = reader.read();
  await pause(5);
  await reader.cancel();
  expect([(await waiting).done, idle.released]).toEqual([true, true]);

  const untouched = Readable.from([1]);
  await numbers.formatStream(untouched).toReadableStream().cancel();
  expect(untouched.destroyed).toBe(true);
});

test("a refusal releases the list, and the list's own error comes as it is", async () => {
  const list = tap();
  list.send("x");
  await expect(written(numbers, list)).rejects.toThrow(FormatError);
  expect(list.released).toBe(true);
  const lost = new Error("lost");
  function* failing() {
    yield 1;
    throw lost;
  }
  expect(await untilError(numbers.formatStream(failing()))).toEqual({ items: ["1;"], error: lost });
});

test("an item has a size limit", async () => {
  await expect(written(numbers, [1, 12345], { maxItemSize: 4 })).rejects.toThrow(
    /^\[1\]: .*option maxItemSize/,
  );
});

test("alignment counts from the start of the stream", async () => {
  const codec = codecOf("export a = { tag: u8; items: many(cstring align(7)); align(16) }");
  const value = { tag: 1, items: Array.from({ length: 30_001 }, (_, index) => "x".repeat(index % 9)) };
  expect(Buffer.from(await written(codec, value)).equals(codec.format(value))).toBe(true);
});
