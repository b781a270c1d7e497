import { createReadStream } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { load } from "../../compiler/load.ts";
import { ParseError } from "../../runtime/index.ts";
import { check } from "../support/front-end.ts";
import {
  all,
  codecOf,
  expectSameAsParse,
  hex,
  pause,
  piecesOf,
  streamed,
  tap,
  untilError,
  utf8,
} from "./support.ts";

const lines = codecOf(String.raw`export a = endBy(many(noneOf("\r\n")), "\r\n" | "\n")`);
const frames = codecOf("export a = many(prefixed(u32be, rest))");
const frame = (size) => Buffer.concat([hex(size.toString(16).padStart(8, "0")), Buffer.alloc(size, 7)]);

describe("sources", () => {
  const chunks = () => ["a\nb", "c\n"].map(utf8);
  const web = () => Readable.toWeb(Readable.from(chunks()));
  test.each(
    Object.entries({
      "an array": chunks,
      "strings and bytes mixed": () => ["a\n", utf8("b").buffer, "", new DataView(utf8("c\n").buffer)],
      "a Node stream": () => Readable.from(chunks()),
      "a web stream": web,
      "a web stream that is not iterable": () => ({ getReader: () => web().getReader() }),
      "bytes from another realm": () => [runInNewContext("Uint8Array.of(97, 10, 98, 99, 10)")],
      "a Blob": () => new Blob(chunks()),
      "a string": () => "a\nbc\n",
      bytes: () => Buffer.from("a\nbc\n"),
    }),
  )("%s", async (_, source) => {
    expect(await all(await lines.parseStream(source()))).toEqual(["a", "bc"]);
  });

  test("anything else is a ParseError", async () => {
    await expect(lines.parseStream(5)).rejects.toThrow(/expected a stream .* found 5/);
    await expect(lines.parseStream(undefined)).rejects.toThrow(ParseError);
    const { items, error } = await untilError(await lines.parseStream(["a\n", 5]));
    expect([items, error.message]).toEqual([
      ["a"],
      "line 2, column 1: expected a string as a chunk, found 5",
    ]);
    await expect(all(await frames.parseStream(["a"]))).rejects.toThrow("expected bytes as a chunk");
  });

  test("so is a chunk whose buffer was transferred", async () => {
    const chunk = new Uint8Array(3);
    structuredClone(chunk.buffer, { transfer: [chunk.buffer] });
    for (const source of [chunk, [chunk], [chunk.buffer]])
      await expect(lines.parseStream(source).then(all)).rejects.toThrow(ParseError);
  });

  test("its own error comes as it is, after the items", async () => {
    const reset = new Error("reset");
    async function* source() {
      yield `a\n${"b".repeat(300_000)}`;
      yield "\nc";
      throw reset;
    }
    const { items, error } = await untilError(await lines.parseStream(source()));
    expect([items.length, error]).toEqual([2, reset]);
    const missing = await lines.parseStream(createReadStream(`${import.meta.dirname}/no such file`));
    await pause(20);
    await expect(all(missing)).rejects.toThrow("ENOENT");
  });

  test("one buffer may be filled again and again, and views in items stay valid", async () => {
    const input = hex("00000002 0102 00000001 03 00000003 040506");
    function* reusing(data) {
      const buffer = new Uint8Array(2);
      for (const piece of piecesOf(data, 2)) {
        buffer.set(piece);
        yield buffer.subarray(0, piece.length);
        buffer.fill(0xff);
      }
    }
    expect(await all(await frames.parseStream(reusing(input)))).toEqual(frames.parse(input));
    expect(await all(await lines.parseStream(reusing(utf8("\uFEFF😀é\n"))))).toEqual(["😀é"]);
  });
});

describe("encodings", () => {
  const utf16 = (text) => new Uint8Array(Buffer.from(text, "utf16le"));
  test.each([
    ["a mark in UTF-8", utf8("\uFEFF\uFEFFé\r\n😀\n"), undefined],
    ["a mark in a string", "\uFEFFé\r\n😀\n\ud83d\n", undefined],
    ["UTF-16LE", utf16("\uFEFFé\r\n😀\n"), "windows-1252"],
    ["UTF-16BE", new Uint8Array(Buffer.from("\uFEFFé\r\n😀\n", "utf16le").swap16()), undefined],
    ["UTF-16 by name", utf16("é\n"), "utf-16le"],
    ["windows-1252", hex("ff 80 e9 0a"), "windows-1252"],
    ["Shift JIS", hex("82a0 0a 82a2 0a"), "shift_jis"],
    ["ISO-2022-JP", hex("1b2442 2422 2424 1b2842 0a"), "iso-2022-jp"],
  ])("%s, cut anywhere", async (_, input, encoding) => {
    expect((await expectSameAsParse(lines, input, { options: { encoding } })).value).not.toHaveLength(0);
  });

  test.each([
    ["a bad byte", hex("61 0a c3a9 ff 0a")],
    ["half a character at the end", hex("61 0a 62 f09f")],
    ["half a mark", hex("efbb")],
    ["half a pair", hex("fffe 6100 0a00 3dd8 6200")],
    ["a position behind a mark", "\uFEFFa\r\nb\r"],
  ])("%s is reported where parse finds it", async (_, input) => {
    expect((await expectSameAsParse(lines, input)).error).toBeDefined();
  });

  test("an unknown encoding is a ParseError", async () => {
    expect((await streamed(lines, [utf8("a\n")], { encoding: "no" })).error.message).toContain(
      "cannot decode no",
    );
  });
});

