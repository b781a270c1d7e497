import { categoryOf } from "../../analyse/shapes.ts";
import type { Node, Via } from "../../core/nodes.ts";
import { ANY_INTEGER, integerRange } from "../../optimize/integers.ts";
import { hasAnyKeys, isEntries, isPair } from "../../optimize/simplify.ts";
import { not, quote } from "../code.ts";
import { carrierCode, conversionOf } from "../conversions.ts";
import { constantRange } from "../node-facts.ts";
import { localReader } from "../read/functions.ts";
import { judging } from "./alternatives.ts";
import { writeCases } from "./cases.ts";
import {
  attempt,
  expectKind,
  passOn,
  refusal,
  refuseIf,
  scopeOf,
  type Writing,
  writeThrough,
} from "./context.ts";
import { writeDerived } from "./focus.ts";
import { invertedCodec, wholeWriter } from "./functions.ts";
import { isGuarded } from "./guards.ts";
import { copiesBytes, hasOneSpelling, isPlainNumeral, slotSize } from "./in-place.ts";
import { write, writeGuarded } from "./node.ts";
import { expectWhole } from "./primitives.ts";
import { writeEntries } from "./repeat.ts";
import { writeRow } from "./rows.ts";
import { shapeConstant } from "./shape-data.ts";
import { describeTypes, shapeTest } from "./shapes.ts";
import { type Given, held } from "./values.ts";

/** An extern is trusted with values of its declared type only. */
function expectDeclared(node: Via, value: Given, context: Writing): void {
  const { body, unit } = context;
  const { shapes } = unit.program;
  if (node.bijection.kind !== "extern") return;
  const { extern, inverted } = node.bijection;
  const type = inverted ? extern.left : extern.right;
  const atoms = shapes.atomsOf(type);
  if (atoms.some((atom) => categoryOf(atom) === "any")) return;
  const expected = quote(describeTypes(shapes, [type]));
  if (atoms.every((atom) => !/^(array|object)$/.test(categoryOf(atom))))
    body.when(not(shapeTest(shapes, type, [], value)), () =>
      refusal(context, "mismatch", value.code, expected),
    );
  else {
    const departs = `rt.departs(w, ${value.code}, ${shapeConstant(unit, type)}, ${quote(extern.name)}, ${expected})`;
    body.when(departs, () => passOn(context));
  }
}

/** The value that the body is to write. */
function converted(node: Via, value: Given, context: Writing): Given {
  const { body, unit } = context;
  const { bijection } = node;
  if (bijection.kind === "codec" && !bijection.inverted) {
    const { node: inner, carrier } = bijection;
    if (carrier === "text" && isPlainNumeral(inner, unit) && !unit.once(isGuarded)(inner))
      return converted(inner, value, context);
    const code = body.constant(
      "data",
      `rt.writeAll(w, ${carrierCode(carrier)}, ${wholeWriter(inner, context)}, ${value.code})`,
    );
    body.when(`${code} === rt.FAIL`, () => passOn(context));
    return { code };
  }
  if (bijection.kind === "codec" && bijection.carrier === "text" && hasOneSpelling(bijection.node)) {
    const reader = localReader(bijection.node, "read", "inner", { ...context, claims: new Map() });
    const code = body.constant("converted", `rt.readSpelled(w, rt.text, ${reader}, ${value.code})`);
    body.when(`${code} === rt.FAIL`, () => refusal(context, "rejected", value.code));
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
  if (conversion && bijection.kind === "builtin" && bijection.inverted)
    refuseIf(
      context,
      `!rt.equal(${value.code}, ${conversion.reading(code)})`,
      value,
      "would read back in another spelling",
    );
  const [is, ...others] = new Set(unit.program.shapes.atomsOf(node.body.type).map(categoryOf));
  return conversion?.isTyped && others.length === 0 && /^(string|Uint8Array)$/.test(`${is}`)
    ? { code, is }
    : { code };
}

function writeBetween(
  node: Via,
  [min, max]: readonly [number, number],
  given: Given,
  context: Writing,
): void {
  const range = integerRange(node, context.unit.program.facts);
  if (range && range !== ANY_INTEGER && range[0] === min && range[1] === max) {
    write(node.body, expectWhole(given, range, context, "outside", `${min}`, `${max}`), context);
    return;
  }
  const value = expectKind(context, given, "number", "number");
  refuseIf(
    context,
    `!(${value.code} >= ${min} && ${value.code} <= ${max})`,
    value,
    `is not between ${min} and ${max}`,
  );
  write(node.body, value, context);
}

export function writeVia(node: Via, given: Given, context: Writing): void {
  const { body, unit } = context;
  const { bijection, body: codec } = node;
  const builtin = bijection.kind === "builtin" && !bijection.inverted ? bijection.name : undefined;
  const range = constantRange(node);
  const slot = builtin === "utf8" ? slotSize(codec, unit) : undefined;
  const numeral =
    isPlainNumeral(node as Node, unit) && { decimalInt: "Int", decimalFloat: "Float" }[builtin as string];
  if (bijection.kind === "cases") writeCases(node, bijection, given, context);
  else if (isEntries(node) && codec.kind === "repeat" && isPair(codec.item))
    writeGuarded(codec, context, () => writeEntries(codec, given, context, hasAnyKeys(node)));
  else if ((builtin === "utf8" || builtin === "ascii" || builtin === "latin1") && copiesBytes(codec, unit))
    write(codec, { ...held(body, given, "text"), encoding: builtin }, context);
  else if (range) writeBetween(node, range, given, context);
  else if (slot !== undefined) writeThrough(context, `rt.writeSlot(w, pos, ${given.code}, ${slot})`);
  else if (numeral)
    writeGuarded(codec, context, () => writeThrough(context, `rt.write${numeral}(w, pos, ${given.code})`));
  else if (!writeRow(node, given, context)) writeConverted(node, held(body, given, "value"), context);
}

function writeConverted(node: Via, value: Given, context: Writing): void {
  const { body, unit } = context;
  const { bijection, body: codec } = node;
  const data = converted(node, value, context);
  const emit = (own: Writing): void => write(codec, data, own);
  if (isPlainNumeral(node as Node, unit))
    writeGuarded(codec, context, () =>
      body.add(`pos = rt.putAscii(w, pos, ${expectKind(context, data, "string").code});`),
    );
  else if (isEntries(node))
    attempt(context, emit, () => body.add(...refusal(context, "inEntries", data.code)));
  else if (bijection.kind === "codec" && bijection.carrier === "table" && codec.kind !== "element")
    attempt(context, emit, () => body.add("rt.inTable(w);", ...passOn(context)));
  else {
    const hasParts = unit.program.shapes
      .atomsOf(codec.type)
      .some((atom) => /^(array|object|any)$/.test(categoryOf(atom)));
    const keepsPaths =
      bijection.kind === "builtin" && /^(present|computed)$/.test(bijection.name) && !bijection.inverted;
    writeDerived(judging(node, context), !hasParts || keepsPaths || codec.kind === "element", emit);
  }
}
