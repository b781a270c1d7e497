// The rule for one type: its sequence, with each instance before the first item that needs it.
import type { ItemSyntax, Syntax } from "../syntax/tree.ts";
import { block, bytes, call, constant, field, freeName, item, list, local, name } from "./build.ts";
import { callOf, type Framing } from "./calls.ts";
import { byteOrderItems } from "./codecs.ts";
import { type Derived, isSolvedSize } from "./derived.ts";
import type { Expression, Use } from "./expression.ts";
import { attributeCodec, isCheckedAfter, readAhead, validation } from "./fields.ts";
import { Frame, mayFail, withoutUnused } from "./frame.ts";
import { bitSizeOf, bitSizeOfStruct } from "./layout.ts";
import {
  ANY,
  BOOL,
  BYTES,
  type Holder,
  kindOfUse,
  type Meaning,
  typeOfAttribute,
  Unavailable,
  Unsupported,
  type Value,
} from "./meaning.ts";
import { computedValue, sizeValue, streamMembers } from "./members.ts";
import type { Module, Variant } from "./module.ts";
import { IDLE, LAZY, Needs, NOW, type Urgency } from "./needs.ts";
import { type Attribute, attributeNamed, attributesOf, type Struct } from "./spec.ts";
import type { Place } from "./values.ts";

/** A repetition's item has turned out to need the items before it. */
class NeedsEarlierItems extends Error {}

export class RuleWriter {
  readonly needs: Needs;
  readonly parameters: ReadonlyMap<string, string>;
  /** What has been left out, or refuses its input, and why. */
  readonly losses = new Map<Attribute, Unsupported>();
  readonly module: Module;
  readonly struct: Struct;
  /** The attribute that hands things down to the type being called. */
  handing: Attribute | undefined;
  private readonly variant: Variant;
  private readonly derived: Derived;
  private readonly taken: Set<string>;
  private readonly window: string;
  private readonly ahead = new Map<Attribute, Value>();
  private frame: Frame;
  private endian: Value | undefined;

  constructor(module: Module, variant: Variant) {
    const { struct } = variant;
    this.module = module;
    this.variant = variant;
    this.struct = struct;
    this.frame = new Frame(!!module.layouts.openBitOrderOf(struct));
    this.derived = module.derivedIn(struct);
    this.taken = new Set(attributesOf(struct).map((attribute) => module.labelOf(attribute)));
    this.parameters = new Map(
      struct.params.map((param) => [param.name, this.reserve(module.labelOf(param), "Value")]),
    );
    this.window = this.reserve("io");
    this.needs = new Needs(module, this, variant.missing, (hint) => this.reserve(hint, "Value"));
  }

  /** A name that hides nothing. */
  fresh(hint: string, suffix = ""): string {
    return freeName(hint, (each) => this.taken.has(each) || this.module.isGlobal(each), suffix);
  }

  private reserve(hint: string, suffix = ""): string {
    const found = this.fresh(hint, suffix);
    this.taken.add(found);
    return found;
  }

  solves(size: Expression): boolean {
    return isSolvedSize(size, this.struct, this.derived);
  }

  /** `_io`. Its position is that of the mark which `markOf` names. */
  stream(markOf = (): string => this.mark()): Holder {
    return streamMembers(this.window, markOf);
  }

  private mark(): string {
    const last = this.frame.items.at(-1);
    if (last?.kind === "local" && last.body.kind === "name" && last.body.name === "unit")
      return last.name.text;
    const label = this.reserve("here");
    this.frame.items.push(local(label, name("unit")));
    return label;
  }

  /** Writes the item of a repetition. Without `before`, it gives up if that needs the items before it. */
  repeating(attribute: Attribute, before: Value | undefined, write: () => Syntax): Syntax | undefined {
    const { frame } = this;
    const outer = frame.repeating;
    frame.repeating = { attribute, before };
    try {
      return write();
    } catch (error) {
      if (error instanceof NeedsEarlierItems) return undefined;
      throw error;
    } finally {
      frame.repeating = outer;
    }
  }

  use(struct: Struct, use: Use, attribute: Attribute, place: Place, framing: Framing): Syntax {
    return callOf(this, struct, use, attribute, place, framing);
  }

  readonly self: Holder = { structs: [], member: (wanted) => this.named(wanted) };

  private placeOf(user: Attribute | undefined): Place {
    return {
      module: this.module,
      struct: this.struct,
      user,
      isIdle: () => this.needs.urgency === IDLE,
      named: (wanted) => this.named(wanted),
    };
  }

