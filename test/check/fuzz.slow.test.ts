// FUZZ_SEED and FUZZ_RUNS give a longer run.
import { expect, test } from "vitest";
import { descendantsOf, freeVariablesOf } from "../../compiler/core/traverse.ts";
import { renderDiagnostic } from "../../compiler/diagnostics/render.ts";
import { childTypes } from "../../compiler/types/text.ts";
import { check } from "../support/front-end.ts";
import { mutatedGrammars } from "../support/mutations.ts";

const namesIn = (type) => (type.kind === "named" ? [type.name] : childTypes(type).flatMap(namesIn));

/** What the back ends rely on. */
function flawsOf({ rules, types }) {
  const nodes = [...rules.values()].flatMap(({ body }) => descendantsOf(body));
  const units = nodes.flatMap((node) => [
    ...(node.kind === "repeat" ? [node.separator, node.stop] : []),
    ...(node.kind === "block" ? node.items.filter((item) => !item.variable).map((item) => item.node) : []),
  ]);
  const isFree = ({ body, parameters }) =>
    [...freeVariablesOf(body)].some((free) => !parameters.some(({ variable }) => variable === free));
  return Object.entries({
    "a node is shared": new Set(nodes).size !== nodes.length,
    "a variable is unbound": [...rules.values()].some(isFree),
    "a value is dropped": units.some((node) => node && node.type.kind !== "unit"),
    "a call is wrong": nodes.some(
      (node) => node.kind === "call" && rules.get(node.rule)?.parameters.length !== node.args.length,
    ),
    "a type is missing": [...nodes, ...types.values()].some(({ type }) =>
      namesIn(type).some((name) => !types.has(name)),
    ),
  }).flatMap(([flaw, found]) => (found ? [flaw] : []));
}

test("a mutated grammar gives a well-formed core, or diagnostics that have a place and a hint", () => {
  const runs = Number(process.env.FUZZ_RUNS ?? 1000);
  let compiled = 0;
  for (const source of mutatedGrammars(Number(process.env.FUZZ_SEED ?? 1), runs)) {
    const { grammar, diagnostics, sources, symbols } = check(source);
    expect(grammar === undefined, source).toBe(diagnostics.some(({ severity }) => severity === "error"));
    for (const diagnostic of diagnostics) {
      const text = renderDiagnostic(diagnostic, sources, { color: false });
      expect(text, source).toMatch(/^example\.fmt:\d+:\d+: (?!error\[internal).*\n[\s\S]*\^[\s\S]*= hint: ./);
      expect(
        diagnostic.labels.filter(
          ({ file, start, end }) => file !== "example.fmt" || start > end || end > source.length,
        ),
        source,
      ).toEqual([]);
    }
    expect(symbols.builtins.length).toBeGreaterThan(0);
    if (grammar) expect(flawsOf(grammar), source).toEqual([]);
    if (grammar) compiled++;
  }
  expect(compiled).toBeGreaterThan(runs / 50);
});