describe("an item is yielded as soon as it is certain", () => {
  /** How many items there are after each chunk, by the time that the next is asked for. */
  async function counts(source, chunks) {
    const seen = [];
    let count = 0;
    function* watched() {
      for (const chunk of chunks) {
        yield chunk;
        seen.push(count);
      }
    }
    for await (const _ of await codecOf(`export a = ${source}`).parseStream(watched())) count++;
    return seen;
  }

  test.each([
    ['endBy(int, "\\r\\n")', ["1\r", "\n", "2\r\n3\r\n"], [0, 1, 3]],
    ['sepBy(int, ",")', ["1", ",", "2,3"], [0, 1, 2]],
    ['sepBy("<" int ">", ",")', ["<1>", ",<2>"], [1, 2]],
    ['many(int ("\\r\\n" | "\\r" | "\\n" | end))', ["1\n", "2\r", "\n", "3"], [1, 1, 2, 2]],
    ['many(int (end | ";"))', ["1;", "2"], [1, 1]],
    ['many(int ";" not(end) | int "." spaces)', ["1;", "2.", " ", "3."], [0, 1, 1, 2]],
    ['many(among(["a very long word", "a"]) pure(1))', ["a", "a", " very long word"], [0, 1, 2]],
    ['manyTill(int ";", "1;;")', ["2;", "1;", "3;", "1;;"], [1, 1, 3, 3]],
    ["many(prefixed(u8, many(u8)))", [hex("02 01"), hex("02"), hex("00")], [0, 1, 2]],
    ["many(prefixed(u8, u8 end))", [hex("01 01"), hex("01 02")], [1, 2]],
    ["many(varint)", [hex("80"), hex("01"), hex("05")], [0, 1, 2]],
    ['endBy(many(letter), ";")', [..."x".repeat(900), ";"], [...Array(900).fill(0), 1]],
    ['sepBy(many(letter), ";")', ["x".repeat(9000), "x".repeat(9000), ";"], [0, 0, 1]],
    ["many(prefixed(u32be, many(u8)))", piecesOf(frame(8996), 1500), [0, 0, 0, 0, 0, 1]],
    ["many(prefixed(u32be, rest))", [frame(500_000), frame(1)], [1, 2]],
  ])("%s", async (source, chunks, expected) => {
    expect(await counts(source, chunks)).toEqual(expected);
  });

  test("also a long one that came in many chunks, when the source falls silent", async () => {
    const source = tap();
    const items = (await lines.parseStream(source))[Symbol.asyncIterator]();
    for (const piece of piecesOf(`${"x".repeat(200_000)}\n`, 100)) source.send(piece);
    expect((await items.next()).value).toHaveLength(200_000);
  });

  test("and so are the header and an error", async () => {
    const source = tap();
    source.send(hex("07 01 02"));
    const codec = codecOf('export a = { v: u8; items: many({ n: u8; check(n < 2, "too big") }) }');
    const { v, items } = await codec.parseStream(source);
    const outcome = await untilError(items);
    expect([v, outcome.items, outcome.error.offset, source.released]).toEqual([7, [{ n: 1 }], 3, true]);
  });
});

test("the work on an item of many chunks grows in step with its size", async () => {
  const { grammar } = check(`extern seen(number): boolean from "./seen.js"
    export a = endBy(many({ n: u8 via between(1, 255); check(seen(n), "") }), x"00")`);
  let work = 0;
  const loaded = await load(grammar, { importExtern: async () => ({ seen: () => ++work > 0 }) });
  const input = new Uint8Array(100_001).fill(1, 0, -1);
  const [item] = await all(await loaded.codec(grammar.entries[0].rule).parseStream(piecesOf(input, 10)));
  expect(item).toHaveLength(100_000);
  // Trying after every chunk would take 5,000 times its size.
  expect(work).toBeLessThan(200 * input.length);
});