  private named(wanted: string): Meaning {
    const { struct, needs, module } = this;
    if (wanted === "_io") return this.stream();
    if (wanted === "_sizeof") return sizeValue(bitSizeOfStruct(struct));
    if (wanted === "_parent") return needs.holder(wanted, module.layouts.parentsOf(struct));
    if (wanted === "_root")
      return this.variant.isRoot
        ? { ...this.self, structs: [struct] }
        : needs.holder(wanted, [struct.spec.root]);
    if (wanted === "_trail") return needs.during(NOW, () => this.inheritedValue(wanted, "trail"))[0];
    if (wanted === "_endian")
      return this.endian ?? needs.during(NOW, () => this.inheritedValue(wanted, "isLittleEndian"))[0];
    const param = struct.params.find((each) => each.name === wanted);
    if (param) {
      const kind = kindOfUse(struct, param.type, param.enum);
      if (module.facts.holders.has(param)) return needs.holder(wanted, "structs" in kind ? kind.structs : []);
      return {
        syntax: name(this.parameters.get(wanted) as string),
        kind,
        doubt: kind.is === "any" ? "mixed" : undefined,
      };
    }
    const attribute = attributeNamed(struct, wanted);
    if (!attribute) throw new Unsupported(`\`${struct.name}\` has no \`${wanted}\``);
    return this.meaningOf(attribute);
  }

  private inheritedValue(path: string, hint: string): Value {
    const isStart = path === "_trail" && this.variant.missing.has(path);
    return isStart ? { syntax: list(), kind: ANY } : this.needs.take(path, { kind: ANY }, hint);
  }

  private meaningOf(attribute: Attribute): Meaning {
    const { frame, needs, handing } = this;
    if (handing) this.module.facts.note("handedBy", attribute, handing);
    if (attribute.contents && !attribute.isInstance)
      return { syntax: bytes(attribute.contents), kind: BYTES };
    if (frame.repeating?.attribute === attribute && needs.urgency === NOW) {
      if (!frame.repeating.before) throw new NeedsEarlierItems();
      return frame.repeating.before;
    }
    if (!frame.declared.has(attribute)) {
      if (attribute.value && (frame.bits || frame.open.has(attribute) || frame.isAhead))
        return this.inPlace(attribute);
      if (!attribute.isInstance || frame.open.has(attribute)) return this.readAhead(attribute);
      this.declare(attribute, needs.urgency);
    }
    const { meaning, paths } = frame.declared.get(attribute) as { meaning: Meaning; paths: Set<string> };
    needs.renew(paths);
    if (handing && attribute.value) this.inPlace(attribute);
    return meaning;
  }

  private readonly inlined: Attribute[] = [];

  /** A value instance where no local can be put. */
  private inPlace(attribute: Attribute): Meaning {
    if (this.inlined.includes(attribute)) throw new Unsupported(`\`${attribute.name}\` depends on itself`);
    this.inlined.push(attribute);
    try {
      return computedValue(attribute, this.placeOf(attribute));
    } finally {
      this.inlined.pop();
    }
  }

  private valueNamed(attribute: Attribute, label: string, isLazy = false): Value {
    const typed = typeOfAttribute({ ...attribute, isInstance: isLazy });
    const stream = this.module.sharesStream(attribute) ? () => this.stream() : undefined;
    return attribute.contents
      ? { syntax: bytes(attribute.contents), kind: BYTES }
      : { syntax: name(label), ...typed, stream };
  }

  /** Reads up to `attribute` once more, ahead of time, without the instances that need it. */
  private readAhead(attribute: Attribute): Value {
    const { frame, module, needs } = this;
    const label = module.labelOf(attribute);
    if (frame.isAhead || frame.bits || needs.urgency === IDLE)
      throw new Unavailable(`\`${attribute.name}\` is read later`);
    const known = this.ahead.get(attribute);
    if (known) return known;
    module.facts.fixed.add(attribute);
    const inner = frame.ahead();
    const handing = this.handing;
    [this.frame, this.handing] = [inner, undefined];
    try {
      if (attribute.isInstance) this.addInstance(attribute, LAZY);
      else while (inner.position <= this.struct.seq.indexOf(attribute)) this.addNext();
      this.frame.closeBits();
    } finally {
      [this.frame, this.handing] = [frame, handing];
    }
    const [only, other] = inner.items;
    const codec =
      only && !other && only.kind !== "spread"
        ? only.body
        : block(...inner.items, item("return", name(label)));
    const early = this.reserve(`${label}Ahead`);
    frame.items.push(readAhead(early, label, codec));
    const value = { ...this.valueNamed(attribute, early, attribute.isInstance), isShallow: true };
    this.ahead.set(attribute, value);
    return value;
  }

  private declare(attribute: Attribute, urgency: Urgency): void {
    const { frame, module, handing } = this;
    const failure = module.failures.get(attribute);
    if (failure) throw failure;
    frame.open.add(attribute);
    this.handing = undefined;
    try {
      if (attribute.value) this.addValue(attribute, urgency);
      else this.addInstance(attribute, urgency === NOW ? NOW : LAZY);
    } finally {
      frame.open.delete(attribute);
      this.handing = handing;
    }
  }

