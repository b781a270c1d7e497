// A rule cannot see the blocks around its call, so what a type takes from `_parent` and `_root` becomes its parameters.
import { capitalise } from "../diagnostics/wording.ts";
import { call, camelCase, name } from "./build.ts";
import { pathsIn } from "./expression.ts";
import { bitSizeOfStruct } from "./layout.ts";
import {
  type Holder,
  joinKinds,
  type Meaning,
  type Typed,
  Unavailable,
  Unsupported,
  type Value,
  worse,
} from "./meaning.ts";
import { computedValue, sizeValue } from "./members.ts";
import type { Module } from "./module.ts";
import { attributeNamed, expressionsOf, type Struct } from "./spec.ts";

/** How much depends on a need: a local that nothing uses, a part of the value, or reading the sequence at all. */
export const [IDLE, LAZY, NOW] = [0, 1, 2] as const;
export type Urgency = typeof IDLE | typeof LAZY | typeof NOW;

export interface Need {
  /** As in a spec: `_parent._parent.scale`. `_endian` and `_trail` are the importer's own. */
  readonly path: string;
  readonly parameter: string;
  urgency: Urgency;
}

/** The needs of one rule, while it is written. */
export class Needs {
  readonly all = new Map<string, Need>();
  urgency: Urgency = NOW;
  private readonly own: { readonly struct: Struct; readonly self: Holder };
  private readonly module: Module;
  private readonly missing: ReadonlySet<string>;
  private readonly fresh: (hint: string) => string;
  private readonly collecting: Set<string>[] = [];

  /** `missing` has the paths that the callers of this rule cannot give. */
  constructor(
    module: Module,
    own: Needs["own"],
    missing: ReadonlySet<string>,
    fresh: (hint: string) => string,
  ) {
    this.own = own;
    this.module = module;
    this.missing = missing;
    this.fresh = fresh;
  }

  /** Runs `write` for something of that urgency, and gives the paths that it needed. */
  during<T>(urgency: Urgency, write: () => T): [T, Set<string>] {
    const before = this.urgency;
    const paths = new Set<string>();
    this.urgency = urgency;
    this.collecting.push(paths);
    try {
      return [write(), paths];
    } finally {
      this.urgency = before;
      this.collecting.pop();
    }
  }

  /** Something that was written earlier is used again, perhaps more urgently. */
  renew(paths: Iterable<string>): void {
    for (const path of paths) {
      const need = this.all.get(path) as Need;
      if (this.urgency > need.urgency) need.urgency = this.urgency;
      for (const collected of this.collecting) collected.add(path);
    }
  }

  take(
    path: string,
    typed: Typed,
    hint = path.replace(/^_/, "").replace(/\._?(.)/g, (_, first) => capitalise(first)),
  ): Value {
    if (this.missing.has(path)) {
      if (this.urgency < NOW) throw new Unavailable(`\`${path}\` is not known here`);
      return { syntax: call("defined", name("undefined")), ...typed };
    }
    const need = this.all.get(path) ?? {
      path,
      parameter: this.fresh(camelCase(hint)),
      urgency: this.urgency,
    };
    this.all.set(path, need);
    this.renew([path]);
    return { syntax: name(need.parameter), ...typed };
  }

  /** `_parent`, `_root`, or a parameter that is given one of them. */
  holder(path: string, structs: readonly Struct[]): Holder {
    const { module } = this;
    const needs = this;
    return {
      structs,
      member(wanted): Meaning {
        const inner = `${path}.${wanted}`;
        if (wanted === "_io") return needs.take(inner, { kind: { is: "io" } });
        if (wanted === "_parent")
          return needs.holder(
            inner,
            this.structs.flatMap((struct) => module.layouts.parentsOf(struct)),
          );
        const [first] = this.structs;
        if (first && wanted === "_sizeof") return sizeValue(bitSizeOfStruct(first));
        if (first && wanted === "_root") return needs.holder("_root", [first.spec.root]);
        const attribute = first && this.structs.length === 1 ? attributeNamed(first, wanted) : undefined;
        if (
          attribute?.value &&
          expressionsOf(attribute).every(([, expression]) => pathsIn(expression).length === 0)
        )
          return computedValue(attribute, {
            module,
            struct: attribute.owner,
            user: undefined,
            named: (each) => this.member(each),
          });
        const around = attribute && module.layouts.enclosing(attribute, needs.own.struct);
        if (around)
          return around === needs.own.struct
            ? { ...needs.own.self, structs: [around] }
            : needs.holder(inner, [around]);
        const types = this.structs.flatMap((struct) => module.typeOfMember(struct, wanted) ?? []);
        if (types.length === 0) throw new Unsupported(`\`${path}\` has no \`${wanted}\``);
        const kind = joinKinds(types.map((type) => type.kind));
        const value = needs.take(inner, { kind, doubt: worse(...types.map(({ doubt }) => doubt)) });
        const sharesStream = this.structs.every((struct) =>
          module.sharesStream(attributeNamed(struct, wanted)),
        );
        // It may have been read ahead.
        return {
          ...value,
          isShallow: needs.urgency < NOW,
          stream: sharesStream ? () => this.member("_io") : undefined,
        };
      },
    };
  }
}
