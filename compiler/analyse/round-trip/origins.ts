import type { ExternBijection } from "../../core/externs.ts";
import type { Facts } from "../../core/facts.ts";
import type { Chain, Element, Node, Via } from "../../core/nodes.ts";
import { descendantsOf, isConstant, partsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Expression, Pattern, Variable } from "../../core/values.ts";
import { type Atom, innerTypes, type Shapes, typeOfPattern } from "../shapes.ts";
import { roundedFloats } from "./floats.ts";

/** Where a value comes from, as far as comparing it must know. */
export type Origin =
  | { readonly kind: "float"; readonly size: number }
  /** `body` is the type of what the extern is given when reading. */
  | {
      readonly kind: "extern";
      readonly extern: ExternBijection;
      readonly inverted: boolean;
      readonly body: Type;
    };

export const unionOf = (members: readonly Type[]): Type => ({ kind: "union", members });

/** The type of the part at `step` of a value of these atoms. Without a step, of any part. */
export function partOf(atoms: readonly Atom[], step?: string | number): Type {
  return unionOf(
    atoms.flatMap((atom): readonly Type[] => {
      if (atom.kind === "unknown" || atom.kind === "imported") return [UNKNOWN];
      if (atom.kind === "instance")
        return atom.args ? [pairOf(atom.args)] : atom.name === "Uint8Array" ? [] : [NUMBER];
      if (step === undefined) return innerTypes(atom);
      if (atom.kind === "record")
        return atom.fields.flatMap(({ name, type }) => (name === step ? [type] : []));
      if (typeof step === "string" && atom.kind !== "dictionary") return [];
      return atom.kind === "tuple" ? [atom.items[step as number] ?? atom.rest ?? NEVER] : innerTypes(atom);
    }),
  );
}

const UNKNOWN: Type = { kind: "unknown" };
const NUMBER: Type = { kind: "number" };
const NEVER: Type = { kind: "never" };

const pairs = new WeakMap<readonly Type[], Type>();

/** An entry of a `Map`. It is always the same object, so that a walk through a recursive type ends. */
function pairOf(items: readonly Type[]): Type {
  if (!pairs.has(items)) pairs.set(items, { kind: "tuple", items });
  return pairs.get(items) as Type;
}

/**
 * Types that also tell where rounded floats and the results of externs end up in a value: each of those
 * is an atom of its own, which `originOf` knows. What cannot be followed keeps its plain type, and so
 * gets no leeway.
 */
export class Origins {
  private readonly facts: Facts;
  private readonly shapes: Shapes;
  private readonly origins = new Map<Type, Origin>();
  private readonly floats = new Map<number, Type>();
  private readonly types = new Map<Node, Type>();
  private readonly bindings = new Map<Variable, (Node | Expression)[]>();
  /** For each element, the nodes that hand a value to its codec. */
  private readonly sources = new Map<Node, (Via | Chain)[]>();
  private readonly rounded: ReadonlyMap<Node, number>;
  private readonly matters: (node: Node) => boolean;

