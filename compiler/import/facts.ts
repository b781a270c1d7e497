import type { Reach } from "./derived.ts";
import type { Typed } from "./meaning.ts";
import type { Attribute, Parameter, Struct } from "./spec.ts";

/** What writing one rule finds out that changes others. It only grows, and rules are written again until it stops. */
export class Facts implements Reach {
  readonly reachedFrom = new Map<Attribute, Set<Attribute>>();
  readonly handedBy = new Map<Attribute, Set<Attribute>>();
  readonly fixed = new Set<Attribute>();
  readonly movable: ReadonlySet<Attribute>;
  /** The types into whose stream something points. */
  readonly exposed = new Set<Struct>();
  /** The types that are used somewhere without the bytes after them being theirs. */
  readonly embedded = new Set<Struct>();
  /** The parameters that are given `_root` or `_parent`, and so are passed member by member. */
  readonly holders = new Set<Parameter>();
  /** The parameters that are taken from an object later, and so are fields too. */
  readonly keptParameters = new Set<Parameter>();
  readonly valueTypes = new Map<Attribute, Typed>();

  constructor(movable: readonly Attribute[]) {
    this.movable = new Set(movable);
  }

  note(relation: "reachedFrom" | "handedBy", attribute: Attribute, user: Attribute | undefined): void {
    const users = this[relation].get(attribute) ?? new Set();
    this[relation].set(attribute, users);
    if (user) users.add(user);
    else this.fixed.add(attribute);
  }

  /** Changes whenever the facts do. */
  get extent(): string {
    const sets = [
      this.fixed,
      this.exposed,
      this.embedded,
      this.holders,
      this.keptParameters,
      ...this.reachedFrom.values(),
      ...this.handedBy.values(),
    ];
    return `${sets.map(({ size }) => size)} ${[...this.valueTypes.values()].map(({ kind, doubt }) => `${kind.is}${"big" in kind && kind.big}${doubt}`)}`;
  }
}
