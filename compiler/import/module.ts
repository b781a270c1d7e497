// The grammar for one spec, while it is written.
import { capitalise } from "../diagnostics/wording.ts";
import { preludeModule } from "../resolve/modules.ts";
import { type ItemSyntax, namesIn, type Syntax } from "../syntax/tree.ts";
import {
  block,
  bytes,
  call,
  camelCase,
  constant,
  field,
  focus,
  freeName,
  item,
  member,
  name,
} from "./build.ts";
import type { Framing } from "./calls.ts";
import { type Derived, derivedIn } from "./derived.ts";
import { headOf, pathsIn } from "./expression.ts";
import { Facts } from "./facts.ts";
import { Helpers } from "./helpers.ts";
import { fillsStream, Layouts, opensStream } from "./layout.ts";
import { specsAround } from "./lookup.ts";
import { ANY, kindOfUse, type Typed, typeOfAttribute, Unsupported } from "./meaning.ts";
import { RAW, soleBytesOf } from "./members.ts";
import type { Need } from "./needs.ts";
import { RuleWriter } from "./rule.ts";
import {
  type Attribute,
  attributeNamed,
  attributesOf,
  type Enum,
  type Parameter,
  type Spec,
  type Struct,
  structsIn,
} from "./spec.ts";

/** One rule for a type. A type has several where some of its users cannot give all that it needs. */
export interface Variant {
  readonly name: string;
  readonly struct: Struct;
  /** It is its own `_root`. */
  readonly isRoot: boolean;
  readonly missing: ReadonlySet<string>;
  needs: readonly Need[];
  parameters: readonly string[];
  items: readonly ItemSyntax[];
  losses: ReadonlyMap<Attribute, Unsupported>;
}

/** The exports of another spec's grammar. */
export interface Exports {
  readonly whole: string;
  /** The same without the bytes after it, if that is there. */
  readonly bare: string | undefined;
  /** Equal where two grammars give a spec's types the same values. */
  readonly shape: string;
}

export interface ModuleOptions {
  readonly keepsDerived: boolean;
  /** Other grammars use its root within their own streams. */
  readonly isShared: boolean;
  readonly exportsOf: (spec: Spec) => Exports | undefined;
}

const MOST_ROUNDS = 40;
const NOTHING_DERIVED: Derived = { locals: new Set(), parts: new Map() };
/** Words that a rule cannot be called, or that would hide something in the generated module. */
const RESERVED =
  /^(match|via|return|biCase|it|true|false|null|undefined|export|import|extern|iso|test|over|error)$/;

export class Module {
  readonly spec: Spec;
  readonly keepsDerived: boolean;
  readonly layouts: Layouts;
  readonly facts: Facts;
  readonly helpers = new Helpers((wanted) => this.nameFor(`helper ${wanted}`, [wanted], "Rule"));
  readonly variants = new Map<string, Variant>();
  readonly enums = new Map<Enum, string>();
  /** The attributes whose codec the compiler has refused. */
  readonly failures = new Map<Attribute, Unsupported>();
  readonly exportName: string;
  private readonly options: ModuleOptions;
  private readonly names = new Map<unknown, string>();
  private readonly taken = new Set<string>();
  private readonly labels = new Map<Attribute | Parameter, string>();
  private derived = new Map<Struct, Derived>();

  constructor(spec: Spec, options: ModuleOptions) {
    this.spec = spec;
    this.options = options;
    this.keepsDerived = options.keepsDerived;
    this.layouts = new Layouts(spec);
    this.facts = new Facts(specsAround(spec).flatMap((each) => this.layouts.movableIn(each)));
    this.exportName = camelCase(spec.id);
    this.taken.add(this.exportName);
    if (options.isShared) this.facts.embedded.add(spec.root);
    for (const struct of this.layouts.structs) {
      const own = new Set<string>();
      for (const each of [...struct.params, ...attributesOf(struct)]) {
        this.labels.set(
          each,
          freeName(camelCase(each.name), (label) => own.has(label)),
        );
        own.add(this.labelOf(each));
      }
      this.variantOf(struct);
      for (const each of struct.enums.values()) this.enumRule(each);
    }
  }

