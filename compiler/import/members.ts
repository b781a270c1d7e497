// `object.name`, for an object that has been read.
import { binary, bytes, call, conditional, constant, member, name, via } from "./build.ts";
import { type Expression, headOf, pathsIn } from "./expression.ts";
import { bitSizeOf, bitSizeOfStruct, opensStream } from "./layout.ts";
import { enumNamed } from "./lookup.ts";
import {
  asValue,
  BOOL,
  BYTES,
  COUNT,
  type Holder,
  kindOfUse,
  type Meaning,
  sure,
  typeOfAttribute,
  Unavailable,
  Unsupported,
  type Value,
  worse,
} from "./meaning.ts";
import { methodOf } from "./methods.ts";
import { type Attribute, attributeNamed, expressionsOf, type Struct } from "./spec.ts";
import { guarded, meaningOf, type Place, translate } from "./values.ts";

/** The field that holds all bytes of an object's stream, where something points into it. */
export const RAW = "_raw";

/** The one attribute of a type that only gives its bytes a stream. */
export function soleBytesOf({ seq }: Struct): Attribute | undefined {
  const [only, other] = seq;
  const isPlain =
    only?.sizeEos &&
    !(other || only.type || only.process || only.condition || only.terminator) &&
    only.padRight === undefined;
  return isPlain ? only : undefined;
}

const structsOf = (meaning: Meaning): readonly Struct[] =>
  "structs" in meaning ? meaning.structs : "structs" in meaning.kind ? meaning.kind.structs : [];

export function sizeValue(bits: number | undefined): Value {
  if (bits === undefined) throw new Unsupported("`_sizeof` is taken of something that has no fixed size");
  return { syntax: constant(Math.ceil(bits / 8)), kind: COUNT };
}

/** `object._sizeof`, which needs only the type. */
export function sizeOfMember(object: Expression, place: Place): Value {
  const structsIn = (holder: Expression): readonly Struct[] => {
    const attribute = attributeAt(holder);
    const kind = attribute && !attribute.value ? typeOfAttribute(attribute).kind : undefined;
    return kind ? ("structs" in kind ? kind.structs : []) : structsOf(meaningOf(holder, place));
  };
  const attributeAt = (part: Expression): Attribute | undefined => {
    if (part.kind === "name") return attributeNamed(place.struct, part.name);
    return part.kind === "member"
      ? structsIn(part.object).flatMap((struct) => attributeNamed(struct, part.name) ?? [])[0]
      : undefined;
  };
  const attribute = attributeAt(object);
  const [struct] = attribute && !attribute.value ? [] : structsIn(object);
  return sizeValue(
    struct ? bitSizeOfStruct(struct) : attribute && bitSizeOf({ ...attribute, condition: undefined }),
  );
}

/** A value instance, with its `enum` and its `if`. */
export function computedValue(attribute: Attribute, place: Place, withCondition = true): Meaning {
  const { condition, value, owner } = attribute;
  const meaning = meaningOf(value as Expression, condition ? guarded(place) : place);
  if (!("syntax" in meaning)) return meaning;
  const found = attribute.enum && enumNamed(owner, attribute.enum.path);
  const big = "big" in meaning.kind && !!meaning.kind.big;
  const result: Value =
    found && meaning.kind.is !== "enum"
      ? {
          syntax: via(
            big ? binary(sure(meaning), "+", constant(0n)) : sure(meaning),
            place.module.enumRule(found),
          ),
          kind: { is: "enum", enum: found, big },
        }
      : meaning;
  if (!condition || !withCondition) return result;
  const syntax = conditional(translate(condition, place).syntax, result.syntax, constant(undefined));
  return { ...result, syntax, doubt: worse(result.doubt, "absent") };
}

