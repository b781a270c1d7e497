import { evaluate } from "../core/evaluate.ts";
import type { TestLine } from "../core/grammar.ts";
import type { Carrier } from "../core/nodes.ts";
import type { TestSyntax } from "../syntax/tree.ts";
import { instanceOf } from "./calls.ts";
import { BITS, carriersIn, describeCarriers, MIXED, setOf, VALUE } from "./carrier-set.ts";
import type { Instance, Lowering } from "./lowering.ts";
import { type Definition, isRule, type Module, spanIn } from "./modules.ts";
import { saysError } from "./names.ts";
import { definitionOf, quote, sortOf, type Term, topScope } from "./scope.ts";
import { lowerConstant } from "./values.ts";

export function lowerTest(
  cx: Lowering,
  module: Module,
  test: TestSyntax,
  entries: ReadonlyMap<Definition, Instance>,
): TestLine | undefined {
  const scope = topScope(module);
  const [rule, left, right] = [test.rule, test.input, test.value].map((syntax) => ({ syntax, scope })) as [
    Term,
    Term,
    Term,
  ];
  const definition = definitionOf(rule);
  if (!definition || definition.declaration.kind === "broken") return undefined;
  if (
    !isRule(definition) ||
    definition.module.isPrelude ||
    definition.declaration.parameters.length > 0 ||
    sortOf(definition) !== "codec"
  ) {
    cx.report(
      "invalid-test",
      rule,
      `${quote(rule)} cannot be tested, since it is not a grammar's codec without parameters`,
      {
        hint: "Use it in a rule without parameters, and test that rule.",
      },
    );
    return undefined;
  }

  const [refusesFormat, refusesParse] = [saysError(test.input), saysError(test.value)];
  if ((refusesFormat && (test.arrow !== "<-" || refusesParse)) || (refusesParse && test.arrow !== "->")) {
    cx.report(
      "invalid-test",
      refusesParse ? right : left,
      "`error` stands only where a one-way arrow points",
    );
    return undefined;
  }
  const [input, value] = [left, right].map((side) =>
    saysError(side.syntax) ? null : lowerConstant(cx, side, "each side of a test"),
  );
  if (input === undefined || value === undefined) return undefined;

  const set = cx.carriers.ofRule(definition);
  const served = carriersIn((set & MIXED ? VALUE : set) & ~BITS);
  const given = input && evaluate(input);
  const usual = entries.get(definition)?.carrier ?? served[0];
  const carrier = input
    ? carriersFor(given).find((each) => served.includes(each) && !(each === "text" && usual === "bytes"))
    : usual;
  if (!carrier) {
    const hint =
      served.length === 0
        ? "Test a rule that has it inside `msbFirst(…)` or `lsbFirst(…)`."
        : 'Write text as `"…"`, bytes as `x"…"`, a list as `[…]` and a table as `{…}`.';
    cx.report(
      "invalid-test",
      input ? left : rule,
      `${quote(rule)} reads ${describeCarriers(served.length > 0 ? setOf(...served) : BITS)}, which a test cannot give it like this`,
      { hint },
    );
    return undefined;
  }
  const instance = instanceOf(cx, definition, carrier);
  cx.findings.callees.add(instance);
  const plain = { "<->": "both", "->": "parse", "<-": "format" } as const;
  return {
    span: spanIn(module, test),
    name: module.text.slice(test.rule.start, test.rule.end),
    rule: instance.key,
    direction: refusesParse ? "parseError" : refusesFormat ? "formatError" : plain[test.arrow],
    input: !input
      ? undefined
      : carrier === "bytes" && typeof given === "string"
        ? new TextEncoder().encode(given)
        : given,
    value: value ? evaluate(value) : undefined,
  };
}

/** A string also stands for its UTF-8, and a text codec also takes bytes. */
function carriersFor(input: unknown): Carrier[] {
  if (typeof input === "string") return ["text", "bytes", "value"];
  if (input instanceof Uint8Array) return ["bytes", "text", "value"];
  if (Array.isArray(input)) return ["list", "value"];
  return typeof input === "object" && input !== null ? ["table", "value"] : ["value"];
}
