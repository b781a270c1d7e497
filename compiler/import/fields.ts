// The codec of one attribute.
import { type ItemSyntax, namesIn, type Syntax } from "../syntax/tree.ts";
import {
  binary,
  block,
  call,
  choice,
  constant,
  focus,
  item,
  joined,
  lambda,
  list,
  local,
  name,
  sequence,
  unary,
  via,
} from "./build.ts";
import { itemCodec } from "./codecs.ts";
import { type Expression, headOf, integerOf, pathOf, pathsIn } from "./expression.ts";
import { bitFields } from "./frame.ts";
import { isElsewhere } from "./layout.ts";
import { asValue, COUNT, type Meaning, sure, typeOfItem, type Value, worse } from "./meaning.ts";
import type { RuleWriter } from "./rule.ts";
import type { Attribute, Repetition, Validation } from "./spec.ts";
import {
  comparison,
  elementOf,
  guarded,
  integerSyntax,
  operand,
  type Place,
  translate,
  withNames,
} from "./values.ts";

const isEof = (expression: Expression): boolean => pathOf(expression) === "_io.eof";
const isNotEof = (expression: Expression): boolean =>
  expression.kind === "unary" && expression.operator === "not" && isEof(expression.operand);

/** The check of `valid`, on the value that is called `label`. */
export function validation(attribute: Attribute, label: string, place: Place): ItemSyntax[] {
  const { valid } = attribute;
  if (!valid || isRange(attribute, valid)) return [];
  const value: Value = { syntax: name(label), ...typeOfItem(attribute) };
  const inner = withNames(place, {
    _: () => value,
    [attribute.name]: attribute.repeat ? undefined : () => value,
  });
  const compared = (operator: string, other: Expression | undefined): Syntax[] =>
    other ? [comparison(value, operator, translate(other, inner), inner)] : [];
  const tests = [
    ...compared("==", valid.eq),
    ...compared(">=", valid.min),
    ...compared("<=", valid.max),
    ...(valid.anyOf
      ? [
          joined(
            "||",
            valid.anyOf.flatMap((each) => compared("==", each)),
          ),
        ]
      : []),
    ...(valid.inEnum
      ? [binary(call("defined", value.syntax, constant("string")), "!=", constant(undefined))]
      : []),
    ...(valid.expr ? [translate(valid.expr, inner).syntax] : []),
  ];
  const message = constant(`${place.module.labelOf(attribute)} is not valid`);
  return tests.length > 0 ? [item("bare", call("check", joined("&&", tests), message))] : [];
}

const isRange = (attribute: Attribute, { min, max, eq, anyOf, expr }: Validation): boolean =>
  integerOf(min) !== undefined &&
  integerOf(max) !== undefined &&
  !(eq || anyOf || expr) &&
  typeOfItem(attribute).kind.is === "int" &&
  !(attribute.type && "cases" in attribute.type);

/** Whether the check of an attribute can follow it in its block. */
export const isCheckedAfter = ({ repeat, condition, isInstance }: Attribute): boolean =>
  !(repeat || condition || isInstance);

/** One item, with its check, and with a mark of its own place where its expressions ask for that. */
function oneItem(
  attribute: Attribute,
  writer: RuleWriter,
  outer: Place,
  before?: (place: Place) => ItemSyntax[],
): Syntax {
  const [start, label] = [writer.fresh("start"), writer.fresh("value")];
  const place = attribute.repeat ? withNames(outer, { _io: () => writer.stream(() => start) }) : outer;
  const first = before?.(place) ?? [];
  const { valid } = attribute;
  let codec = itemCodec(attribute, writer, place);
  if (valid?.min && valid.max && isRange(attribute, valid))
    codec = via(codec, call("between", integerSyntax(valid.min), integerSyntax(valid.max)));
  const checks = isCheckedAfter(attribute) ? [] : validation(attribute, label, place);
  const items = [...first, local(label, codec), ...checks, item("return", name(label))];
  if (namesIn(block(...items)).has(start)) items.unshift(local(start, name("unit")));
  return items.length > 2 ? block(...items) : codec;
}

/** The plain repetitions. Gives nothing where an item depends on those before it, or the end on the stream. */
function plainRepetition(
  attribute: Attribute,
  repeat: Repetition,
  writer: RuleWriter,
  place: Place,
): Syntax | undefined {
  const [counter, before, last] = [writer.fresh("i"), writer.fresh("previous"), writer.fresh("last")];
  const until = repeat.kind === "until" && !isEof(repeat.condition) ? repeat.condition : undefined;
  if (until && pathsIn(until).some((path) => ["_io", "_index", attribute.name].includes(headOf(path))))
    return undefined;
  const typed = typeOfItem(attribute);
  const previous = {
    of: attribute.name,
    value: { syntax: name(before), ...typed, doubt: worse(typed.doubt, "absent") },
  };
  const inner = withNames({ ...place, previous }, { _index: () => ({ syntax: name(counter), kind: COUNT }) });
  const one = writer.repeating(attribute, undefined, () => oneItem(attribute, writer, inner));
  if (!one) return undefined;
  const used = namesIn(one);
  const each = used.has(before)
    ? lambda([counter, before], one)
    : used.has(counter)
      ? lambda([counter], one)
      : one;
  if (repeat.kind === "expr") return call("manyN", operand(repeat.count, place), each);
  if (!until) return call("manyTill", each, name("end"));
  const tested = withNames(place, { _: () => ({ syntax: name(last), ...typeOfItem(attribute) }) });
  return call("manyThrough", each, lambda([last], translate(until, tested).syntax));
}

