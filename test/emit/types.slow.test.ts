// What TypeScript makes of generated modules. FUZZ_SEED and FUZZ_RUNS give a longer run.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../compiler/compile.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { mutatedGrammars, salvage } from "../support/mutations.ts";
import { typeErrors } from "../support/type-check.ts";

const cases = join(import.meta.dirname, "../cases");
const externs = {
  "externs.ts": readFileSync(join(cases, "externs.ts"), "utf8"),
  "truetype-sum.ts": readFileSync(join(cases, "../../grammars/examples/truetype-sum.ts"), "utf8"),
};
const options = { file: join(cases, "example.fmt"), host: nodeHost };
// The modules are checked in another folder, from which the externs of shipped formats need their whole path.
const importPath = ({ specifier, importer }) =>
  importer === options.file ? specifier : join(importer, "..", specifier);
const build = (source) => compile(source, { ...options, importPath });

function generated(source) {
  const { code, declarations, diagnostics } = build(source);
  expect(diagnostics).toEqual([]);
  return { code, declarations };
}

const grammar = `
extern stamp: number <-> Stamp from "./externs.ts"
export packet = {
  type: u8 via biCase { 1 <-> "ping", 2 <-> "text" }
  body: match type { "ping" => u32be, "text" => cstring }
}
export event = { status: u8, data: match status { 0 => unit, 1 | 2 => u16be, _ => cstring } }
export named = { on: flag("+"), name: when(on, many1(letter)) }
export expr = chainLeft(int | "(" expr ")", among(["+", "-"]))
export row = { id: key("id", string) via brand("Id"), size: optional(key("size", integer)), at: key("at", u8 via stamp) }
export mixed = u64le packed(1, f32le) (many(letter int) via entries)
export end_ = "end"
`;

const user = `
import * as g from "./grammar.js";
import type { Stamp } from "./externs.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;

same<g.Packet, { type: "ping"; body: number } | { type: "text"; body: string }>(true);
same<g.Expr, number | { left: g.Expr; op: "+" | "-"; right: number | g.Expr }>(true);
same<g.Row, { id: string & { readonly __brand: "Id" }; size?: number | undefined; at: Stamp }>(true);
same<g.Mixed, [bigint, Float32Array, { [key: string]: number }]>(true);
same<g.End_, undefined>(true);
same<ReturnType<typeof g.parsePacket>, g.Packet>(true);
same<Parameters<typeof g.formatPacket>[0], g.Packet>(true);
same<ReturnType<typeof g.formatExpr>, string>(true);
same<ReturnType<typeof g.row.parse>, g.Row>(true);
same<ReturnType<typeof g.expr.parsePrefix>["value"], g.Expr>(true);

const packet = g.parsePacket(g.formatPacket({ type: "ping", body: 1 }));
if (packet.type === "text") same<typeof packet.body, string>(true);
else same<typeof packet.body, number>(true);

const event = g.parseEvent(new ArrayBuffer(0));
if (event.status === 2) same<typeof event.data, number>(true);
if (event.status === 200) same<typeof event.data, string>(true);

const named = g.parseNamed("");
if (named.on) same<typeof named.name, string>(true);

const result = g.expr.safeParse("1");
if (result.ok) same<typeof result.value, g.Expr>(true);

// @ts-expect-error the body of a ping is a number
g.formatPacket({ type: "ping", body: "text" });
// @ts-expect-error a plain string has no brand
g.formatRow({ id: "a", at: { seconds: 1 } });
// @ts-expect-error the name is there only with the flag
g.formatNamed({ on: false, name: "a" });
// @ts-expect-error a byte codec takes no string
g.parsePacket("a");
`;

test.each([
  ["grammar.ts", "code"],
  ["grammar.d.ts", "declarations"],
])("the types of %s are exact, and narrow", (file, part) => {
  const text = generated(grammar)[part];
  expect(text).not.toMatch(/(:|as|<) ?any\b/);
  expect(typeErrors({ [file]: text, "user.ts": user, ...externs })).toEqual([]);
});

test("tsc holds an extern's module to its declared types", () => {
  const wrong = {
    "left.ts": 'extern stamp: string <-> Stamp from "./externs.ts"\nexport a = rest via stamp',
    "right.ts": 'extern email: string <-> { user: number } from "./externs.ts"\nexport a = rest via email',
    "result.ts":
      'extern parity(Uint8Array): string from "./externs.ts"\nexport a = { b: bytes(1), parity(b) =|= cstring }',
    "parameter.ts":
      'extern parity(string): number from "./externs.ts"\nexport a = { b: cstring, parity(b) =|= u8 }',
    "missing.ts": 'extern stamp: number <-> Nothing from "./externs.ts"\nexport a = u8 via stamp',
  };
  const files = Object.fromEntries(
    Object.entries(wrong).map(([name, source]) => [name, generated(source).code]),
  );
  expect([...new Set(typeErrors({ ...files, ...externs }).map(({ file }) => file))].sort()).toEqual(
    Object.keys(wrong).sort(),
  );
});

test("no name or comment of a grammar breaks its module", () => {
  const names =
    `record date array uint8Array string number object map set error symbol promise math JSON bigInt
    float32Array dataView iterable asyncIterable parameters returnType partial readonly externStamp parseOptions codec
    rt class default function new delete undefined_ arguments eval await let static type globalThis Infinity NaN
    input value options reader writer constructor __proto__ toString $ _ größe`.split(/\s+/);
  const body = `{\n/// */ field\n"a'\\"\\u2028": bytes(1), n: u64le, class: packed(1, f32be), t: u8 via clock, d: many(letter int) via entries }`;
  const clock = 'extern stamp: number <-> Stamp from "./externs.ts"\niso clock = stamp';
  const sources = names.flatMap((name) => [
    `${clock}\n/// ends */ here\nexport ${name} = ${body}`,
    `${clock}\nexport outer = many(${name})\n${name} = ${body}`,
  ]);
  const files = sources.flatMap((source, i) => {
    const { code, declarations } = generated(source);
    return [
      [`${names[i >> 1]}-${i}.ts`, code],
      [`${i}-types.d.ts`, declarations],
    ];
  });
  expect(typeErrors({ ...Object.fromEntries(files), ...externs })).toEqual([]);
});

test("the cases, the examples, and their mutations that compile all pass tsc", () => {
  const folders = [cases, join(import.meta.dirname, "../../grammars/examples")];
  const originals = folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => name.endsWith(".fmt"))
      .map((name) => readFileSync(join(folder, name), "utf8")),
  );
  const [seed, runs] = [Number(process.env.FUZZ_SEED ?? 1), Number(process.env.FUZZ_RUNS ?? 60)];
  // A mutated extern declaration is meant to fail tsc.
  const keepsExterns = (source) =>
    (source.match(/^extern .*/gm) ?? []).every((line) => originals.some((each) => each.includes(line)));
  const mutated = [...mutatedGrammars(seed, runs, { tests: false, mostEdits: 30 })].map((source) =>
    salvage(source, options),
  );
  const sources = [...originals, ...mutated.filter(keepsExterns)];
  const files = Object.fromEntries(
    sources.map((source, i) => [`${i}.ts`, build(source).code]).filter(([, code]) => code),
  );
  expect(Object.keys(files).length).toBeGreaterThan(originals.length + 10);
  expect(typeErrors({ ...files, ...externs })).toEqual([]);
});
