import { ALL_BYTES, ALL_CHARS, type CharSet, intersect, NO_CHARS, unite } from "./char-set.ts";
import type { Rule } from "./grammar.ts";
import type { Call, Carrier, Literal, Node, Via } from "./nodes.ts";
import { childrenOf, constantNumber, isPlainBlock, partsOf } from "./traverse.ts";

/** A node matches only where the next character is in `set`, unless it is `open`. */
export interface First {
  readonly set: CharSet;
  readonly open: boolean;
}

type Test = (node: Node) => boolean;
type Below = (node: Node) => readonly Node[];

interface Graph {
  readonly parents: ReadonlyMap<Node, readonly Node[]>;
  readonly tests: WeakMap<Test, Test>;
}

const OPEN: First = { set: NO_CHARS, open: true };

export function isSequential(carrier: Carrier): carrier is "text" | "bytes" {
  return carrier === "text" || carrier === "bytes";
}

/** The code points of a literal, or its bytes. */
export function symbolsOf({ units }: Literal, carrier: Carrier): number[] {
  if (carrier !== "text") return [...units];
  return Array.from(
    units.map((unit) => String.fromCharCode(unit)).join(""),
    (char) => char.codePointAt(0) ?? 0,
  );
}

/** The bytes that a one-byte number can be, as far as a bijection on it tells. */
export function byteSetOf({ body, bijection }: Via): CharSet | undefined {
  if (body.kind !== "number" || body.format.size !== 1) return undefined;
  let ranges: (readonly [number | undefined, number | undefined])[] = [];
  if (bijection.kind === "builtin" && bijection.name === "between") {
    ranges = [[constantNumber(bijection.args[0]), constantNumber(bijection.args[1])]];
  } else if (bijection.kind === "cases") {
    ranges = bijection.cases.map(({ left }) => {
      const value = left.kind === "constant" && typeof left.value === "number" ? left.value : undefined;
      return [value, value];
    });
  } else return undefined;
  if (ranges.flat().some((bound) => !Number.isInteger(bound))) return undefined;
  const values = unite((ranges as [number, number][]).filter(([low, high]) => low <= high));
  if (body.format.encoding === "unsigned") return intersect(values, ALL_BYTES);
  const negative = intersect(values, [[-128, -1]]).map(([low, high]) => [low + 256, high + 256] as const);
  return unite(intersect(values, [[0, 127]]), negative);
}

/** Caches `compute`. A node that is met again on the way gets `meanwhile`. */
function cached<T>(meanwhile: T, compute: (node: Node) => T): (node: Node) => T {
  const results = new Map<Node, T>();
  return (node) => {
    if (!results.has(node)) {
      results.set(node, meanwhile);
      results.set(node, compute(node));
    }
    return results.get(node) as T;
  };
}

/** What can be known of a node without its input. */
export class Facts {
  readonly rules: ReadonlyMap<string, Rule>;
  private readonly graphs = new WeakMap<Below, Graph>();
  private readonly carriers = new Map<Node, Carrier>();

  constructor(rules: ReadonlyMap<string, Rule>) {
    this.rules = rules;
    for (const { body, carrier } of rules.values()) this.adopt(body, carrier);
  }

  /** Makes a node known that is not in any rule, such as a probe. */
  adopt<T extends Node>(node: T, carrier: Carrier): T {
    if (this.carriers.has(node)) return node;
    this.carriers.set(node, carrier);
    for (const part of partsOf(node)) this.adopt(part, node.kind === "bitFields" ? node.order : carrier);
    if (node.kind === "via" && node.bijection.kind === "codec")
      this.adopt(node.bijection.node, node.bijection.carrier);
    if (node.kind === "chain" && node.link) this.adopt(node.link, "value");
    return node;
  }

  carrierOf(node: Node): Carrier {
    return this.carriers.get(node) as Carrier;
  }

