// The methods of Kaitai's numbers, strings, bytes, arrays, enums and streams.
import { encodingNamed } from "../../runtime/bijections/code-pages.ts";
import type { Syntax } from "../syntax/tree.ts";
import { binary, call, camelCase, conditional, constant, name, via } from "./build.ts";
import { type Expression, integerOf } from "./expression.ts";
import { COUNT, INT, isBig, type Kind, STR, sure, Unsupported, type Value } from "./meaning.ts";
import { elementOf, integerSyntax, operand, type Place } from "./values.ts";

/** Kaitai's JavaScript takes any byte for ASCII. */
const ENCODINGS: readonly (readonly [RegExp, string])[] = [
  [/^utf-?8$/, "utf8"],
  [/^utf-?16-?le$/, "utf16le"],
  [/^utf-?16-?be$/, "utf16be"],
  [/^((us-?)?ascii|iso[-_]?8859[-_]?1|latin-?1)$/, "latin1"],
];

/** The bijection from bytes to text. */
export function decoderOf(encoding: string | undefined): Syntax {
  if (encoding === undefined) throw new Unsupported("this string has no `encoding`");
  const label = encoding.toLowerCase().replace(/^(ibm)?437$/, "cp437");
  const builtin = ENCODINGS.find(([pattern]) => pattern.test(label))?.[1];
  const known = encodingNamed(label);
  if (!builtin && !known) throw new Unsupported(`the encoding ${JSON.stringify(encoding)} is not known`);
  return builtin ? name(builtin) : call("encoding", constant(known));
}

export function textOf(value: Value): Syntax {
  const { kind } = value;
  if (kind.is === "str") return sure(value);
  if (kind.is !== "int") throw new Unsupported("only an integer can be made text");
  return via(
    isBig(kind) ? binary(sure(value), "+", constant(0n)) : sure(value),
    call("inverse", name(isBig(kind) ? "decimalBigInt" : "decimalInt")),
  );
}

const RADIXES = new Map([
  [2n, "binary"],
  [8n, "octal"],
  [10n, "decimalInt"],
  [16n, "hex"],
]);

function integerFrom(value: Value, radix: Expression | undefined, place: Place): Value | undefined {
  const { kind, syntax } = value;
  const given = sure(value, place.isGuarded);
  switch (kind.is) {
    case "int":
      return value;
    case "bool":
      return { syntax: conditional(syntax, constant(1), constant(0)), kind: COUNT };
    case "float":
      return {
        syntax: conditional(binary(given, "<", constant(0)), call("ceil", given), call("floor", given)),
        kind: INT,
      };
    case "str": {
      const digits = RADIXES.get(radix ? (integerOf(radix) ?? 0n) : 10n);
      return digits ? { syntax: via(sure(value), name(digits)), kind: INT } : undefined;
    }
    case "enum": {
      const known =
        syntax.kind === "constant" && kind.enum.members.find((each) => camelCase(each.name) === syntax.value);
      const numbers = call("inverse", place.module.enumRule(kind.enum));
      const result: Kind = { is: "int", big: isBig(kind) };
      return known
        ? { syntax: integerSyntax(known.key), kind: result }
        : {
            syntax: via(sure(value), numbers),
            kind: result,
            doubt: value.doubt === "mixed" ? "mixed" : undefined,
          };
    }
    default:
      return undefined;
  }
}

export function methodOf(
  value: Value,
  method: string,
  args: readonly Expression[],
  place: Place,
): Value | undefined {
  const { kind } = value;
  const given = sure(value, place.isGuarded);
  const [first] = args;
  const isList = kind.is === "array" || kind.is === "bytes";
  switch (method) {
    case "size":
    case "length":
      return { syntax: call("length", given), kind: COUNT };
    case "to_i":
      return integerFrom(value, first, place);
    case "to_s": {
      const encoding = first?.kind === "constant" ? String(first.value) : undefined;
      return {
        syntax: kind.is === "bytes" ? via(sure(value), decoderOf(encoding)) : textOf(value),
        kind: STR,
      };
    }
    case "reverse":
      return { syntax: call("reverse", given), kind };
    case "substring":
      return { syntax: call("slice", given, ...args.map((arg) => operand(arg, place))), kind };
    case "first":
    case "min":
      return isList ? elementOf(method === "min" ? inOrder(value, given) : value, constant(0)) : undefined;
    case "last":
    case "max":
      return isList
        ? elementOf(
            method === "max" ? inOrder(value, given) : value,
            binary(call("length", given), "-", constant(1)),
          )
        : undefined;
    default:
      return undefined;
  }
}

const inOrder = ({ kind }: Value, given: Syntax): Value => ({ syntax: call("sorted", given), kind });
