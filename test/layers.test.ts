import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** Lowest first. A room imports from the floors below its own, and so never from a neighbour. */
const floors = [
  ["runtime/"],
  ["runtime/describe/"],
  ["runtime/update/", "runtime/stream/"],
  ["runtime/codec.ts"],
  ["runtime/exports/"],
  ["runtime/index.ts", "runtime/v2.ts", "runtime/legacy/"],
  ["compiler/core/", "compiler/host.ts"],
  ["compiler/diagnostics/"],
  ["compiler/syntax/", "compiler/types/"],
  ["compiler/resolve/"],
  ["compiler/check/", "compiler/symbols.ts", "compiler/optimize/"],
  ["compiler/analyse/", "compiler/front-end.ts"],
  ["compiler/emit/"],
  ["compiler/emit/read/"],
  ["compiler/emit/write/"],
  ["compiler/emit/describe/"],
  ["compiler/emit/entries.ts"],
  ["compiler/emit/module.ts"],
  ["compiler/emit/assemble.ts", "compiler/load.ts", "compiler/node/"],
  ["compiler/compile.ts", "compiler/testing/", "compiler/import/", "compiler/editor/"],
  ["compiler/inspect/"],
  ["compiler/index.ts", "compiler/plugin/", "compiler/lsp/", "compiler/web/"],
  ["compiler/cli/"],
];

const rooms = floors.flatMap((names, floor) => names.map((name) => ({ name, floor })));
const roomOf = (file) =>
  rooms.filter(({ name }) => file.startsWith(name)).sort((a, b) => b.name.length - a.name.length)[0];

const root = new URL("../", import.meta.url);
const sources = ["compiler", "runtime"]
  .flatMap((folder) =>
    readdirSync(new URL(folder, root), { recursive: true }).map((file) =>
      posix.join(folder, ...file.split("\\")),
    ),
  )
  .filter((file) => file.endsWith(".ts"));

const imports = sources.flatMap((file) =>
  [
    ...readFileSync(new URL(file, root), "utf8").matchAll(
      /(?:^(?:import|export|\}) (?:.* )?from |^import |\bimport\()"([^"]+)"/gm,
    ),
  ].map(([, specifier]) => ({
    file,
    specifier,
    target: specifier.startsWith(".") ? posix.join(posix.dirname(file), specifier) : undefined,
  })),
);
const spelled = (found) => found.map(({ file, specifier }) => `${file} imports ${specifier}`);

test("every source has a room", () => {
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(sources.filter((file) => !roomOf(file))).toEqual([]);
});

test("imports run one way", () => {
  const upward = imports.filter(({ file, target }) => {
    const [from, to] = [roomOf(file), target && roomOf(target)];
    return to && to !== from && to.floor >= from.floor;
  });
  expect(spelled(upward)).toEqual([]);
});

test("only released modules reach the legacy runtime", () => {
  const isLegacy = (file) => file?.startsWith("runtime/legacy/");
  expect(spelled(imports.filter(({ file, target }) => isLegacy(target) && !isLegacy(file)))).toEqual([]);
});

test("the runtime imports nothing but itself", () => {
  const outward = imports.filter(
    ({ file, target }) => file.startsWith("runtime/") && !target?.startsWith("runtime/"),
  );
  expect(spelled(outward)).toEqual([]);
});