  private labelled(attribute: Attribute, label: string, codec: Syntax, isLocal: boolean): ItemSyntax {
    return this.frame.isAhead ? local(label, codec) : (isLocal ? local : field)(label, codec, attribute.doc);
  }

  private addInstance(attribute: Attribute, urgency: Urgency): void {
    const label = this.module.labelOf(attribute);
    const isLazy = urgency < NOW;
    const [codec, paths] = this.needs.during(urgency, () =>
      attributeCodec(attribute, this, this.placeOf(attribute), isLazy),
    );
    this.frame.items.push(this.labelled(attribute, label, codec, false));
    this.frame.declared.set(attribute, { meaning: this.valueNamed(attribute, label, isLazy), paths });
  }

  private addValue(attribute: Attribute, wanted: Urgency): void {
    const { module, frame } = this;
    const label = module.labelOf(attribute);
    const isField = module.keepsDerived || module.facts.reachedFrom.has(attribute);
    const [meaning, paths] = this.needs.during(isField && wanted === IDLE ? LAZY : wanted, () =>
      computedValue(attribute, this.placeOf(attribute)),
    );
    // What is no value has no item, and stands wherever it is named.
    if (!("syntax" in meaning) || meaning.kind.is === "io")
      return void frame.declared.set(attribute, { meaning, paths });
    if (frame.declared.has(attribute)) return;
    const pure = call("pure", meaning.syntax);
    const isLazy = isField && wanted < NOW && mayFail(meaning.syntax);
    const doubt = meaning.doubt ?? (isLazy ? "absent" : undefined);
    frame.items.push(this.labelled(attribute, label, isLazy ? call("optional", pure) : pure, !isField));
    frame.declared.set(attribute, { meaning: { ...meaning, syntax: name(label), doubt }, paths });
    if (this.variant.missing.size === 0)
      module.facts.valueTypes.set(attribute, { kind: meaning.kind, doubt });
  }

  private addNext(): void {
    const { frame, module } = this;
    const attribute = this.struct.seq[frame.position] as Attribute;
    const order = module.layouts.bitOrderOf(attribute);
    // Kaitai starts a switch on a whole byte, also one between bit fields.
    const isSwitch = !!attribute.type && "cases" in attribute.type;
    if (frame.bits?.order !== order || isSwitch) this.frame.closeBits();
    const [label, place] = [module.labelOf(attribute), this.placeOf(attribute)];
    const parts = frame.isAhead ? undefined : this.derived.parts.get(attribute);
    const holder = parts ? this.reserve(`${label}Whole`) : label;
    let added: ItemSyntax[];
    try {
      const failure = module.failures.get(attribute);
      if (failure) throw failure;
      const [codec] = this.needs.during(NOW, () => attributeCodec(attribute, this, place, false));
      added = [this.labelled(attribute, holder, codec, !!parts || this.derived.locals.has(attribute))];
      if (isCheckedAfter(attribute))
        added.push(...this.needs.during(NOW, () => validation(attribute, holder, place))[0]);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.losses.set(attribute, error);
      const refusal = call("refuse", constant(`not converted: ${error.message}`));
      added = [field(holder, attribute.condition ? call("optional", refusal) : refusal, attribute.doc)];
    }
    if (parts)
      added.push(
        field(
          label,
          call("without", name(holder), list(...parts.map((part) => constant(module.labelOf(part))))),
        ),
      );
    frame.add(added, order, bitSizeOf(attribute));
    frame.declared.set(attribute, { meaning: this.valueNamed(attribute, holder), paths: new Set() });
    frame.position++;
  }

  /** The items of the rule's block. */
  write(): ItemSyntax[] {
    const { frame, struct } = this;
    if (typeof struct.endian === "object") {
      const label = this.reserve("isLittleEndian");
      const decision = byteOrderItems(struct.endian, label, this.placeOf(undefined));
      frame.items.push(...decision);
      this.endian = { syntax: name(label), kind: BOOL };
    }
    while (frame.position < struct.seq.length) this.addNext();
    this.frame.closeBits();
    for (const attribute of struct.instances) {
      try {
        if (!frame.declared.has(attribute)) this.declare(attribute, IDLE);
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        this.losses.set(attribute, error);
      }
    }
    for (const param of struct.params.filter((each) => this.module.facts.keptParameters.has(each)))
      frame.items.push(
        field(
          this.module.labelOf(param),
          call("pure", name(this.parameters.get(param.name) as string)),
          param.doc,
        ),
      );
    const items = [local(this.window, name("window")), ...frame.items];
    const own = new Set(attributesOf(struct).map((attribute) => this.module.labelOf(attribute)));
    return withoutUnused(items, own);
  }
}
