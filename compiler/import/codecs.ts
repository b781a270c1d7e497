// The codec of one item of an attribute: its type, its extent and what its bytes go through.
import { printSyntax } from "../syntax/print/declarations.ts";
import type { ItemSyntax, Syntax } from "../syntax/tree.ts";
import {
  binary,
  block,
  bytes,
  call,
  choice,
  conditional,
  constant,
  field,
  focus,
  item,
  joined,
  local,
  match,
  name,
  otherThan,
  sequence,
  unary,
  via,
} from "./build.ts";
import { type Expression, integerOf, pathOf, pathsIn, type Use } from "./expression.ts";
import { bitFields } from "./frame.ts";
import { bitSizeOfStruct, opensStream, usesOffsets } from "./layout.ts";
import { enumNamed, type Primitive, primitiveOf, structOf } from "./lookup.ts";
import { asValue, COUNT, type Holder, type Meaning, sure, Unsupported, type Value } from "./meaning.ts";
import { decoderOf } from "./methods.ts";
import type { RuleWriter } from "./rule.ts";
import { type Attribute, attributeNamed, type Endian, inherited, type Switch } from "./spec.ts";
import { comparison, guarded, operand, type Place, translate, withNames } from "./values.ts";

export function literal(contents: readonly number[]): Syntax {
  const isText = contents.length > 1 && contents.every((byte) => byte >= 0x20 && byte < 0x7f);
  return isText ? constant(String.fromCharCode(...contents)) : bytes(contents);
}

function numberCodec(
  attribute: Attribute,
  { kind, size, endian }: Extract<Primitive, { size: number }>,
  place: Place,
): Syntax {
  const stem = `${kind === "s" ? "i" : kind}${8 * size}`;
  const order = endian ?? inherited(attribute.owner, "endian");
  let codec: Syntax;
  if (kind === "b") codec = size === 1 && !attribute.enum ? name("bit") : call("bits", constant(size));
  else if (place.module.layouts.bitOrderOf(attribute))
    codec = sequence(call("align", constant(8)), call("bits", constant(8 * size)));
  else if (size === 1) codec = name(stem);
  else if (typeof order === "string") codec = name(stem + order);
  else if (order) codec = call(place.module.helpers.number(stem), asValue(place.named("_endian")).syntax);
  else throw new Unsupported("this number has no byte order: give it one, or `meta` an `endian`");
  if (!attribute.enum) return codec;
  const found = enumNamed(attribute.owner, attribute.enum.path);
  if (!found) throw new Unsupported(`there is no enum \`${attribute.enum.path.join("::")}\``);
  return via(codec, place.module.enumRule(found));
}

/** Kaitai's JavaScript reads no bytes for a size that is absent, and specs rely on that. */
function sizeOf(size: Expression, place: Place): Syntax {
  const value = translate(size, place);
  if (value.doubt !== "absent" || place.isGuarded || !/^(name|member)$/.test(value.syntax.kind))
    return sure(value, place.isGuarded);
  // A test narrows a field, but not the expression that a computed local stands for.
  const isComputed = attributeNamed(place.struct, pathOf(size) ?? "")?.value;
  const present = isComputed ? sure(value, false) : value.syntax;
  return conditional(binary(value.syntax, "!=", constant(undefined)), present, constant(0));
}

function upTo(mark: readonly number[], { include, consume, eosError }: Attribute): Syntax {
  const [byte = 0] = mark;
  const other =
    mark.length === 1
      ? otherThan(byte)
      : sequence(call("not", bytes(mark)), call("bytes", constant(mark.length)));
  const stop = eosError ? bytes(mark) : choice(bytes(mark), name("end"));
  if (include) return call("matchedBytes", sequence(call("many", other), stop));
  return sequence(call("matchedBytes", call("many", other)), consume ? stop : call("ahead", stop));
}

