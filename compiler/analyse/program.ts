import { Facts } from "../core/facts.ts";
import type { Grammar, Rule } from "../core/grammar.ts";
import { findNesting, type Nesting } from "../core/nesting.ts";
import type { Call, Node } from "../core/nodes.ts";
import { inlineSmallRules } from "../optimize/inline.ts";
import { findSharedCalls } from "../optimize/shared-calls.ts";
import { analyseRoundTrip, type RoundTrip } from "./round-trip/analyse.ts";
import { Shapes } from "./shapes.ts";
import { planVerification, type Verification } from "./verification.ts";
import { planWrites, type WritePlan } from "./write-plan.ts";

/** The rules that some roots need, optimised, with all that the back ends must know about them. */
export interface Program {
  readonly grammar: Grammar;
  readonly isOptimized: boolean;
  readonly facts: Facts;
  readonly shapes: Shapes;
  readonly nesting: Nesting;
  readonly sharedCalls: ReadonlySet<Call>;
  readonly verification: Verification;
  readonly plan: WritePlan;
  readonly roundTrip: RoundTrip;
  /** Changes the code that describes each node, for a tool that must know which is which. */
  readonly noteOutline?: (node: Node, code: string) => string;
}

/** `roots` are keys of `grammar.rules`. Without `inline`, each rule keeps its own functions. */
export function prepare(grammar: Grammar, roots: readonly string[], inline = true): Program {
  const inlined = inlineSmallRules(new Facts(grammar.rules), findNesting(grammar.rules, roots), inline);
  const nesting = findNesting(inlined, roots);
  const facts = new Facts(new Map(nesting.order.map((key) => [key, inlined.get(key) as Rule])));
  const plan = planWrites(facts, grammar.types);
  return {
    grammar,
    isOptimized: inline,
    facts,
    shapes: new Shapes(grammar.types),
    nesting,
    sharedCalls: findSharedCalls(facts, nesting),
    verification: planVerification(facts.rules.values()),
    plan,
    roundTrip: analyseRoundTrip(facts, roots, nesting.heads, plan),
  };
}
