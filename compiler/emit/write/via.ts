import { categoryOf } from "../../analyse/shapes.ts";
import type { Node, Via } from "../../core/nodes.ts";
import { hasAnyKeys, isEntries, isPair } from "../../optimize/simplify.ts";
import { as, cast, quote } from "../code.ts";
import { carrierCode, conversionOf } from "../conversions.ts";
import { constantRange } from "../read/via.ts";
import { held, type Value } from "../values.ts";
import { judging } from "./alternatives.ts";
import { writeCases } from "./cases.ts";
import { attempt, expectType, passOn, refusal, refuseIf, scopeOf, type Writing } from "./context.ts";
import { writeDerived } from "./focus.ts";
import { invertedCodec, wholeWriter } from "./functions.ts";
import { isGuarded } from "./guards.ts";
import { encodeInPlace, isPlainNumeral, slotSize } from "./in-place.ts";
import { write, writeGuarded } from "./node.ts";
import { writeEntries } from "./repeat.ts";
import { describeTypes, printShape } from "./shapes.ts";

/** An extern is trusted with values of its declared type only. */
function expectDeclared(node: Via, value: Value, context: Writing): void {
  const { body, unit } = context;
  const { shapes } = unit.program;
  if (node.bijection.kind !== "extern") return;
  const { extern, inverted } = node.bijection;
  const type = inverted ? extern.left : extern.right;
  if (shapes.atomsOf(type).some((atom) => categoryOf(atom) === "any")) return;
  const steps = body.constant(
    "steps",
    `rt.departure(${value.code}, ${unit.constant("SHAPE", printShape(shapes, type), "rt.Shape")})`,
  );
  const expected = `${steps}.length > 0 ? ${quote(`what ${extern.name} declares`)} : ${quote(describeTypes(shapes, [type]))}`;
  body.when(steps, () => refusal(context, "mismatchAt", value.code, steps, expected));
}

/** The value that the body is to write. */
function converted(node: Via, value: Value, context: Writing): Value {
  const { body } = context;
  const { bijection } = node;
  if (bijection.kind === "codec" && !bijection.inverted) {
    const inner = bijection.node;
    if (
      bijection.carrier === "text" &&
      isPlainNumeral(inner, context.unit) &&
      !context.unit.once(isGuarded)(inner)
    )
      return converted(inner, value, context);
    const code = body.constant(
      "data",
      `rt.writeAll(w, ${carrierCode(bijection.carrier)}, ${wholeWriter(bijection.node, context)}, ${value.code})`,
    );
    body.when(`${code} === rt.FAIL`, () => passOn(context));
    return { code };
  }
  expectDeclared(node, value, context);
  const conversion = bijection.kind === "codec" ? undefined : conversionOf(node, scopeOf(context));
  const call =
    bijection.kind === "codec"
      ? `rt.unspell(${invertedCodec(bijection, context)}, ${value.code}, w.job.budget)`
      : conversion?.writing(value.code);
  const code = body.constant("converted", call as string);
  body.when(`${code} === rt.FAIL`, () => refusal(context, "rejected", value.code));
  if (conversion && bijection.kind === "builtin" && bijection.inverted) {
    refuseIf(
      context,
      `!rt.equal(${value.code}, ${conversion.reading(code)})`,
      value,
      "would read back in another spelling",
    );
  }
  return { code };
}

export function writeVia(node: Via, given: Value, context: Writing): void {
  const { body, unit } = context;
  const { bijection, body: codec } = node;
  if (bijection.kind === "cases") {
    writeCases(node, bijection, given, context);
    return;
  }
  if (isEntries(node) && codec.kind === "repeat" && isPair(codec.item)) {
    writeGuarded(codec, context, () => writeEntries(codec, given, context, hasAnyKeys(node)));
    return;
  }
  const value = held(body, given, "value");
  const builtin = bijection.kind === "builtin" && !bijection.inverted ? bijection.name : undefined;
  const isEncoding = builtin === "utf8" || builtin === "ascii" || builtin === "latin1";
  if (isEncoding && encodeInPlace(codec, value, builtin, context)) return;
  const range = constantRange(node);
  if (range) {
    expectType(context, value, "number");
    const number = cast(value.code, "number");
    refuseIf(
      context,
      `!(${number} >= ${range[0]} && ${number} <= ${range[1]})`,
      value,
      `is not between ${range[0]} and ${range[1]}`,
    );
    write(codec, { ...value, is: "number" }, context);
    return;
  }
  const size = builtin === "utf8" ? slotSize(codec, unit) : undefined;
  if (size === undefined) {
    writeConverted(node, value, context);
    return;
  }
  // The general way is left for saying what is wrong.
  const end = body.constant("end", `rt.putSlot(w, pos, ${value.code}, ${size})`);
  body.branches([
    [`${end} >= 0`, () => body.add(`pos = ${end};`)],
    ["true", () => writeConverted(node, value, context)],
  ]);
}

function writeConverted(node: Via, value: Value, context: Writing): void {
  const { body, unit } = context;
  const { bijection, body: codec } = node;
  const isPresent = bijection.kind === "builtin" && bijection.name === "present" && !bijection.inverted;
  const data = converted(node, value, context);
  if (isPlainNumeral(node as Node, unit)) {
    writeGuarded(codec, context, () => body.add(`pos = rt.putAscii(w, pos, ${as(data.code, "string")});`));
    return;
  }
  const emit = (own: Writing): void => write(codec, data, own);
  if (isEntries(node))
    attempt(context, emit, () =>
      body.add(`rt.relocated(w, (path) => rt.entryPath(${data.code}, path));`, ...passOn(context)),
    );
  else if (bijection.kind === "codec" && bijection.carrier === "table" && codec.kind !== "element")
    attempt(context, emit, () => body.add("rt.inTable(w);", ...passOn(context)));
  else {
    const hasParts = unit.program.shapes
      .atomsOf(codec.type)
      .some((atom) => /^(array|object|any)$/.test(categoryOf(atom)));
    writeDerived(judging(node, context), !hasParts || isPresent || codec.kind === "element", emit);
  }
}
