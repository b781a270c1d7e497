// Runs the `test` lines of the grammars in this folder as `fmtc test` does, and holds every built-in to having some.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { frontEnd } from "../../compiler/front-end.ts";
import { load } from "../../compiler/load.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { importExtern } from "../../compiler/node/import-extern.ts";
import { carriersIn } from "../../compiler/resolve/carrier-set.ts";
import { CarrierInference } from "../../compiler/resolve/carriers.ts";
import { preludeModule } from "../../compiler/resolve/modules.ts";
import { topScope } from "../../compiler/resolve/scope.ts";
import { builtinSymbols } from "../../compiler/symbols.ts";
import { runTestLines } from "../../compiler/testing/test-lines.ts";

/** Those named shared-*.fmt serve both text and bytes, and are run over each. */
const grammars = readdirSync(import.meta.dirname)
  .filter((name) => name.endsWith(".fmt"))
  .flatMap((name) => {
    const file = join(import.meta.dirname, name);
    const text = readFileSync(file, "utf8");
    const overBytes = [`${name} over bytes`, text.replace(/^(export \w+) =/gm, "$1 over bytes =")];
    return [[name, text], ...(name.startsWith("shared-") ? [overBytes] : [])].map(([title, source]) => ({
      title,
      source,
      ...frontEnd(source, { file, host: nodeHost }),
    }));
  });

describe.each(grammars)("$title", ({ grammar, diagnostics, source }) => {
  test("its test lines pass", async () => {
    expect(diagnostics).toEqual([]);
    const results = runTestLines(grammar, await load(grammar, { importExtern }));
    const failures = results.flatMap(({ span, failure }) =>
      failure ? [`${source.slice(span.start, span.end)}: ${failure}`] : [],
    );
    expect(failures).toEqual([]);
    expect(results.length).toBe(source.match(/^test /gm).length);
  });
});

/** `name carrier` for each built-in in a rule that is tested in both directions and has a refusal. */
function coveredIn({ grammar, symbols, source }) {
  return grammar.entries.flatMap(({ name, rule }) => {
    const directions = grammar.tests.filter((line) => line.rule === rule).map(({ direction }) => direction);
    if (!directions.includes("both") || !directions.some((direction) => direction.endsWith("Error")))
      return [];
    const { extent } = symbols.declarations.find(
      (each) => each.kind === "rule" && each.name === name && each.span.file === grammar.file,
    );
    const isBits = /^export \w+ = [ml]sbFirst/.test(source.slice(extent.start));
    const carriers = ["any", grammar.rules.get(rule).carrier, ...(isBits ? ["msb"] : [])];
    return symbols.references
      .filter(
        ({ span, symbol }) =>
          symbol.kind === "builtin" &&
          span.file === extent.file &&
          extent.start <= span.start &&
          span.end <= extent.end,
      )
      .flatMap(({ symbol }) => carriers.map((carrier) => `${symbol.name} ${carrier}`));
  });
}

function carriersServedBy({ name, sort }) {
  if (sort !== "codec") return ["any"];
  const term = { syntax: { kind: "name", name, start: 0, end: 0 }, scope: topScope(preludeModule()) };
  const carriers = carriersIn(new CarrierInference([]).of(term));
  if (carriers.join() === "value") return ["list", "table"];
  const repeats = /^(many|sep|endBy|counted|postfix|chain)/.test(name);
  return carriers.filter(
    (carrier) => carrier !== "value" && carrier !== "lsb" && !(repeats && carrier === "table"),
  );
}

test("every built-in has a case in both directions and a refusal, on every carrier that it serves", () => {
  const covered = new Set(grammars.flatMap(coveredIn));
  const wanted = builtinSymbols().flatMap((builtin) =>
    carriersServedBy(builtin).map((carrier) => `${builtin.name} ${carrier}`),
  );
  expect(wanted.length).toBeGreaterThan(250);
  expect(wanted.filter((each) => !covered.has(each))).toEqual([]);
});

test("docs/language.md names every built-in", () => {
  const page = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8");
  expect(builtinSymbols().filter(({ name }) => !new RegExp(`[\` ]${name}[\`(]`).test(page))).toEqual([]);
});