function processed(data: Syntax, attribute: Attribute, place: Place): Syntax {
  const { process, size } = attribute;
  if (!process) return data;
  // Kaitai computes the arguments when it has read the bytes.
  const streamAfter = (): Meaning => {
    const stream = place.named("_io") as Holder;
    const position = (): Value => ({
      syntax: binary(asValue(stream.member("pos")).syntax, "+", size ? sizeOf(size, place) : constant(0)),
      kind: COUNT,
    });
    return { ...stream, member: (wanted) => (wanted === "pos" ? position() : stream.member(wanted)) };
  };
  const [kind, args] = [
    process.path.join("."),
    process.args.map((arg) => operand(arg, withNames(place, { _io: streamAfter }))),
  ];
  if (kind === "zlib") return via(data, place.module.helpers.zlib());
  if (kind === "xor") return via(data, call("xorWith", ...args));
  if (kind === "rol" || kind === "ror")
    return via(data, call("rotateLeft", ...args.map((bits) => (kind === "ror" ? unary("-", bits) : bits))));
  const [undo, apply] = place.module.helpers.process(process, attribute);
  const written = focus(call("unverified", call(apply, name("it"), ...args)), data);
  return block(local("processed", written), item("return", call(undo, name("processed"), ...args)));
}

/** The bytes of an item, without terminator and padding. */
function contentOf(
  attribute: Attribute,
  mark: readonly number[] | undefined,
  writer: RuleWriter,
  place: Place,
): Syntax {
  const { size, sizeEos, padRight, include } = attribute;
  if (!size && !sizeEos) {
    if (!mark) throw new Unsupported("this has neither a size nor a terminator");
    return processed(upTo(mark, attribute), attribute, place);
  }
  const length = size && sizeOf(size, place);
  const data = length ? call("bytes", length) : name("rest");
  const how = [
    ...(mark ? [field("terminator", bytes(mark))] : []),
    ...(padRight === undefined ? [] : [field("fill", constant(padRight))]),
    ...(mark && include ? [field("keepsTerminator", constant(true))] : []),
  ];
  const room = length && !writer.solves(size) ? [length] : [];
  return processed(
    how.length > 0 ? via(data, call("padded", block(...how), ...room)) : data,
    attribute,
    place,
  );
}

function stringCodec(attribute: Attribute, isTerminated: boolean, writer: RuleWriter, place: Place): Syntax {
  const { size, sizeEos, terminator, include, consume, eosError, padRight, process } = attribute;
  const decoder = decoderOf(attribute.encoding ?? inherited(attribute.owner, "encoding"));
  const encoding = printSyntax(decoder);
  const mark = terminator ?? (isTerminated ? (encoding.startsWith("utf16") ? [0, 0] : [0]) : undefined);
  if (encoding === "utf8" && mark?.join() === "0" && !(include || process || padRight || sizeEos)) {
    if (size && !writer.solves(size)) return call("slot", sizeOf(size, place));
    if (!size && consume && eosError) return name("cstring");
  }
  return via(contentOf(attribute, mark, writer, place), decoder);
}

const isRaw = ({ terminator, padRight, process }: Attribute): boolean =>
  !terminator && padRight === undefined && !process;

/** `codec` in a stream of the item's own. */
function inStream(
  attribute: Attribute,
  codec: Syntax,
  needsStart: boolean,
  writer: RuleWriter,
  place: Place,
): Syntax {
  if (isRaw(attribute) && attribute.size) return call("sized", sizeOf(attribute.size, place), codec);
  return isRaw(attribute) && !needsStart
    ? codec
    : via(contentOf(attribute, attribute.terminator, writer, place), codec);
}

/** A user's type, to stand in its stream if it has one. */
function structCodec(attribute: Attribute, use: Use, writer: RuleWriter, place: Place): Syntax {
  const struct = structOf(attribute.owner, use);
  if (!struct)
    throw new Unsupported(
      `there is no type \`${use.path.join("::")}\`; if it is opaque, write its rule by hand`,
    );
  const bits = bitSizeOfStruct(struct);
  const isExact =
    isRaw(attribute) && bits !== undefined && integerOf(attribute.size) === BigInt(Math.ceil(bits / 8));
  const inBits = !!place.module.layouts.bitOrderOf(attribute);
  return writer.use(
    struct,
    use,
    attribute,
    place,
    !opensStream(attribute) ? (inBits ? "bits" : "shared") : isExact ? "exact" : "own",
  );
}