  isGlobal(wanted: string): boolean {
    return this.taken.has(wanted) || RESERVED.test(wanted) || preludeModule().definitions.has(wanted);
  }

  /** The first of `wanted` that is free. The last takes `suffix` if it has to. */
  private nameFor(subject: unknown, wanted: readonly string[], suffix: string): string {
    const isTaken = (each: string): boolean => this.isGlobal(each);
    const found =
      this.names.get(subject) ??
      wanted.find((each) => !isTaken(each)) ??
      freeName(wanted[0] ?? "", isTaken, suffix);
    this.names.set(subject, found);
    this.taken.add(found);
    return found;
  }

  labelOf(named: Attribute | Parameter): string {
    return this.labels.get(named) ?? camelCase(named.name);
  }

  enumRule(declared: Enum): Syntax {
    const { name: own, owner } = declared;
    const qualified = owner.outer || owner.spec !== this.spec ? [camelCase(`${owner.name}_${own}`)] : [];
    this.enums.set(declared, this.nameFor(declared, [camelCase(own), ...qualified], "Enum"));
    return name(this.enums.get(declared) as string);
  }

  variantOf(struct: Struct, missing: ReadonlySet<string> = new Set(), isRoot = false): Variant {
    const key = `${this.layouts.structs.indexOf(struct)} ${isRoot} ${[...missing].sort()}`;
    const known = this.variants.get(key);
    if (known) return known;
    const stem = camelCase(struct.name);
    const qualified =
      struct.outer?.outer || struct.spec !== this.spec
        ? [camelCase(struct.outer?.name ?? "") + capitalise(stem)]
        : [];
    const wanted = !struct.outer
      ? [`${stem}${isRoot ? "Root" : "Fields"}`]
      : missing.size > 0
        ? [`${stem}Early`]
        : [stem, ...qualified];
    const variant = {
      name: this.nameFor(key, wanted, "Type"),
      struct,
      isRoot,
      missing,
      needs: [],
      parameters: [],
      items: [],
      losses: new Map(),
    };
    this.variants.set(key, variant);
    return variant;
  }

  /** The rule for a spec's root, where nothing stands around it. */
  rootVariantOf(struct: Struct): Variant {
    const { needs } = this.variantOf(struct);
    if (needs.length === 0) return this.variantOf(struct);
    const missing = needs.flatMap(({ path }) => (/^_(parent|trail|endian)/.test(path) ? path : []));
    return this.variantOf(struct, new Set(missing), true);
  }

  typeOf(attribute: Attribute): Typed {
    return attribute.value
      ? (this.facts.valueTypes.get(attribute) ?? { kind: ANY })
      : typeOfAttribute(attribute);
  }

  typeOfMember(struct: Struct, wanted: string): Typed | undefined {
    const [attribute, param] = [
      attributeNamed(struct, wanted),
      struct.params.find((each) => each.name === wanted),
    ];
    return attribute ? this.typeOf(attribute) : param && { kind: kindOfUse(struct, param.type, param.enum) };
  }

  sharesStream(attribute: Attribute | undefined): boolean {
    return !!attribute && !attribute.value && !opensStream(attribute) && !attribute.io;
  }

  derivedIn(struct: Struct): Derived {
    return this.derived.get(struct) ?? NOTHING_DERIVED;
  }

  /** Whether writing chooses the places of some of a spec's instances. */
  private movesTargets(spec: Spec): boolean {
    return [...this.facts.movable].some(({ owner, pos }) => {
      const { locals, parts } = this.derivedIn(owner);
      const solved = [...locals, ...parts.keys()].map((each) => each.name);
      const namesSolved = (path: string): boolean => {
        const named = attributeNamed(owner, headOf(path));
        return (
          solved.includes(headOf(path)) ||
          (!!named?.value && pathsIn(named.value).some((inner) => solved.includes(headOf(inner))))
        );
      };
      return owner.spec === spec && !!pos && pathsIn(pos).some(namesSolved);
    });
  }

