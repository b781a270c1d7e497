// Which rules stream, what their methods' types are, and that a bundle does not pay for them.
import { build } from "esbuild";
import { expect, test } from "vitest";
import { prepare } from "../../compiler/analyse/program.ts";
import { planStream } from "../../compiler/analyse/stream/plan.ts";
import { compile } from "../../compiler/compile.ts";
import { check } from "../support/front-end.ts";
import { typeErrors } from "../support/type-check.ts";
import { STYLES } from "./styles.ts";
import { codecOf } from "./support.ts";

test.each([
  ['int "," int', "it does not end in a repetition"],
  ["{ xs: many(u8); last: u8 }", "it does not end in a repetition"],
  ["many(letter)", "gives no list"],
  ["many(item(string))", "neither text nor bytes"],
  ["prefixed(u8, many(u8))", "its list is in a window"],
  ['many(many1(letter) "=" int ";") via entries', "a bijection needs the whole of its list"],
  ["(u8 many(u8)) via biCase { (x, xs) <-> [x, ...xs] }", "a bijection needs the whole of its list"],
  ['{ xs: many(int ";"); "=" (sum(xs) =|= int) }', "computed from the items of its list"],
  ["{ n <- sizeOf(xs) =|= u8; xs: many(u8) }", "the size, place or checksum of its list"],
  ["{ h: cstring; xs: many(bytes(sizeOf(h))) }", "the size or place of the header"],
  ["counted(u8, { p <- u8; v: at(p, u8) })", "`at` may point anywhere"],
  ['many({ v: u8; ahead(at(0, x"01")) })', "`at` may point anywhere"],
  ['many({ v: int; check(offsetOf(v) < 9, "late"); ";" })', "name their offsets in the text"],
  ['many1(int ";") "." | many1(int ",")', "its alternatives do not differ"],
  ["{ sizes <- counted(u8, u8); xs: manyN(length(sizes), i => bytes(sizes[i])) }", "something of each item"],
  ["{ n: fromEnd(u8); xs: many(u8) }", "`fromEnd` needs the end"],
  ["{ w <- window; xs: many(sized(1, { p: u8; v: at(p, u8, w) })) }", "a `window` or `region` needs"],
  ["{ t: bytes(4); xs: many(sized(1, { p: u8; v: at(p, u8, t) })) }", "may point into a space"],
  ['anyOrder({ a: "a" int; bs: many("b" int) })', "`anyOrder` lets its other fields"],
  ['label("numbers", many(int ";"))', "stands under a `label`"],
  ['many(int ";" hardBreak)', "its layout is decided for the whole text"],
  ["{ n <- xs[0] =|= u8; xs: many1(u8) }", "computed from the items of its list"],
  ['"(" { xs: a } | "[" many(int ",")', "it ends in itself"],
])("%s does not stream", (body, reason) => {
  const source = `export a = ${body}`;
  const codec = codecOf(source);
  expect(["parseStream" in codec, "formatStream" in codec]).toEqual([false, false]);
  const { grammar } = check(source);
  const { rule } = grammar.entries[0];
  expect(planStream(prepare(grammar, [rule]), rule).reason).toContain(reason);
});

const grammar = `
export rows = endBy(sepBy(int, ","), "\\n")
export capture = { header: { version: u8, ports: manyN(2, u8) }; packets: many({ data: prefixed(u8, rest) }) }
export pair = letter many(int ";")
export either_ = { kind: u8; body: match kind { 1 => { ns: many(u8) }, 2 => { texts: many(cstring) } } }
export point = int "," int
`;

const user = `
import type { ChunkStream, ItemStream } from "fmtc/runtime";
import * as g from "./grammar.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;
declare const web: ReadableStream<Uint8Array>;
declare const file: File;
declare const strings: AsyncGenerator<string>;

const rows = await g.rows.parseStream(strings, { encoding: "utf-8", maxItemSize: 9 });
same<typeof rows, ItemStream<number[]>>(true);
same<ReturnType<typeof rows.batches>, AsyncIterable<number[][]>>(true);
const capture = await g.capture.parseStream(web);
same<typeof capture, { header: { version: number; ports: number[] }; packets: ItemStream<{ data: Uint8Array }> }>(true);
const pair = await g.pair.parseStream(file);
same<typeof pair, [string, ItemStream<number>]>(true);
const either = await g.either_.parseStream([new Uint8Array()]);
if (either.kind === 2) same<typeof either.body, { texts: ItemStream<string> }>(true);

const text = g.rows.formatStream([[1]]);
same<typeof text, ChunkStream<string>>(true);
const bytes = g.capture.formatStream(capture, { count: 1 });
same<typeof bytes, ChunkStream<Uint8Array<ArrayBuffer>>>(true);
new Response(bytes.toReadableStream());
g.pair.formatStream(["a", new Set([1])]);
g.rows.formatStream({ batches: () => rows.batches() });
// @ts-expect-error: the items are lists of numbers
g.rows.formatStream(strings);
// @ts-expect-error: only the last list is streamed
g.capture.formatStream({ header: { version: 1, ports: new Set([1]) }, packets: [] });
// @ts-expect-error: bytes are no text
g.capture.parseStream(strings);
// @ts-expect-error: it does not end in a repetition
g.point.parseStream;
`;

test("the methods have exact types, and the code of every style passes tsc", () => {
  const styles = Object.values(STYLES).map(([source], index) => [`style${index}.ts`, compile(source).code]);
  const files = { ...Object.fromEntries(styles), "grammar.ts": compile(grammar).code, "user.ts": user };
  expect(typeErrors(files)).toEqual([]);
});

test("a bundle of the two functions holds nothing of the streams", async () => {
  const runtimePath = `${import.meta.dirname}/../../runtime/v2.ts`;
  const { code } = compile(grammar, { language: "js", runtimePath });
  const bundle = async (module) => {
    const contents = `${module.replace(/^export /gm, "")}\nexport { parseCapture, formatCapture, parseRows, formatRows };`;
    const options = { bundle: true, minifyWhitespace: true, minifySyntax: true, format: "esm", write: false };
    return (await build({ stdin: { contents, resolveDir: import.meta.dirname }, ...options })).outputFiles[0]
      .text;
  };
  expect(code).toMatch(/rt\.withStreams/);
  expect(await bundle(code)).not.toMatch(/Stream|streamed|maxItemSize|HeadRule|Frame\(/);
});