  constructor(facts: Facts, shapes: Shapes) {
    this.facts = facts;
    this.shapes = shapes;
    const nodes = [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body));
    this.rounded = roundedFloats(nodes);
    const isOrigin = (node: Node): boolean =>
      this.rounded.has(node) || (node.kind === "via" && node.bijection.kind === "extern");
    const hasAny = nodes.some(isOrigin);
    for (const node of hasAny ? nodes : []) {
      this.bind(node);
      if (node.kind === "via" && node.bijection.kind === "codec") this.feed(node, node.bijection.node);
      if (node.kind === "chain" && node.link) this.feed(node, node.link);
    }
    this.matters = facts.reaching(
      (node) =>
        isOrigin(node) ||
        this.sources.has(node) ||
        (hasAny &&
          node.kind === "block" &&
          node.result?.kind === "computed" &&
          !isConstant(node.result.expression)),
    );
  }

  originOf(atom: Atom): Origin | undefined {
    return this.origins.get(atom);
  }

  typeOf(node: Node): Type {
    if (node.type.kind === "unit" || !this.matters(node)) return node.type;
    if (!this.types.has(node))
      this.types.set(
        node,
        lazily(node.type, () => this.follow(node)),
      );
    return this.types.get(node) as Type;
  }

  typeOfValue(value: Expression, seen: readonly Variable[] = []): Type {
    const of = (part: Expression): Type => this.typeOfValue(part, seen);
    switch (value.kind) {
      case "variable": {
        if (seen.includes(value.variable)) return NEVER;
        const bound = this.bindings.get(value.variable);
        if (!bound) return value.type;
        const inner = [...seen, value.variable];
        return unionOf(
          bound.map((each) =>
            this.facts.carrierOf(each as Node)
              ? this.typeOf(each as Node)
              : this.typeOfValue(each as Expression, inner),
          ),
        );
      }
      case "member": {
        const step = value.key.kind === "constant" ? (value.key.value as string | number) : undefined;
        return this.part(of(value.object), step);
      }
      case "list":
        return { kind: "tuple", items: value.items.map(of) };
      case "record":
        return {
          kind: "record",
          fields: value.fields.map(([name, part]) => ({ name, type: of(part), optional: false })),
        };
      case "conditional":
        return unionOf([of(value.whenTrue), of(value.whenFalse)]);
      default:
        return value.type;
    }
  }

  private bind(node: Node): void {
    const add = (variable: Variable | undefined, source: Node | Expression | undefined): void => {
      if (variable && source) this.bindings.set(variable, [...(this.bindings.get(variable) ?? []), source]);
    };
    if (node.kind === "block") {
      add(node.whole, node);
      for (const item of node.items) add(item.variable, item.node);
    } else if (node.kind === "repeat") add(node.state?.previous, node.item);
    else if (node.kind === "call") {
      for (const [index, { variable }] of this.facts.callee(node).parameters.entries())
        add(variable, node.args[index]);
    }
  }

  private feed(via: Via | Chain, codec: Node): void {
    const nodes = new Set([codec]);
    for (const node of nodes) {
      if (node.kind === "element") this.sources.set(node, [...(this.sources.get(node) ?? []), via]);
      for (const part of node.kind === "call" ? [this.facts.callee(node).body] : partsOf(node))
        nodes.add(part);
    }
  }

  private part(type: Type, step?: string | number): Type {
    return partOf(this.shapes.atomsOf(type), step);
  }

  private marked(atom: Atom, origin: Origin): Type {
    this.origins.set(atom, origin);
    return atom;
  }

  private float(size: number): Type {
    if (!this.floats.has(size))
      this.floats.set(size, this.marked({ kind: "number" }, { kind: "float", size }));
    return this.floats.get(size) as Type;
  }

  private follow(node: Node): Type {
    const size = this.rounded.get(node);
    if (size) return node.kind === "number" ? this.float(size) : { kind: "array", item: this.float(size) };
    switch (node.kind) {
      case "block": {
        const { result, items } = node;
        if (result?.kind !== "pattern") return result ? this.typeOfValue(result.expression) : node.type;
        const types = new Map(items.map((item) => [item.variable, this.typeOf(item.node)]));
        return this.built(result.pattern, types);
      }
      case "choice":
      case "match":
      case "window":
      case "at":
      case "look":
      case "fromEnd":
      case "bitFields":
        return unionOf(partsOf(node).map((part) => this.typeOf(part)));
      case "repeat":
        return node.collect === "array" ? { kind: "array", item: this.typeOf(node.item) } : node.type;
      case "chain":
        return unionOf([this.typeOf(node.operand), node.link ? this.typeOf(node.link) : this.linkOf(node)]);
      case "element":
        return this.element(node);
      case "via":
        return this.converted(node);
      case "call":
        return this.typeOf(this.facts.callee(node).body);
      default:
        return node.type;
    }
  }

  /** A record of a chain, before its bijection. */
  private linkOf(node: Chain): Type {
    const [whole, operator] = [this.typeOf(node), this.typeOf(node.operator)];
    const parts = node.postfix
      ? { operand: whole, suffix: operator }
      : { left: whole, op: operator, right: whole };
    const fields = Object.entries(parts).flatMap(([name, type]) =>
      type.kind === "unit" ? [] : [{ name, type, optional: false }],
    );
    return { kind: "record", fields };
  }

  private element(node: Element): Type {
    if (node.scalar !== "number" && node.scalar !== "unknown") return node.type;
    const key = node.key?.kind === "constant" ? String(node.key.value) : undefined;
    const types = (this.sources.get(node) ?? []).map((source) => {
      const whole = source.kind === "via" ? this.typeOf(source.body) : this.linkOf(source);
      return this.facts.carrierOf(node) === "value" ? whole : this.part(whole, key);
    });
    return types.length > 0 ? unionOf(types) : node.type;
  }

  private converted(node: Via): Type {
    const { bijection } = node;
    const body = this.typeOf(node.body);
    if (bijection.kind === "extern") {
      const { extern, inverted } = bijection;
      // A literal that no value has: it adds nothing to the type but the mark.
      const mark = this.marked({ kind: "literal", value: "\0" }, { kind: "extern", extern, inverted, body });
      return unionOf([mark, node.type]);
    }
    if (bijection.kind === "cases") {
      return unionOf(
        bijection.cases.map(({ left, right }) => this.built(right, this.takenApart(left, body, new Map()))),
      );
    }
    if (bijection.kind === "packed" || bijection.inverted) return node.type;
    if (bijection.kind === "codec") return this.typeOf(bijection.node);
    const side = (index: number): Type => this.part(this.part(body), index);
    switch (bijection.name) {
      case "between":
      case "computed":
        return body;
      case "present":
      case "flatEntries":
        return { kind: "array", item: this.part(body) };
      case "entries":
      case "uniqueEntries":
        return { kind: "dictionary", value: side(1) };
      case "anyEntries":
        return unionOf([
          { kind: "dictionary", value: side(1) },
          { kind: "instance", name: "Map", args: [side(0), side(1)] },
        ]);
      default:
        return node.type;
    }
  }

  private takenApart(pattern: Pattern, type: Type, types: Bound): Bound {
    if (pattern.kind === "variable") return types.set(pattern.variable, type);
    const [wanted] = this.shapes.atomsOf(typeOfPattern(pattern)) as [Atom];
    const atoms = this.shapes.atomsOf(type).filter((atom) => this.shapes.atomsOverlap(wanted, atom));
    if (pattern.kind === "record")
      for (const field of pattern.fields) this.takenApart(field.pattern, partOf(atoms, field.name), types);
    if (pattern.kind !== "list") return types;
    for (const [index, item] of pattern.items.entries()) this.takenApart(item, partOf(atoms, index), types);
    return pattern.rest ? types.set(pattern.rest, { kind: "array", item: partOf(atoms) }) : types;
  }

  private built(pattern: Pattern, types: Bound): Type {
    switch (pattern.kind) {
      case "variable":
        return types.get(pattern.variable) ?? UNKNOWN;
      case "list": {
        const rest = pattern.rest && this.part(types.get(pattern.rest) ?? UNKNOWN);
        const items = pattern.items.map((item) => this.built(item, types));
        return { kind: "tuple", items, ...(rest && { rest }) };
      }
      case "record":
        return {
          kind: "record",
          fields: pattern.fields.map(({ name, optional, pattern: part }) => ({
            name,
            optional,
            type: this.built(part, types),
          })),
        };
      default:
        return typeOfPattern(pattern);
    }
  }
}

type Bound = Map<Variable | undefined, Type>;

/** A type that is worked out when it is first looked into. One that needs itself gets `meanwhile`. */
function lazily(meanwhile: Type, compute: () => Type): Type {
  let members: Type[] | undefined;
  return {
    kind: "union",
    get members() {
      if (!members) {
        members = [meanwhile];
        members = [compute()];
      }
      return members;
    },
  };
}
