import type { TestLine } from "../core/grammar.ts";
import { components, reachable } from "../core/graph.ts";
import type { Carrier } from "../core/nodes.ts";
import { isError } from "../diagnostics/problem.ts";
import { callsIn, namesIn } from "../syntax/tree.ts";
import { TypeTable, UNKNOWN } from "../types/table.ts";
import { applyToValue } from "./bijections.ts";
import { instanceOf, lowerPostponed } from "./calls.ts";
import { ANY, BITS, carriersIn, declaredCarrier, MIXED } from "./carrier-set.ts";
import { CarrierInference } from "./carriers.ts";
import { externOf } from "./externs.ts";
import { type Instance, Lowering } from "./lowering.ts";
import { hasArguments, isNoSpace } from "./misuse.ts";
import {
  type Definition,
  isRule,
  type Module,
  type Program,
  type RuleDefinition,
  spanIn,
} from "./modules.ts";
import type { Names } from "./names.ts";
import { findRecursion } from "./recursion.ts";
import { bodyOf, sortOf, topScope, useOf } from "./scope.ts";
import { lowerTest } from "./test-lines.ts";
import { lowerValue } from "./values.ts";

export interface LoweredProgram {
  readonly cx: Lowering;
  /** Each codec of the main file without parameters, over its own carrier, in source order. */
  readonly entries: ReadonlyMap<Definition, Instance>;
  /** Those that the entries and tests reach. */
  readonly instances: readonly Instance[];
  readonly tests: readonly TestLine[];
}

const MAX_ROUNDS = 12;

/** Lowers the program again and again until the types of its recursive rules have settled. */
export function lowerProgram(program: Program, names: Names): LoweredProgram {
  const ordered = components<Definition>(
    program.main.definitions.values(),
    (each) => names.uses.get(each) ?? [],
  ).flat();
  const tested = reachable<Definition>(
    names.uses.get(program.main) ?? [],
    (each) => names.uses.get(each) ?? [],
  );
  const rules = [...new Set([...ordered, ...tested])].filter(isRule).filter((rule) => !rule.module.isPrelude);
  // Callees come first, so that asking for a rule's sort never recurses far.
  const codecs = rules.filter((rule) => sortOf(rule) === "codec" && rule.declaration.parameters.length === 0);
  const carriers = new CarrierInference(codecs);
  const recursion = findRecursion(names);
  const table = new TypeTable();
  const deepest: Instance[] = [];
  for (let round = 1; ; round++) {
    table.startRound();
    const cx = new Lowering(table, carriers, recursion);
    // What lay too deep in an earlier round goes first, so that its type is there when it is needed.
    for (const { definition, carrier } of deepest) instanceOf(cx, definition, carrier);
    const lowered = lowerRound(cx, program, codecs);
    deepest.push(...cx.postponed.filter(({ generation }) => generation === 0).reverse());
    const [unsettled] = table.unsettled;
    if (unsettled === undefined || cx.runaway) {
      checkUncalledRules(cx, program, names);
      return lowered;
    }
    // Types travel only so far along a chain of rules in one round.
    if (round < MAX_ROUNDS + cx.instances.size / 10) continue;
    const { definition } = cx.instances.get(unsettled) ?? cx.chainTypes.get(unsettled) ?? {};
    const place = {
      syntax: definition?.name ?? { start: 0, end: 0 },
      scope: topScope(definition?.module ?? program.main),
    };
    cx.report("too-complex", place, "the type of this recursive rule keeps changing", {
      hint: "Let the recursive use stand whole in a field or list, without a `biCase` that takes it apart.",
    });
    return lowered;
  }
}