describe("the source", () => {
  test("is read no faster than the items are taken", async () => {
    const source = tap();
    for (let count = 0; count < 100; count++) source.send("a\nb\n");
    const items = (await lines.parseStream(source))[Symbol.asyncIterator]();
    for (let count = 0; count < 4; count++) await items.next();
    await pause(20);
    expect(source.pulls).toBe(2);
  });

  test("is released when a loop is left, on an error, and by cancel", async () => {
    const node = new PassThrough();
    node.write("a\n");
    for await (const _ of await lines.parseStream(node)) break;
    expect(node.destroyed).toBe(true);

    let isCancelled = false;
    const web = new ReadableStream({
      pull: (controller) => controller.enqueue("a\n"),
      cancel() {
        isCancelled = true;
      },
    });
    for await (const _ of (await lines.parseStream(web)).batches()) break;
    expect([isCancelled, web.locked]).toEqual([true, false]);

    const bad = tap();
    bad.send("x");
    await expect(codecOf('export a = "#" many(int ";")').parseStream(bad)).rejects.toThrow('expected "#"');
    expect(bad.released).toBe(true);

    const idle = new PassThrough();
    const items = await lines.parseStream(idle);
    const waiting = all(items);
    await items.cancel();
    expect([await waiting, idle.destroyed]).toEqual([[], true]);
  });
});

test("items and batches may be mixed, and asked for ahead", async () => {
  const list = await lines.parseStream(["a\nb\nc\n", "d\ne\n"]);
  const items = list[Symbol.asyncIterator]();
  expect((await Promise.all([items.next(), items.next()])).map(({ value }) => value)).toEqual(["a", "b"]);
  expect(await all(list.batches())).toEqual([["c"], ["d", "e"]]);
  expect(await all(list)).toEqual([]);
});

test("one huge chunk comes in bounded batches", async () => {
  const batches = await all((await lines.parseStream("a\n".repeat(500_000))).batches());
  expect(batches.flat()).toHaveLength(500_000);
  expect(Math.max(...batches.map(({ length }) => length))).toBeLessThan(70_000);
});

test("changing the header does not change how the items are read", async () => {
  const codec = codecOf("export a = { head: { size: u8 }; items: many(bytes(head.size)) }");
  const { head, items } = await codec.parseStream([hex("01"), hex("0708")]);
  head.size = 2;
  expect(await all(items)).toEqual([hex("07"), hex("08")]);
});

test("an error far into a stream has its absolute position", async () => {
  const codec = codecOf('export a = { "#" newline; rows: endBy(sepBy(int, ","), newline) }');
  const input = `#\n${"1,22\r\n3\n".repeat(40_000)}4,x\n`;
  const { message, offset, line, column, path } = codec.safeParse(input).error;
  const { items, error } = await streamed(codec, piecesOf(utf8(input), 4099));
  expect(error).toMatchObject({ message, offset, line, column, path });
  expect([items.length, line, path]).toEqual([80_000, 80_002, ["rows", 80_000, 1]]);
});

describe("maxItemSize", () => {
  test.each([1, 3, 100])("holds for chunks of %i", async (size) => {
    const read = (input) => streamed(lines, piecesOf(input, size), { maxItemSize: 5 });
    expect((await read("abcd\n".repeat(9))).value).toHaveLength(9);
    for (const input of ["a\nabcde\nb\n", `a\n${"x".repeat(50)}`]) {
      const { items, error } = await read(input);
      expect([items, error.offset, error.path]).toEqual([["a"], 2, [1]]);
      expect(error.message).toContain("limit of 5 (option maxItemSize)");
    }
  });

  test("ends an item without end, also by default", async () => {
    function* endless() {
      yield hex("ffffffff");
      for (const zeros = new Uint8Array(1 << 20); ; ) yield zeros;
    }
    expect((await streamed(frames, endless())).error.message).toContain("limit of 67108864");
  });
});

test("the other limits hold for each item", async () => {
  const nested = codecOf('export a = many(b ";")\nb = "(" many(b) ")" pure(1)');
  const { items, error } = await streamed(nested, ["();", "((((()))));"], { maxDepth: 2 });
  expect([items.length, error.message]).toEqual([1, expect.stringContaining("option maxDepth")]);
  const empty = codecOf("export a = many(counted(u8, pure(1)))");
  expect((await streamed(empty, [hex("030303")], { maxEmptyItems: 3 })).value).toHaveLength(3);
  const bomb = codecOf("export a = counted(u32be, pure(1))");
  expect((await streamed(bomb, [hex("ffffffff")], { maxEmptyItems: 9 })).error.message).toContain(
    "maxEmptyItems",
  );
});