  callee(call: Call): Rule {
    return this.rules.get(call.rule) as Rule;
  }

  /** A test for whether a node leads to one that `wanted` accepts, through `below` and through calls. */
  reaching(wanted: Test, below: Below = childrenOf): Test {
    const graph = this.graphs.get(below) ?? this.graphOf(below);
    const known = graph.tests.get(wanted);
    if (known) return known;
    const found = new Set([...graph.parents.keys()].filter(wanted));
    for (const node of found) for (const parent of graph.parents.get(node) ?? []) found.add(parent);
    // A node that is adopted later is not in the graph, but its parts are.
    const reaches: Test = (node) =>
      graph.parents.has(node) ? found.has(node) : wanted(node) || below(node).some(reaches);
    graph.tests.set(wanted, reaches);
    return reaches;
  }

  private graphOf(below: Below): Graph {
    const parents = new Map([...this.carriers.keys()].map((node): [Node, Node[]] => [node, []]));
    for (const node of parents.keys()) {
      for (const child of node.kind === "call" ? [this.callee(node).body] : below(node))
        parents.get(child)?.push(node);
    }
    const graph = { parents, tests: new WeakMap() };
    this.graphs.set(below, graph);
    return graph;
  }

  /** The least input that a node takes, in the units that its carrier counts. */
  readonly leastSize: (node: Node) => number = cached(0, (node) => {
    switch (node.kind) {
      case "literal":
        return node.units.length;
      case "char":
      case "varint":
        return 1;
      case "number":
        return node.format.size;
      case "element":
        return node.key ? 0 : 1;
      case "bits":
        return Math.max(constantNumber(node.width) ?? 0, 0);
      case "padding":
        return node.aligns ? 0 : Math.max(constantNumber(node.size) ?? 0, 0);
      case "window":
        return Math.max(constantNumber(node.size) ?? 0, 0);
      case "bitFields":
        return Math.ceil(this.leastSize(node.body) / 8);
      case "block":
        return node.items.reduce((sum, item) => sum + this.leastSize(item.node), 0);
      case "choice":
      case "match":
        return partsOf(node).length > 0 ? Math.min(...partsOf(node).map(this.leastSize)) : 1;
      case "repeat": {
        const count = node.count ? Math.max(constantNumber(node.count) ?? 0, 0) : node.min;
        return (count && count * this.leastSize(node.item)) + (node.stop ? this.leastSize(node.stop) : 0);
      }
      case "chain":
        return this.leastSize(node.operand);
      case "matched":
      case "focus":
      case "fromEnd":
      case "via":
        return this.leastSize(node.body);
      case "call":
        return this.leastSize(this.callee(node).body);
      default:
        return 0;
    }
  });

  /** Whether a node always takes its least size, read or written. Text counts only where it is ASCII. */
  readonly hasFixedSize: (node: Node) => boolean = cached(false, (node) => {
    const isText = this.carrierOf(node) === "text";
    const isWhole = (size: number | undefined): boolean => Number.isInteger(size) && (size as number) >= 0;
    switch (node.kind) {
      case "literal":
        return !isText || node.units.every((unit) => unit < 0x80);
      case "char":
        return !isText || node.set.every(([, high]) => high < 0x80);
      case "number":
      case "check":
      case "look":
      case "at":
        return true;
      case "space":
        return !node.isRegion;
      case "element":
        return !node.key;
      case "bits":
        return isWhole(constantNumber(node.width));
      case "padding":
        return !node.aligns && isWhole(constantNumber(node.size));
      case "window":
        return !isText && isWhole(constantNumber(node.size));
      case "choice":
      case "match":
        return partsOf(node).every(
          (part) => this.hasFixedSize(part) && this.leastSize(part) === this.leastSize(node),
        );
      case "repeat":
        return isWhole(constantNumber(node.count)) && this.hasFixedSize(node.item);
      case "block":
        return (isPlainBlock(node) || node.label !== undefined) && partsOf(node).every(this.hasFixedSize);
      case "bitFields":
      case "matched":
      case "focus":
      case "via":
        return partsOf(node).every(this.hasFixedSize);
      case "call":
        return this.hasFixedSize(this.callee(node).body);
      default:
        return false;
    }
  });