function lowerRound(
  cx: Lowering,
  { main, modules }: Program,
  codecs: readonly RuleDefinition[],
): LoweredProgram {
  for (const definition of modules.flatMap((module) => [...module.definitions.values()]))
    checkDeclaration(cx, definition, definition.module === main);
  const chosen = new Map(codecs.map((rule) => [rule as Definition, ownInstance(cx, rule)]));
  const entries = new Map<Definition, Instance>();
  for (const definition of main.definitions.values()) {
    const instance = chosen.get(definition);
    if (!instance) continue;
    entries.set(definition, instance);
    const place = { syntax: definition.name, scope: topScope(main) };
    if (instance.body && instance.definition.declaration.exported)
      isNoSpace(cx, place, instance.body.type, "the value of an export");
    if (instance.carrier !== "msb" || !instance.definition.declaration.exported) continue;
    cx.report(
      "carrier-mismatch",
      place,
      `\`${definition.name.text}\` reads bits, which are not an input by themselves`,
      {
        label: "exported without a bit order",
        hint: "Put the fields inside `msbFirst(…)` or `lsbFirst(…)`.",
      },
    );
  }
  const tests = main.declarations.flatMap((test) =>
    test.kind === "test" ? (lowerTest(cx, main, test, entries) ?? []) : [],
  );
  lowerPostponed(cx);
  const instances = reachable(
    [...entries.values(), ...cx.findings.callees],
    (instance) => instance.findings.callees,
  );
  return { cx, entries, instances: [...instances], tests };
}

/** The rule over the first of its carriers on which it has no error: `rest via utf8` needs bytes. */
function ownInstance(cx: Lowering, rule: RuleDefinition): Instance {
  const set = cx.carriers.ofRule(rule);
  const { exported } = rule.declaration;
  const served = carriersIn((set & ANY) === BITS ? set : set & ~BITS);
  const [first = "text", second]: Carrier[] = set & MIXED && !exported ? ["value"] : served;
  const instance = instanceOf(cx, rule, first);
  const other = instance.failed && second === "bytes" ? instanceOf(cx, rule, second) : undefined;
  return other && !other.failed ? other : instance;
}

/** What can be checked of a declaration without a use of it. */
function checkDeclaration(cx: Lowering, definition: Definition, isMain: boolean): void {
  if (definition.declaration.kind === "extern") externOf(cx, definition);
  if (!isRule(definition)) return;
  const { over, parameters, exported, iso } = definition.declaration;
  if (over && !declaredCarrier(over.text)) {
    cx.report(
      "unknown-name",
      { syntax: over, scope: topScope(definition.module) },
      `unknown carrier \`${over.text}\``,
      {
        hint: "Write `over text`, `over bytes`, `over list` or `over table`.",
      },
    );
  }
  const sort = sortOf(definition);
  if (sort === "bijection" && exported && !iso) {
    const place = { syntax: definition.name, scope: topScope(definition.module) };
    cx.report(
      "wrong-kind",
      place,
      `\`${definition.name.text}\` is a bijection, which reads no input by itself`,
      {
        label: "exported as a codec",
        hint: "Put a codec before it, `p via B`. To share it with other grammars, write `export iso`.",
      },
    );
  }
  if (!isMain || parameters.length > 0 || sort === "codec") return;
  const term = bodyOf(definition, []);
  const span = spanIn(definition.module, definition.name);
  cx.findings.steps = 0;
  if (sort === "value") return void lowerValue(cx, term);
  // Only an error that does not depend on the codec before it counts here.
  const before = cx.findings.problems.length;
  applyToValue(cx, term, UNKNOWN, span);
  const found = cx.findings.problems.splice(before);
  cx.findings.problems.push(
    ...found.filter((each) => isError(each) && !each.related?.some((label) => label.span === span)),
  );
  cx.findings.deferred.length = 0;
}

/** A rule with parameters is checked at its calls. Where this file has none, its own calls are still counted. */
function checkUncalledRules(cx: Lowering, { main }: Program, { uses }: Names): void {
  const rules = [...main.definitions.values()].filter(isRule);
  const roots = rules.filter((rule) => rule.declaration.parameters.length === 0);
  const called = reachable<Definition | Module>([main, ...roots], (each) => uses.get(each) ?? []);
  for (const { declaration } of rules.filter((rule) => !called.has(rule))) {
    for (const syntax of callsIn(declaration.body)) {
      const [head] = namesIn(syntax.callee);
      const use = declaration.parameters.some(({ text }) => text === head)
        ? undefined
        : useOf({ syntax, scope: topScope(main) });
      if (use && use.definition.declaration.kind !== "broken") hasArguments(cx, use);
    }
  }
}