/** A loop whose state is the list so far, and whose items start by testing that it is not over. */
function loop(attribute: Attribute, repeat: Repetition, writer: RuleWriter, place: Place): Syntax {
  const [before, next, all, after] = ["before", "next", "items", "after"].map((hint) =>
    writer.fresh(hint),
  ) as [string, string, string, string];
  const { kind, doubt } = typeOfItem(attribute);
  const listNamed = (label: string): Value => ({
    syntax: name(label),
    kind: { is: "array", item: kind },
    doubt,
  });
  const isOver = (label: string, at: Place): Syntax | undefined => {
    const count = call("length", name(label));
    if (repeat.kind === "expr") return binary(count, ">=", operand(repeat.count, place));
    if (repeat.kind === "eos" || isEof(repeat.condition)) return undefined;
    const lastIndex = binary(count, "-", constant(1));
    const names: Record<string, () => Meaning> = {
      _: () => elementOf(listNamed(label), lastIndex),
      _index: () => ({ syntax: lastIndex, kind: COUNT }),
      [attribute.name]: () => listNamed(label),
    };
    return binary(
      binary(count, ">", constant(0)),
      "&&",
      translate(repeat.condition, guarded(withNames(at, names))).syntax,
    );
  };
  const inner = withNames(place, { _index: () => ({ syntax: call("length", name(before)), kind: COUNT }) });
  const goesOn = (at: Place): ItemSyntax[] => {
    const over = isOver(before, at);
    return [
      item(
        "bare",
        over ? call("check", unary("!", over), constant("the list is complete")) : call("not", name("end")),
      ),
    ];
  };
  const one = writer.repeating(attribute, listNamed(before), () =>
    oneItem(attribute, writer, inner, goesOn),
  ) as Syntax;
  const grown = lambda([before, next], call("concat", name(before), list(name(next))));
  const over = isOver(all, withNames(place, { _io: () => writer.stream(() => after) }));
  return block(
    local(all, call("manyAfter", list(), lambda([before], one), grown)),
    ...(over && namesIn(over).has(after) ? [local(after, name("unit"))] : []),
    item(
      "bare",
      over ? call("check", over, constant(`${place.module.labelOf(attribute)} is cut short`)) : name("end"),
    ),
    item("return", name(all)),
  );
}

/** `at`, and for an instance that may lead back to itself, the test that this place is not being read already. */
function elsewhere(
  attribute: Attribute,
  writer: RuleWriter,
  place: Place,
  read: (place: Place) => Syntax,
): Syntax {
  const { pos, io } = attribute;
  const offset = pos ? operand(pos, place) : asValue(writer.stream().member("pos")).syntax;
  const space = io && pathOf(io) !== "_io" ? [sure(translate(io, place), place.isGuarded)] : [];
  if (!place.module.layouts.mayLoop(attribute)) return call("at", offset, read(place), ...space);
  const trail = asValue(place.named("_trail"));
  const [step, earlier] = [list(constant(place.module.labelOf(attribute)), offset), writer.fresh("step")];
  const isNew = binary(
    call("find", trail.syntax, lambda([earlier], binary(name(earlier), "==", step))),
    "==",
    constant(undefined),
  );
  const longer = withNames(place, {
    _trail: () => ({ ...trail, syntax: call("concat", trail.syntax, list(step)) }),
  });
  return sequence(
    call("check", isNew, constant("this points back at itself")),
    call("at", offset, read(longer), ...space),
  );
}

/** `isLazy`: Kaitai reads it only when asked, so that failing to read it must not fail the file. */
export function attributeCodec(
  attribute: Attribute,
  writer: RuleWriter,
  outer: Place,
  isLazy: boolean,
): Syntax {
  const { condition, repeat, isInstance, contents } = attribute;
  const conditions =
    condition?.kind === "binary" && condition.operator === "and"
      ? [condition.left, condition.right]
      : condition
        ? [condition]
        : [];
  const untilEnd = !isInstance && conditions.some(isNotEof);
  const tests = conditions
    .filter((each) => !(untilEnd && isNotEof(each)))
    .map((each, index) => translate(each, index > 0 ? guarded(outer) : outer).syntax);
  const place = tests.length > 0 ? guarded(outer) : outer;
  const order = isInstance ? place.module.layouts.bitOrderOf(attribute) : undefined;
  const read = (at: Place): Syntax => {
    const codec = repeat
      ? (plainRepetition(attribute, repeat, writer, at) ?? loop(attribute, repeat, writer, at))
      : oneItem(attribute, writer, at);
    return order ? bitFields(order, sequence(codec, call("align", constant(8)))) : codec;
  };
  let codec = isElsewhere(attribute) ? elsewhere(attribute, writer, place, read) : read(place);
  if (isLazy) codec = contents ? choice(codec, name("unit")) : call("optional", codec);
  if (untilEnd) codec = choice(name("end"), codec);
  return tests.length > 0 ? call("when", joined("&&", tests), codec) : codec;
}

/** A local that holds what `codec` would read here, so that items can use data that comes after them. */
export const readAhead = (label: string, written: string, codec: Syntax): ItemSyntax =>
  local(
    label,
    focus(call("unverified", name(written)), call("peek", codec)),
    `\`${written}\`, read ahead for what needs it before its turn.`,
  );
