export interface CatalogueEntry {
  readonly severity: "error" | "warning";
  /** For docs/errors.md. */
  readonly explanation: string;
  /** The words under the span and the hint, where the compiler has none that fit the case better. */
  readonly label: string;
  readonly hint: string;
  /** A grammar, in a file `example.fmt`, that gives this diagnostic and no other. */
  readonly example?: string | Uint8Array;
}

const entries = {
  "syntax-error": {
    severity: "error",
    explanation: "A declaration does not follow the syntax. The declarations around it are still checked.",
    label: "here",
    hint: "A rule is `name = codec`.",
    example: 'export pair = "(" sepBy(int, "," ")"',
  },
  "typographic-quote": {
    severity: "error",
    explanation:
      "Word processors and web pages turn straight quotes into curly ones, which do not delimit strings.",
    label: "a typographic quote",
    hint: 'Write straight quotes: `"abc"`.',
    example: "export greeting = “hello”",
  },
  "invalid-encoding": {
    severity: "error",
    explanation: "A grammar file is UTF-8 or UTF-16, with or without a byte-order mark.",
    label: "not valid Unicode",
    hint: "Save the file as UTF-8.",
    example: Uint8Array.from('export drink = "caf\xe9"', (char) => char.charCodeAt(0)),
  },
  "invalid-literal": {
    severity: "error",
    explanation: "A number, a string escape or a run of bytes is malformed.",
    label: "malformed",
    hint: "Write numbers and strings as in JavaScript.",
    example: 'export magic = x"89 5"',
  },
  "invalid-class": {
    severity: "error",
    explanation:
      "A class is one character of a JavaScript regular expression. Over bytes it is one byte, 0 to 255.",
    label: "in this class",
    hint: "Write one class, such as `/[a-z]/`, and repeat it with `many` or `many1`.",
    example: "export word = /[a-z]+/",
  },
  "import-not-found": {
    severity: "error",
    explanation:
      "A path that starts with `./` or `../` is relative to the importing grammar. Any other names a package.",
    label: "not found",
    hint: 'Write a path from this file, such as "./other.fmt", or a grammar of an installed package.',
    example: 'import dates from "./dates.fmt"\nexport day = dates.day',
  },
  "import-cycle": {
    severity: "error",
    explanation: "Grammars cannot import each other in a circle. Rules within one file may be recursive.",
    label: "closes the cycle",
    hint: "Move the rules that need each other into one file, or pass one to the other as a parameter.",
    example: 'import self from "./example.fmt"\nexport a = "a" self.a',
  },
  "duplicate-name": {
    severity: "error",
    explanation:
      "Two declarations of a file, two items of a block or two parameters of a rule have the same name.",
    label: "declared again",
    hint: "Rename one of the two.",
    example: 'export point = { x: int, ",", x: int }',
  },
  "export-collision": {
    severity: "error",
    explanation:
      "An export `x` generates `x`, `X`, `parseX` and `formatX`. No two exports may generate the same name.",
    label: "generates it again",
    hint: "Rename one of the two exports.",
    example: "export date = int\nexport parseDate = float",
  },
  "unknown-name": {
    severity: "error",
    explanation: "The name is no rule, built-in, parameter, field or local that is in scope.",
    label: "not defined",
    hint: "Define it with `name = …`, or import the grammar that has it.",
    example: "export word = many1(leter)",
  },
  "used-before-read": {
    severity: "error",
    explanation:
      "A count, size or condition is needed while reading, so it sees only earlier items. A focus sees all.",
    label: "not read yet",
    hint: "Move the item up. Only a focus, `V =|= p`, may name later items and `it`.",
    example: "export chunk = { data: bytes(size), size: u8 }",
  },
  "wrong-arguments": {
    severity: "error",
    explanation: "A rule or built-in is given too few or too many arguments, or one that it cannot use.",
    label: "in this call",
    hint: "Give one argument for each parameter.",
    example: "export numbers = sepBy(int)",
  },
  "wrong-kind": {
    severity: "error",
    explanation: "Codecs, values, patterns and bijections are written alike, but each has its own places.",
    label: "cannot stand here",
    hint: "A codec reads and writes, a value is computed, and a bijection stands after `via`.",
    example: "export version = u8 1",
  },
  "not-constant": {
    severity: "error",
    explanation:
      "Literals, classes, patterns, messages and test lines are fixed when the grammar is compiled.",
    label: "known only at run time",
    hint: "Write a constant. To require a value that was read earlier, use a focus: `name =|= p`.",
    example: "export quoted = { mark: anyChar, text: many(noneOf(mark)) }",
  },
  "invalid-value": {
    severity: "error",
    explanation: "A constant is outside the range that its place allows, or cannot be computed.",
    label: "out of range",
    hint: "Write a value that is in range.",
    example: "export header = bytes(4 - 8)",
  },
  "type-mismatch": {
    severity: "error",
    explanation: "A value does not have the type that an operator, a function, a focus or a bijection takes.",
    label: "has the wrong type",
    hint: "Convert the value with `via`, or use a codec of the right type.",
    example: "export name = u32le via utf8",
  },
  "pattern-mismatch": {
    severity: "error",
    explanation: "A pattern of a `biCase` or `match` fits no value of the type that it is matched against.",
    label: "never matches",
    hint: "Write a pattern of that type, or remove the case.",
    example: 'export switch = u8 via biCase { "on" <-> true, 0 <-> false }',
  },
  "one-sided-variable": {
    severity: "error",
    explanation: "A `biCase` runs in both directions, so each variable stands exactly once on each side.",
    label: "only on this side",
    hint: "Use it once on each side. To drop a part, give it a value to write: `0 =|= p`.",
    example: 'export first = int "," int via biCase { (a, b) <-> a }',
  },
  "carrier-mismatch": {
    severity: "error",
    explanation: "The parts of a codec read one carrier: text, bytes, bits, a list, a table, or one element.",
    label: "needs another carrier",
    hint: "Change the carrier with `via`, `item`, `key` or `msbFirst`.",
    example: 'export row = { id: u8, name: key("name", string) }',
  },
  "dropped-value": {
    severity: "error",
    explanation:
      "A bare item, a separator, a terminator or a field that a `biCase` leaves out has a value that would be lost, so it could not be written.",
    label: "its value would be lost",
    hint: "Keep it with `name: p`, or say what to write with `V =|= p`.",
    example: 'export entry = { int, ":", name: many1(letter) }',
  },
  "misplaced-space": {
    severity: "error",
    explanation:
      "A `window` or `region` says where offsets count. It is no value, so only a local or a parameter can hold it.",
    label: "a space",
    hint: "Name it with a local, `names <- sized(n, region)`, and put data there with `at(offset, p, names)`.",
    example: "export file = { names: prefixed(u8, region) }",
  },
  "unwritable-local": {
    severity: "error",
    explanation:
      "Writing needs each local's value: from its focus, from a `return` pattern, or from its use as a count, size or offset. A list or record gets each part from such a use, or from a field `pure(part)`.",
    label: "has no value when writing",
    hint: "Make it a field, `name: p`, or give it a focus, `name <- V =|= p`.",
    example: "export record = { version <- u8, id: u16be }",
  },
  "dependency-cycle": {
    severity: "error",
    explanation: "Locals need each other's values or bytes, so none of them can be written first.",
    label: "depends on itself",
    hint: "Compute one of them from a field instead.",
    example: "export pair = { a <- b + 1 =|= u8, b <- a - 1 =|= u8, id: u8 }",
  },
  "left-recursion": {
    severity: "error",
    explanation: "A rule reaches itself before it has read anything, so reading would never end.",
    label: "called before anything is read",
    hint: "For operators write `chainLeft(operand, operator)`, and for lists `many` or `sepBy`.",
    example: 'export total = total "+" int | int',
  },
  "empty-repetition": {
    severity: "error",
    explanation:
      "A repetition without a count repeats something that can match nothing, so it would never end.",
    label: "can match nothing",
    hint: "Make the item read something: `many1` for `many`, no `optional`, or a separator.",
    example: "export words = many(many(letter))",
  },
  "partial-byte": {
    severity: "error",
    explanation: "The fields in `msbFirst` or `lsbFirst` must fill whole bytes.",
    label: "ends inside a byte",
    hint: "Add `padding(n)` for the unused bits.",
    example: "export flags = msbFirst({ version: bits(4), urgent: bit })",
  },
  "invalid-test": {
    severity: "error",
    explanation:
      "A `test` line names a codec without parameters, and gives an input of that codec's carrier.",
    label: "in this test",
    hint: "Write `test rule INPUT <-> VALUE`, `test rule INPUT -> error` or `test rule error <- VALUE`.",
    example: 'export age = int\ntest age "x" <-> error',
  },
  "too-complex": {
    severity: "error",
    explanation:
      "Rules with parameters are expanded at each call. This expansion, or a type, grows without end, or brackets nest over 100 deep.",
    label: "here",
    hint: "Split it into named rules, and pass codecs unchanged in a recursive call.",
    example: 'export start = nest(int)\nnest(p) = p | "(" nest(p p) ")"',
  },
  "invalid-spec": {
    severity: "error",
    explanation: "A `.ksy` file that `fmtc import` is given is no YAML, or breaks a rule of Kaitai Struct.",
    label: "here",
    hint: "Mend the spec, and import it again.",
  },
  "internal-error": {
    severity: "error",
    explanation: "The compiler failed. This is a fault in fmtc, not in the grammar.",
    label: "while checking this file",
    hint: "Please report this, with the grammar.",
  },
  "unreachable-alternative": {
    severity: "warning",
    explanation:
      "A choice takes the first alternative that matches, and an earlier one matches whenever this one would.",
    label: "never read",
    hint: "Put the longer or more specific alternative first.",
    example: 'export sign = "<" pure("less") | "<=" pure("atMost")',
  },
  "unreachable-case": {
    severity: "warning",
    explanation:
      "An earlier case of the `biCase`, or arm of the `match`, takes every value that this one would.",
    label: "never reached",
    hint: "Remove it, or move it before the more general one.",
    example: 'export level = u8 via biCase { n <-> n, 0 <-> "off" }',
  },
  "impossible-key": {
    severity: "warning",
    explanation:
      "The record or list before a `via` has a known type, in which this `key` or `item` cannot be there, or cannot have this type.",
    label: "never matches",
    hint: "Name a field that the record has.",
    example:
      'export size = { width: u8 } via { wide: optional(key("widht", number)), width: key("width", number) }',
  },
  "not-converted": {
    severity: "warning",
    explanation:
      "`fmtc import` cannot say this part of a `.ksy` file in a grammar. A field then refuses its input, an instance is left out, and a custom process becomes an extern.",
    label: "not converted",
    hint: "Write this part by hand, in the grammar.",
  },
  "unused-rule": {
    severity: "warning",
    explanation: "No export and no test reaches this declaration.",
    label: "never used",
    hint: "Export it, use it or remove it. A name that starts with `_` is not reported.",
    example: "export age = int\nname = many1(letter)",
  },
} satisfies Record<string, CatalogueEntry>;

export type Code = keyof typeof entries;

/** Every diagnostic that the compiler gives. docs/errors.md is generated from it. */
export const CATALOGUE: Readonly<Record<Code, CatalogueEntry>> = entries;
