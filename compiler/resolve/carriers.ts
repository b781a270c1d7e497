import { childrenOf, type Syntax } from "../syntax/tree.ts";
import { codecBuiltin } from "./builtins/index.ts";
import { ANY, BYTES, type CarrierSet, declaredCarrier, MIXED, STREAMS, setOf, VALUE } from "./carrier-set.ts";
import { isRule, type RuleDefinition } from "./modules.ts";
import { bodyOf, definitionOf, lambdaBody, sortOf, type Term, unwrap, useOf, within } from "./scope.ts";

const MAX_PASSES = 32;
const MAX_DEPTH = 200;

/**
 * Which carriers a codec can serve, from its primitives. Where parts disagree the first one wins,
 * and lowering over that carrier reports the others.
 */
export class CarrierInference {
  private readonly rules = new Map<RuleDefinition, CarrierSet>();
  private readonly calls = new Map<string, CarrierSet>();
  private readonly terms = new Map<Term, CarrierSet>();
  private depth = 0;

  /** `rules` has those without parameters, callees first as far as recursion allows. */
  constructor(rules: readonly RuleDefinition[]) {
    for (let pass = 0, changed = true; changed && pass < MAX_PASSES; pass++) {
      changed = false;
      this.calls.clear();
      this.terms.clear();
      for (const rule of rules) {
        const carriers = this.ofBody(rule, []);
        changed ||= carriers !== this.ofRule(rule);
        this.rules.set(rule, carriers);
      }
    }
  }

  ofRule(rule: RuleDefinition): CarrierSet {
    return this.rules.get(rule) ?? ANY;
  }

  of(written: Term): CarrierSet {
    const term = unwrap(written);
    // Only arguments are asked for again and again.
    const known = term === written ? undefined : this.terms.get(term);
    if (known !== undefined || this.depth > MAX_DEPTH) return known ?? ANY;
    this.depth++;
    const carriers = this.infer(term);
    this.depth--;
    if (term !== written) this.terms.set(term, carriers);
    return carriers;
  }

  private infer(term: Term): CarrierSet {
    const { syntax } = term;
    const of = (part: Syntax) => this.of(within(term, part));
    switch (syntax.kind) {
      case "constant":
        return syntax.value === null ? VALUE : STREAMS;
      case "class":
      case "unary":
      case "binary":
        return STREAMS;
      case "lowered":
        return syntax.value.type.kind === "instance" ? BYTES : STREAMS;
      case "bytes":
        return BYTES;
      case "sequence":
        return syntax.parts.map(of).reduce(both, ANY);
      case "braces":
        return syntax.items.map((item) => (item.kind === "return" ? ANY : of(item.body))).reduce(both, ANY);
      case "choice":
        return syntax.alternatives.map(of).reduce(either, ANY);
      case "match":
      case "conditional":
        return childrenOf(syntax).slice(1).map(of).reduce(either, ANY);
      case "via":
      case "focus":
        return of(syntax.body);
      case "lambda": {
        const anything = { syntax: { ...syntax, kind: "braces", items: [] }, scope: term.scope } as const;
        return this.of(
          lambdaBody(
            within(term, syntax),
            syntax.parameters.map(() => anything),
          ),
        );
      }
      case "member":
        return definitionOf(term) ? this.ofUse(term) : of(syntax.object);
      default:
        return this.ofUse(term);
    }
  }

  private ofUse(term: Term): CarrierSet {
    const use = useOf(term);
    if (!use || sortOf(use.definition) === "bijection") return ANY;
    const { definition, args = [] } = use;
    if (definition.declaration.kind === "builtin") {
      const builtin = codecBuiltin(definition.name.text);
      const parts = builtin?.parts?.(args) ?? [];
      return parts.map((part) => this.of(part)).reduce(both, builtin?.carriers ?? ANY);
    }
    if (!isRule(definition)) return ANY;
    if (definition.declaration.parameters.length === 0 && !definition.module.isPrelude)
      return this.ofRule(definition);

    // A call's carriers depend only on those of its arguments, and on the rules among them.
    const key = `${definition.id}(${args.map((arg) => `${this.of(arg)} ${ruleId(arg)}`)})`;
    if (!this.calls.has(key)) {
      this.calls.set(key, ANY);
      this.calls.set(key, this.ofBody(definition, args));
    }
    return this.calls.get(key) ?? ANY;
  }

  private ofBody(rule: RuleDefinition, args: readonly Term[]): CarrierSet {
    const declared = declaredCarrier(rule.declaration.over?.text);
    if (declared) return setOf(declared);
    return this.of(bodyOf(rule, args));
  }
}

function ruleId(term: Term): string | undefined {
  const { syntax, scope } = unwrap(term);
  return syntax.kind === "lambda" ? `${scope.module.file} ${syntax.start}` : definitionOf(term)?.id;
}

function both(a: CarrierSet, b: CarrierSet): CarrierSet {
  return (a & b & ANY || a & ANY) | ((a | b) & MIXED);
}

/** Alternatives over different carriers can still read one element of a list or table. */
function either(a: CarrierSet, b: CarrierSet): CarrierSet {
  if (a & b & ANY) return both(a, b);
  return (a | b) & VALUE ? VALUE : a | MIXED;
}
