import type { Program } from "../analyse/program.ts";
import type { Extern } from "../core/externs.ts";
import type { Rule } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import { allExpressionsOf, descendantsOf, layoutsIn, variablesIn } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Variable } from "../core/values.ts";
import type { Body } from "./body.ts";
import { camelCase, capitalized, freshName } from "./code.ts";
import type { Declaration } from "./declarations.ts";
import type { Place } from "./places.ts";
import { printType } from "./types.ts";

export const PURE = "/* @__PURE__ */";

/** What a module can be generated without. */
export type Feature = "update" | "streams";

/** What code that is put inside a function sees of it. */
export interface Surroundings {
  readonly unit: Unit;
  readonly body: Body;
  readonly variables: Map<Variable, string>;
  readonly places: Map<Variable, Place>;
}

/** The writer reads through the reader's emitter, and so the reader reaches the writer's only through this. */
export type WholeWriter = (node: Node, around: Surroundings) => string;

/** A longer type gets a name of its own. */
const SHORT_TYPE = 48;

/** One generated module while it is written: its names, and what has been asked for so far. */
export class Unit {
  readonly program: Program;
  readonly wholeWriter: WholeWriter;
  readonly without: ReadonlySet<Feature>;
  /** The types that code may name, by their spelling, which for a long one is a key of `aliases`. */
  readonly types = new Map<string, Type>();
  readonly aliases = new Map<string, string>();
  /** The keys of the rules that are exported. */
  readonly roots: string[] = [];
  readonly constants: Declaration[] = [];
  readonly declarations: Declaration[] = [];
  readonly externs = new Map<Extern, string>();
  /** The variables whose values expressions need, and those whose places they need. */
  readonly named = new Set<Variable>();
  readonly measured = new Set<Variable>();
  readonly nodes: readonly Node[];
  private readonly taken = new Map<string, number>();
  private readonly constantNames = new Map<string, string>();
  private readonly requested = new Map<string, Map<unknown, string>>();
  private readonly pending: (() => void)[] = [];
  private readonly pendingReaders: (() => void)[] = [];
  private readonly memos = new Map<unknown, unknown>();

  constructor(program: Program, wholeWriter: WholeWriter, without: readonly Feature[] = []) {
    this.program = program;
    this.wholeWriter = wholeWriter;
    this.without = new Set(without);
    const bodies = [...program.facts.rules.values()].map(({ body }) => body);
    this.nodes = bodies.flatMap((body) => descendantsOf(body));
    for (const expression of bodies.flatMap(allExpressionsOf)) {
      for (const variable of variablesIn(expression)) this.named.add(variable);
      for (const { first, last } of layoutsIn(expression)) this.measured.add(first).add(last);
    }
  }

  name(hint: string): string {
    return freshName(hint, this.taken);
  }

  rule(key: string): Rule {
    return this.program.facts.rules.get(key) as Rule;
  }

  /** A constant of the module, shared by all who ask for the same code. */
  constant(hint: string, code: string, type?: string): string {
    let name = this.constantNames.get(code);
    if (!name) {
      name = this.name(hint);
      this.constantNames.set(code, name);
      this.constants.push({ kind: "constant", name, code, ...(type && { type }) });
    }
    return name;
  }

  /** `type` in TypeScript, for an annotation. A long one is declared once, under a name from `hint`. */
  type(type: Type, hint = "value"): string {
    const { grammar } = this.program;
    let text = printType(type, grammar);
    if (text.length > SHORT_TYPE && type.kind !== "named") {
      const known = [...this.aliases].find(([, spelled]) => spelled === text)?.[0];
      const word = capitalized(camelCase(hint.replace(/\$\d+$/, "")).replace(/^\d+/, ""));
      let name = known ?? this.name(`${word}Type`);
      while (grammar.types.has(name)) name = this.name(`${word}Type`);
      this.aliases.set(name, text);
      text = name;
    }
    this.types.set(text, type);
    return text;
  }

  extern(extern: Extern): string {
    const name = this.externs.get(extern) ?? this.name(`${camelCase(extern.name) || "an"}Extern`);
    this.externs.set(extern, name);
    return name;
  }

  /** The name of the `role` of `subject`. `declare` runs once, later, so that recursion ends. */
  request(role: string, subject: unknown, hint: string, declare: (name: string) => Declaration): string {
    const names = this.requested.get(role) ?? new Map<unknown, string>();
    this.requested.set(role, names);
    const known = names.get(subject);
    if (known) return known;
    const word = camelCase(hint);
    const name = this.name(
      /^[A-Z]/.test(role)
        ? `${/^[a-z]/i.test(word) ? word : "the"}${role}`
        : `${role}${capitalized(word) || "0"}`,
    );
    names.set(subject, name);
    (/^(read|skip)$/.test(role) ? this.pendingReaders : this.pending).push(() =>
      this.declarations.push(declare(name)),
    );
    return name;
  }

  /** Declares all that was requested, and all that this requests in turn. */
  complete(): void {
    // Readers come last, so that they know which of their parts the other back ends want a function for.
    while (this.pending.length + this.pendingReaders.length > 0)
      for (const declare of (this.pending.length > 0 ? this.pending : this.pendingReaders).splice(0))
        declare();
  }

  /** `compute(this)`, worked out once for the module. */
  once<T>(compute: (unit: Unit) => T): T {
    if (!this.memos.has(compute)) this.memos.set(compute, compute(this));
    return this.memos.get(compute) as T;
  }
}
