import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { built, FMTC, saved } from "./built.ts";
import { race, seeded, type Table } from "./measure.ts";

const SMALL = 'export point = { "(", x: int, ",", spaces, y: int, ")" }\n';

/** Records, lists and choices in turn, each of which uses two later rules. */
function largeGrammar(rules: number) {
  const use = (index: number) => (index < rules ? `rule${index}` : "int");
  const bodies = [
    (index: number) =>
      `{ "r${index}(", name: many1(letter), ",", spaces, a: ${use(2 * index + 1)}, ";", b: ${use(2 * index + 2)}, ")" }`,
    (index: number) =>
      `"l${index}[" sepBy(${use(2 * index + 1)}, ",") "|" optional(${use(2 * index + 2)}) "]"`,
    (index: number) => `either("a${index}:" ${use(2 * index + 1)}, "b${index}:" ${use(2 * index + 2)})`,
  ];
  return `export ${Array.from({ length: rules }, (_, index) => `rule${index} = ${bodies[index % 3](index)}\n`).join("")}`;
}

const node =
  (...args: string[]) =>
  () =>
    execFileSync(process.execPath, args);

export async function overheads(): Promise<Table> {
  const table: Table = [["time of", "measured"]];
  const row = (label: string, ratio: number, goal: number) => {
    table.push([label, `${ratio.toFixed(2)}x`]);
    if (ratio > goal) console.error(`over its goal of ${goal}x: ${label}`);
  };
  const { parseSamples, formatSamples } = await built(
    "samples",
    "export samples = u8 packed(f32le) via biCase { (n, floats) <-> { n, floats } }\n",
  );
  const random = seeded(5);
  const value = { n: 1, floats: Float32Array.from({ length: 1_000_000 }, random.next) };
  const bytes = formatSamples(value);
  deepStrictEqual(parseSamples(bytes), value);
  const packed = race({
    copy: () => bytes.slice(),
    parse: () => parseSamples(bytes),
    format: () => formatSamples(value),
  });
  row("parsing 4 MB of unaligned `packed(f32le)`, against a memory copy", packed.parse / packed.copy, 2);
  row("formatting it, against a memory copy", packed.format / packed.copy, 2);

  const [small, large] = [saved("small.fmt", SMALL), saved("large.fmt", largeGrammar(500))];
  const checking = race({ bare: node("-e", "0"), check: node(FMTC, "check", small) });
  row("`fmtc check` on a small grammar, against `node -e 0`", checking.check / checking.bare, 4);
  const build = (file: string) => () => {
    rmSync(`${file}.ts`, { force: true });
    return node(FMTC, "build", file)();
  };
  const building = race({ small: build(small), large: build(large) }, 3, 0);
  row("`fmtc build` on 500 rules, against a small grammar", building.large / building.small, 5);
  return table;
}