/** Whether a value instance needs nothing but its own object and `_root`. */
function isSelfContained(attribute: Attribute, hasRoot: boolean, depth = 0): boolean {
  const names = expressionsOf(attribute).flatMap(([, expression]) => pathsIn(expression).map(headOf));
  return names.every((each) => {
    const named = attributeNamed(attribute.owner, each);
    if (!named) return each === "_sizeof" || (each === "_root" && hasRoot);
    return !named.value || (depth < 16 && isSelfContained(named, hasRoot, depth + 1));
  });
}

function streamOf(object: Value, place: Place): Meaning {
  if (object.stream) return object.stream();
  const structs = structsOf(object);
  const [sole, other] = new Set(structs.map(soleBytesOf));
  if (sole && !other) return fieldOf(object, sole.name, place);
  for (const struct of structs) place.module.facts.exposed.add(struct);
  return { syntax: member(object.syntax, RAW), kind: BYTES, doubt: object.doubt };
}

function fieldOf(object: Value, name: string, place: Place): Meaning {
  const { module, user } = place;
  const found = structsOf(object).flatMap((struct) => attributeNamed(struct, name) ?? []);
  const [attribute] = found;
  const param = structsOf(object).flatMap((struct) =>
    struct.params.filter((each) => each.name === name).map((each) => [struct, each] as const),
  )[0];
  if (!attribute && param) {
    module.facts.keptParameters.add(param[1]);
    return {
      syntax: member(object.syntax, module.labelOf(param[1])),
      kind: kindOfUse(param[0], param[1].type, param[1].enum),
      doubt: object.doubt,
    };
  }
  if (!attribute) throw new Unsupported(`\`${name}\` is no field or instance of that object`);
  const { owner, contents } = attribute;
  if (contents) return { syntax: bytes(contents), kind: BYTES };
  const inlines = (!module.keepsDerived || object.isShallow) && found.length === 1;
  if (attribute.value && inlines && isSelfContained(attribute, owner.spec === place.struct.spec)) {
    const named = (inner: string): Meaning =>
      inner === "_root"
        ? place.named(inner)
        : inner === "_sizeof"
          ? sizeValue(bitSizeOfStruct(owner))
          : fieldOf(object, inner, place);
    return computedValue(attribute, { ...place, struct: owner, named });
  }
  const isLocal = (each: Attribute): boolean =>
    each.value
      ? !module.keepsDerived && !module.facts.reachedFrom.has(each)
      : module.derivedIn(each.owner).locals.has(each);
  if (place.isIdle?.() && found.some(isLocal))
    throw new Unavailable(`\`${name}\` is not in that object's value`);
  for (const each of found) module.facts.note("reachedFrom", each, user);
  const { kind, doubt } = module.typeOf(attribute);
  const sharesStream = !attribute.value && !opensStream(attribute) && !attribute.io;
  return {
    syntax: member(object.syntax, module.labelOf(attribute)),
    kind,
    doubt: worse(object.doubt, doubt, structsOf(object).length > 1 ? "mixed" : undefined),
    stream: sharesStream ? () => streamOf(object, place) : undefined,
    isShallow: object.isShallow,
  };
}

export function memberOf(object: Meaning, name: string, args: readonly Expression[], place: Place): Meaning {
  if (!("syntax" in object)) return object.member(name);
  if (object.kind.is === "struct")
    return name === "_io" ? streamOf(object, place) : fieldOf(object, name, place);
  const result = methodOf(asValue(object), name, args, place);
  if (!result) throw new Unsupported(`\`.${name}\` cannot be taken of this value`);
  return result;
}

/** The members of `_io`, for the local that holds its window. */
export function streamMembers(window: string, markOf: () => string): Holder {
  const size = call("length", name(window));
  const named = (wanted: string): Value => {
    if (wanted === "size") return { syntax: size, kind: COUNT };
    const position = call("offsetOf", name(markOf()));
    if (wanted === "pos") return { syntax: position, kind: COUNT };
    if (wanted === "eof") return { syntax: binary(position, "==", size), kind: BOOL };
    throw new Unsupported(`a stream has no \`${wanted}\``);
  };
  return { structs: [], member: named, value: () => ({ syntax: name(window), kind: { is: "io" } }) };
}
