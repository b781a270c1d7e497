import type { Extern } from "../core/externs.ts";
import type { Rule } from "../core/grammar.ts";
import type { Carrier, Choice, Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Variable } from "../core/values.ts";
import type { Code } from "../diagnostics/catalogue.ts";
import { type Details, isError, type Problem, problem } from "../diagnostics/problem.ts";
import type { Range, Syntax } from "../syntax/tree.ts";
import { describeType } from "../types/describe.ts";
import { NEVER, type TypeTable } from "../types/table.ts";
import type { CarrierInference } from "./carriers.ts";
import type { Definition, RuleDefinition } from "./modules.ts";
import type { Recursion } from "./recursion.ts";
import { type Scope, type Slot, spanOf, type Term } from "./scope.ts";

/** Anything that has a place in a grammar. */
export interface Place {
  readonly syntax: Range;
  readonly scope: Scope;
}

/** What lowering one rule, or one test line, finds besides its nodes. It counts only if that rule is used. */
export class Findings {
  readonly problems: Problem[] = [];
  readonly callees = new Set<Instance>();
  /** Focuses, which wait until the later items that they may name have their types. */
  readonly deferred: (() => void)[] = [];
  /** The choices that the user wrote, for the search for unreachable alternatives. */
  readonly choices: Choice[] = [];
  /** For nodes in the expansion of a user's rule, the call at which later checks point. */
  readonly sites = new Map<Span, NonNullable<Scope["site"]>>();
  /** Each field and local, with the names that turned out to mean it. */
  readonly slots = new Map<Slot, Span[]>();
  /** Something stands in for a part that has an error, which may have been reported elsewhere. */
  incomplete = false;
  /** The names of the types of its chains. */
  readonly chains: string[] = [];
  /** Keeps the names of an attempt's chains apart from the real ones. */
  chainPrefix = "#";
  attempts = 0;
  steps = 0;

  get failed(): boolean {
    return this.problems.some(isError) || [...this.callees].some((callee) => callee.failed);
  }
}

/** A rule over one carrier, and with one set of codec arguments. */
export interface Instance {
  readonly key: string;
  readonly definition: RuleDefinition;
  readonly carrier: Carrier;
  readonly parameters: Rule["parameters"];
  readonly term: Term;
  /** How many calls with new codec arguments led here. */
  readonly generation: number;
  readonly findings: Findings;
  body?: Node;
  /** It, or a rule that it calls, has an error. */
  failed?: boolean;
}

/** The locals of a spread block that the block around it uses. They become fields of the inner record. */
export interface Exposure {
  readonly names: ReadonlySet<string>;
  /** Those whose focus the outer block takes over. */
  readonly hoisted: ReadonlySet<string>;
}

const MAX_DEPTH = 400;
const MAX_STEPS = 200_000;

/** The state of one round of lowering syntax to the core. */
export class Lowering {
  readonly table: TypeTable;
  readonly carriers: CarrierInference;
  readonly recursion: Recursion;
  readonly instances = new Map<string, Instance>();
  /** Instances that were met too deep in the stack to be lowered there. */
  readonly postponed: Instance[] = [];
  readonly externs = new Map<Definition, Extern>();
  /** The types of chains, with the instance that each is named after. */
  readonly chainTypes = new Map<string, Instance | undefined>();
  readonly docs = new Map<Variable, string>();
  readonly branded = new WeakSet<Node>();
  readonly preferred = new WeakSet<Node>();
  /** The parameters and states whose argument may have failed to be computed. */
  readonly mayFail = new WeakSet<Variable>();
  /** For each block that is being lowered as part of a spread, what the outer block asks of it. */
  readonly exposures = new Map<Syntax, Exposure>();
  /** The rules that are being lowered in the place of a call. */
  readonly inPlace = new Set<RuleDefinition>();
  /** The type of the list, table or element that is being read, where the `via` around it tells. */
  known: Type | undefined;
  instance: Instance | undefined;
  findings = new Findings();
  depth = 0;
  inFocus = false;
  /** Under a condition, which may have shown that an optional value is there. */
  guarded = false;
  runaway = false;

  constructor(table: TypeTable, carriers: CarrierInference, recursion: Recursion) {
    this.table = table;
    this.carriers = carriers;
    this.recursion = recursion;
  }

  report(code: Code, place: Place, message: string, details: Details = {}): void {
    this.findings.problems.push(atSite(problem(code, spanOf(place), message, details), place.scope.site));
  }

  /** Stands in for a codec with an error. Its type, `never`, suits every use, so that one error gives no others. */
  invalidNode(place: Place): Node {
    this.findings.incomplete = true;
    return { kind: "choice", alternatives: [], writeOrder: [], span: spanOf(place), type: NEVER };
  }

  invalidValue(place: Place): Expression {
    this.findings.incomplete = true;
    return { kind: "variable", variable: { name: "invalid" }, span: spanOf(place), type: NEVER };
  }

  /** Runs `lower` one level deeper, unless the expansion of rules has run away. */
  descend<T>(place: Place, lower: () => T): T | undefined {
    if (this.findings.steps > MAX_STEPS) return undefined;
    if (++this.findings.steps > MAX_STEPS || this.depth > MAX_DEPTH) {
      this.findings.steps = MAX_STEPS + 1;
      this.report("too-complex", place, "this expands without end, or is too large", {
        hint: "Pass codecs unchanged in a recursive call, and do not define a value or an `iso` by itself.",
      });
      return undefined;
    }
    this.depth++;
    const result = lower();
    this.depth--;
    return result;
  }

  /** Runs `lower` with some of the state replaced. */
  with<T>(
    state: Partial<Pick<Lowering, "instance" | "findings" | "inFocus" | "guarded" | "known">>,
    lower: () => T,
  ): T {
    const { instance, findings, inFocus, guarded, known } = this;
    Object.assign(this, state);
    const result = lower();
    Object.assign(this, { instance, findings, inFocus, guarded, known });
    return result;
  }

  /** Tries `lower`, and forgets what it found. */
  attempt<T>(lower: () => T): { result: T; clean: boolean } {
    const findings = new Findings();
    findings.steps = this.findings.steps;
    findings.chainPrefix = `${this.findings.chainPrefix}${this.findings.attempts++}.`;
    const result = this.with({ findings }, lower);
    if (findings.steps <= MAX_STEPS) this.findings.steps = findings.steps;
    else this.findings.steps = Math.max(this.findings.steps, MAX_STEPS);
    return { result, clean: !findings.failed && !findings.incomplete };
  }

  describe(type: Type): string {
    return describeType(this.table, type);
  }
}

/** An error inside a rule with parameters points at the call, with the place inside as a second label. */
export function atSite(found: Problem, site: Scope["site"]): Problem {
  if (
    !site ||
    (site.span.file === found.span.file &&
      site.span.start <= found.span.start &&
      found.span.end <= site.span.end)
  )
    return found;
  const inside = { span: found.span, message: found.label ?? `inside \`${site.name}\`` };
  return {
    ...found,
    span: site.span,
    label: `in this use of \`${site.name}\``,
    related: [inside, ...(found.related ?? [])],
  };
}