function usedCodec(attribute: Attribute, use: Use, writer: RuleWriter, place: Place): Syntax {
  const primitive = primitiveOf(use);
  if (primitive && "size" in primitive) {
    const codec = numberCodec(attribute, primitive, place);
    const isAlone = primitive.kind === "b" && !place.module.layouts.bitOrderOf(attribute);
    const order = primitive.endian ?? inherited(attribute.owner, "bitEndian");
    return isAlone ? bitFields(order ?? "be", sequence(codec, call("align", constant(8)))) : codec;
  }
  if (primitive) return stringCodec(attribute, primitive.kind === "strz", writer, place);
  const codec = structCodec(attribute, use, writer, place);
  const struct = structOf(attribute.owner, use);
  return opensStream(attribute)
    ? inStream(attribute, codec, !!struct && usesOffsets(struct), writer, place)
    : codec;
}

/** A `match` where the cases are constants, and otherwise conditions. Neighbouring or not, equal cases share an arm. */
function switched<T>(
  { subject, cases }: Switch<T>,
  place: Place,
  armOf: (result: T) => Syntax,
  otherwise: Syntax,
): Syntax {
  const value = translate(subject, place);
  const fallback = cases.find(({ key }) => !key);
  const keyed = cases.flatMap(({ key, result }) => (key ? [[key, armOf(result)] as const] : []));
  const last = fallback ? armOf(fallback.result) : otherwise;
  const keyOf = (key: Expression) => translate(key, place);
  if (keyed.some(([key]) => pathsIn(key).length > 0))
    return keyed.reduceRight(
      (rest, [key, arm]) => conditional(comparison(value, "==", keyOf(key), place), arm, rest),
      last,
    );
  const arms = new Map<string, [Syntax[], Syntax]>();
  for (const [key, arm] of keyed) {
    const text = printSyntax(arm);
    arms.set(text, [[...(arms.get(text)?.[0] ?? []), keyOf(key).syntax], arm]);
  }
  return arms.size > 0 ? match(value.syntax, [...arms.values(), [[name("_")], last]]) : last;
}

function switchCodec(attribute: Attribute, type: Switch<Use>, writer: RuleWriter, place: Place): Syntax {
  const inArm = guarded(place);
  const structs = type.cases.map(({ result }) => structOf(attribute.owner, result));
  if (!opensStream(attribute) || structs.includes(undefined)) {
    const otherwise = opensStream(attribute)
      ? contentOf(attribute, attribute.terminator, writer, inArm)
      : name("unit");
    return switched(type, place, (use) => usedCodec(attribute, use, writer, inArm), otherwise);
  }
  const codec = switched(type, place, (use) => structCodec(attribute, use, writer, inArm), name("rest"));
  return inStream(
    attribute,
    codec,
    structs.some((struct) => struct && usesOffsets(struct)),
    writer,
    place,
  );
}

export function itemCodec(attribute: Attribute, writer: RuleWriter, place: Place): Syntax {
  const { contents, type, terminator } = attribute;
  if (contents) return literal(contents);
  if (!type) return contentOf(attribute, terminator, writer, place);
  return "cases" in type
    ? switchCodec(attribute, type, writer, place)
    : usedCodec(attribute, type, writer, place);
}

/** The local `label`, which tells whether a calculated byte order is little-endian. */
export function byteOrderItems(
  { subject, cases }: Switch<Endian>,
  label: string,
  place: Place,
): ItemSyntax[] {
  const value = translate(subject, place);
  const isAmong = (some: typeof cases): Syntax => {
    const tests = some.flatMap(({ key }) =>
      key ? comparison(value, "==", translate(key, place), place) : [],
    );
    return tests.length > 0 ? joined("||", tests) : constant(false);
  };
  const usual = cases.find(({ key }) => !key)?.result;
  const isOther = isAmong(cases.filter(({ result }) => result !== (usual ?? "be")));
  const decided = local(label, call("pure", usual === "le" ? unary("!", isOther) : isOther));
  return usual
    ? [decided]
    : [item("bare", call("check", isAmong(cases), constant("the byte order is not known"))), decided];
}