  /** Of fixed size, and written straight through: it never touches what lies behind it. */
  readonly isFlat: (node: Node) => boolean = cached(false, (node) => {
    if (!this.hasFixedSize(node) || node.kind === "at" || node.kind === "space") return false;
    if (node.kind === "choice")
      return node.alternatives.every((part) => this.isFlat(part) && !this.hasWindow(part));
    if (node.kind === "call") return this.isFlat(this.callee(node).body);
    if (node.kind !== "window") return node.kind === "look" || partsOf(node).every(this.isFlat);
    let { body } = node;
    while (body.kind === "via") body = body.body;
    return body.kind === "rest";
  });

  private readonly hasWindow: (node: Node) => boolean = cached(true, (node) =>
    node.kind === "call"
      ? this.hasWindow(this.callee(node).body)
      : node.kind === "window" || node.kind === "matched" || partsOf(node).some(this.hasWindow),
  );

  readonly first: (node: Node) => First = cached({ set: ALL_CHARS, open: true }, (node) => {
    const anything = this.carrierOf(node) === "bytes" ? ALL_BYTES : ALL_CHARS;
    switch (node.kind) {
      case "literal": {
        const [symbol = 0] = symbolsOf(node, this.carrierOf(node));
        return { set: [[symbol, symbol]], open: false };
      }
      case "char":
        return { set: node.set, open: false };
      case "check":
        return OPEN;
      case "look":
        if (node.mistake !== undefined) return { set: NO_CHARS, open: false };
        return node.wanted && node.body && !this.first(node.body).open ? this.first(node.body) : OPEN;
      case "space":
        return node.isRegion ? { set: anything, open: true } : OPEN;
      case "block": {
        if (node.items.some((item) => item.trailer))
          return { set: anything, open: this.leastSize(node) === 0 };
        if (!node.anyOrder) return this.firstOfSequence(partsOf(node));
        const firsts = node.items.map((item) => this.first(item.node));
        return { set: unite(...firsts.map(({ set }) => set)), open: firsts.every(({ open }) => open) };
      }
      case "choice":
      case "match": {
        const firsts = partsOf(node).map(this.first);
        return { set: unite(...firsts.map(({ set }) => set)), open: firsts.some(({ open }) => open) };
      }
      case "repeat": {
        const item = this.first(node.item);
        const others = [node.stop, item.open ? node.separator : undefined].flatMap((part) =>
          part ? [this.first(part)] : [],
        );
        const required = node.count ? (constantNumber(node.count) ?? 0) > 0 : node.min > 0;
        const open = node.stop ? item.open || this.first(node.stop).open : item.open || !required;
        return { set: unite(item.set, ...others.map(({ set }) => set)), open };
      }
      case "chain":
        return this.first(node.operand).open ? { set: anything, open: true } : this.first(node.operand);
      case "window":
        return this.first(node.body).open
          ? { set: anything, open: this.leastSize(node) === 0 }
          : this.first(node.body);
      case "via": {
        const set = byteSetOf(node);
        return set ? { set, open: false } : this.first(node.body);
      }
      case "matched":
      case "focus":
        return this.first(node.body);
      case "call":
        return this.first(this.callee(node).body);
      default:
        return { set: anything, open: this.leastSize(node) === 0 };
    }
  });

  private firstOfSequence(parts: readonly Node[]): First {
    const sets: CharSet[] = [];
    for (const part of parts) {
      const { set, open } = this.first(part);
      sets.push(set);
      if (!open) return { set: unite(...sets), open };
    }
    return { set: unite(...sets), open: true };
  }
}
