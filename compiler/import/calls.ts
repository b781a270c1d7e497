// The use of one type by another.
import type { ItemSyntax, Syntax } from "../syntax/tree.ts";
import { block, call, constant, item, list, name } from "./build.ts";
import type { Use } from "./expression.ts";
import { bitFields } from "./frame.ts";
import { opensStream } from "./layout.ts";
import { asValue, type Meaning, sure, Unsupported } from "./meaning.ts";
import { memberOf } from "./members.ts";
import type { Module } from "./module.ts";
import type { Need, Urgency } from "./needs.ts";
import type { RuleWriter } from "./rule.ts";
import { type Attribute, attributesOf, type Struct } from "./spec.ts";
import { meaningOf, type Place } from "./values.ts";

/** Where a type stands: among bit fields, in its user's stream, in one that it always fills, or in one of its own. */
export type Framing = "bits" | "shared" | "exact" | "own";

/** The places being read that a loop of instances could come back to. They do not count in another stream. */
function trailFor(
  { module, struct }: RuleWriter,
  callee: Struct,
  attribute: Attribute,
  place: Place,
): Syntax {
  const loop = module.layouts.loopOf(callee);
  const leavesStream = loop.flatMap(attributesOf).some((each) => each.io && module.layouts.mayLoop(each));
  const goesOn = loop.includes(struct) && (leavesStream || !(opensStream(attribute) || attribute.io));
  return goesOn ? asValue(place.named("_trail")).syntax : list();
}

/** `codec` with the bytes around it that belong to its object. */
export function framed(module: Module, struct: Struct, codec: Syntax, framing: Framing): Syntax {
  const order = module.layouts.openBitOrderOf(struct);
  const inner =
    order && framing !== "bits"
      ? bitFields(order, block(item("spread", codec), item("bare", call("align", constant(8)))))
      : codec;
  const [before, after] = framing === "bits" || framing === "shared" ? [[], []] : module.frameOf(struct);
  const tail: readonly ItemSyntax[] = framing === "exact" ? [] : after;
  if (framing !== "own" || order) module.facts.embedded.add(struct);
  const isInRule = !module.facts.embedded.has(struct);
  return isInRule || before.length + tail.length === 0
    ? inner
    : block(...before, item("spread", inner), ...tail);
}

export function callOf(
  writer: RuleWriter,
  callee: Struct,
  use: Use,
  attribute: Attribute,
  place: Place,
  framing: Framing,
): Syntax {
  const { module, needs } = writer;
  if (use.args.length !== callee.params.length)
    throw new Unsupported(
      `\`${callee.name}\` takes ${callee.params.length} arguments, but is given ${use.args.length}`,
    );
  const given = new Map<string, Meaning>();
  const args = callee.params.flatMap((param, index) => {
    const meaning = meaningOf(use.args[index] as Use["args"][number], place);
    given.set(param.name, meaning);
    if (!("syntax" in meaning) && !meaning.value) module.facts.holders.add(param);
    return module.facts.holders.has(param) ? [] : [sure(asValue(meaning))];
  });

  const startOf = (head: string): Meaning => {
    if (head !== "_parent") return given.get(head) ?? place.named(head);
    if (attribute.parent?.kind === "constant") throw new Unsupported("it is given no parent");
    return attribute.parent ? meaningOf(attribute.parent, place) : writer.self;
  };
  const supply = ({ path, urgency }: Need): Syntax => {
    if (path === "_trail") return trailFor(writer, callee, attribute, place);
    const [head = "", ...steps] = path.split(".");
    const outer = writer.handing;
    writer.handing = attribute;
    try {
      const walk = () => steps.reduce((object, step) => memberOf(object, step, [], place), startOf(head));
      return asValue(needs.during(Math.min(urgency, needs.urgency) as Urgency, walk)[0]).syntax;
    } finally {
      writer.handing = outer;
    }
  };

  // The root of an imported spec is a root of its own.
  const isRoot = callee.spec !== writer.struct.spec && !callee.outer;
  const missing = new Set<string>();
  const supplied = new Map<string, Syntax>();
  for (const need of (isRoot ? module.rootVariantOf(callee) : module.variantOf(callee)).needs) {
    try {
      supplied.set(need.path, supply(need));
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      missing.add(need.path);
    }
  }
  const imported = isRoot && module.importedRule(callee, framing);
  if (imported) return call(imported, ...args);
  const variant = isRoot ? module.rootVariantOf(callee) : module.variantOf(callee, missing);
  const taken = variant.needs.map(({ path }) => supplied.get(path) ?? call("defined", name("undefined")));
  return framed(module, callee, call(variant.name, ...args, ...taken), framing);
}