  /** The items before and after those of a type that has a stream of its own. */
  frameOf(struct: Struct): [before: ItemSyntax[], after: ItemSyntax[]] {
    const isExposed = this.facts.exposed.has(struct) && !soleBytesOf(struct);
    if (isExposed && struct.seq.length === 0) return [[], [field(RAW, name("rest"))]];
    const before = isExposed ? [field(RAW, call("peek", name("rest")))] : [];
    if (fillsStream(struct)) return [before, []];
    // Targets go after all other data, where they would be taken for unread bytes.
    if (!struct.outer && this.movesTargets(struct.spec))
      return [before, [item("bare", focus(bytes([]), name("rest")))]];
    return [before, [field("_unread", this.helpers.unread())]];
  }

  /** What decides the values of a spec's types, and of those that it imports. */
  shapeOf(spec: Spec): string {
    const { reachedFrom, exposed, holders, keptParameters } = this.facts;
    const shapes = specsAround(spec)
      .flatMap(({ root }) => structsIn(root))
      .map((struct) => {
        const { locals, parts } = this.derivedIn(struct);
        const kept = struct.instances.filter(
          (each) => each.value && reachedFrom.has(each) && !this.keepsDerived,
        );
        const named = [
          ...locals,
          ...[...parts.values()].flat(),
          ...kept,
          ...struct.params.filter((each) => holders.has(each) || keptParameters.has(each)),
        ];
        return `${exposed.has(struct)} ${named.map((each) => each.name)}`;
      });
    return shapes.join(";");
  }

  /** The root of another spec as that spec's own grammar has it, if it suits this use. Otherwise it is written here. */
  importedRule(root: Struct, framing: Framing): Syntax | undefined {
    const found = this.options.exportsOf(root.spec);
    if (found?.shape !== this.shapeOf(root.spec) || framing === "bits" || this.layouts.openBitOrderOf(root))
      return undefined;
    const wanted = framing === "shared" && !fillsStream(root) ? found.bare : found.whole;
    return wanted === undefined ? undefined : member(name(this.helpers.grammar(root.spec.id)), wanted);
  }

  private writeRule(variant: Variant): void {
    const writer = new RuleWriter(this, variant);
    const { struct } = variant;
    try {
      variant.items = writer.write();
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      variant.items = [item("bare", call("refuse", constant(`not converted: ${error.message}`)))];
      for (const attribute of attributesOf(struct).slice(0, 1)) writer.losses.set(attribute, error);
    }
    const used = namesIn(block(...variant.items));
    variant.needs = [...writer.needs.all.values()].filter(({ parameter }) => used.has(parameter));
    const declared = struct.params.flatMap((param) =>
      this.facts.holders.has(param) ? [] : (writer.parameters.get(param.name) as string),
    );
    variant.parameters = [...declared, ...variant.needs.map(({ parameter }) => parameter)];
    variant.losses = writer.losses;
  }

  /** Writes all rules, again and again until what they know of each other has settled. */
  settle(): void {
    const state = (): string =>
      `${this.facts.extent} ${this.taken.size} ${[...this.variants.values()].map(({ needs }) => needs.map(({ path, urgency }) => path + urgency))}`;
    for (let [round, before] = [0, ""]; before !== state() && round < MOST_ROUNDS; round++) {
      before = state();
      if (!this.keepsDerived)
        this.derived = new Map(this.layouts.structs.map((struct) => [struct, derivedIn(struct, this.facts)]));
      this.rootVariantOf(this.spec.root);
      for (const variant of [...this.variants.values()].reverse()) this.writeRule(variant);
    }
  }
}
