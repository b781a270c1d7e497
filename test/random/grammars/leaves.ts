// The primitives of each carrier, over few characters, so that neighbours collide.
import { codec } from "./codecs.ts";
import { deeper, lenient, piece, weighted } from "./site.ts";

const LITERALS = [
  '"a"',
  '"b"',
  '"a"',
  '","',
  '","',
  '";"',
  '"ab"',
  '"aa"',
  '"1"',
  '"-"',
  '" "',
  '"é"',
  '"😀"',
];
const CLASSES = [
  "/[ab]/",
  "/[ab]/",
  "/[a-c]/",
  "/[a,]/",
  "/[01]/",
  "digit",
  'noneOf(",")',
  'noneOf("a;")',
  "anyChar",
];
const WIDE_CLASSES = ["/[aé😀]/", "/\\p{L}/", "/[^\\p{L}]/"];
const INTEGERS = ["u8", "u8", "u8", "i8", "u16le", "i16be", "u24be", "i24le", "u32le", "i32be"];

/** A unit that takes input, and has one spelling. */
export function mark(site) {
  const { dice, carrier } = site;
  if (carrier === "text") return piece(dice.pick(LITERALS), "unit");
  if (carrier === "bytes")
    return piece(dice.pick([...LITERALS, 'x"00"', 'x"01"', 'x"00 01"', 'x"FF"']), "unit");
  if (carrier === "bits")
    return piece(
      `(${dice.pick(["0 =|= bits(2) via between(0, 0)", "1 =|= bits(1) via between(1, 1)"])})`,
      "unit",
    );
  const word = dice.pick(['"a"', '"b"']);
  return piece(carrier === "table" ? `key(${keyName(site)}, ${word})` : `item(${word})`, "unit");
}

const keyName = ({ dice }) => dice.pick(['"a"', '"b"', '"c"', '"d"', '"e"', '"f"', '"__proto__"']);

/** A small whole number, fit for a count or size. */
export function counter(site) {
  const { dice, carrier } = site;
  const options = {
    text: [
      '(int ":")',
      "(digit via decimal)",
      "(manyN(2, digit) via decimal(2))",
      "int",
      "(/[0-9a-f]/ via hex)",
    ],
    bytes: ["u8", "u8", "u8", "u16be", "u32le", "(u8 via between(0, 9))", '(int ":")', "varint", "vlq"],
    bits: ["bits(2)", "bits(4)", "bits(8)"],
    list: ["item(integer)"],
    table: [`key(${keyName(site)}, integer)`],
  }[carrier];
  return piece(dice.pick(options.filter((text) => !site.grammar.rigid || !/^v/.test(text))), "number");
}

function textual(site) {
  const { dice, carrier } = site;
  return weighted(site, [
    [10, () => mark(site)],
    [8, () => piece(dice.pick(CLASSES), "char")],
    [carrier === "text" && 1, () => piece(dice.pick(WIDE_CLASSES), "char")],
    [4, () => piece(`many(${dice.pick(CLASSES)})`, "string", false)],
    [4, () => piece(`many1(${dice.pick(CLASSES)})`, "string")],
    [3, () => counter(site)],
    [1, () => piece("bigInt", "big")],
    [1, () => piece(dice.pick(["(many1(/[0-7]/) via octal)", "(manyN(3, /[01]/) via binary(3))"]), "number")],
    [1, () => piece(`exactly(1, ${counter(site).text})`, "unit")],
    [lenient(site, 1), () => piece("float", "number")],
    [2, () => piece(`among(${dice.pick(['["a", "ab", "b"]', '["a", ","]', '["1", "-"]'])})`, "other")],
    [1, () => piece('flag("a")', "bool", false)],
    [1, () => piece("rest", carrier === "text" ? "string" : "bytes", false)],
    [1, () => piece("end", "unit", false)],
    [lenient(site, 2), () => piece(dice.pick(["spaces", "whitespace"]), "unit", false)],
    [lenient(site, 2), () => piece(dice.pick(["spaces1", "newline", 'caseless("ab")']), "unit")],
  ]);
}

function numericTag({ dice }) {
  const [value, number] = [dice.pick([0, 1, 97, 128, 256]), dice.pick(["varint", "vlq", "u16le", "i16be"])];
  return dice.chance(70) ? `exactly(${value}, ${number})` : `(${value} =|= ${number})`;
}

function binary(site) {
  const { dice } = site;
  const size = 1 + dice.below(3);
  return weighted(site, [
    [12, () => textual(site)],
    [10, () => piece(dice.pick(INTEGERS), "number")],
    [1, () => piece(dice.pick(["u64le", "i64be"]), "big")],
    [lenient(site, 1), () => piece("bigVarint", "big")],
    [lenient(site, 2), () => piece(dice.pick(["f16le", "f32be", "f64le"]), "number")],
    [2, () => piece(`bytes(${size})`, "bytes")],
    [1, () => piece("cstring", "string")],
    [1, () => piece(`(bytes(${size}) via ${dice.pick(["utf8", "ascii", "latin1"])})`, "string")],
    [1, () => piece(`(prefixed(u8, rest) via ${dice.pick(["utf8", "utf16le", "utf16be"])})`, "string")],
    [
      1,
      () =>
        piece(
          `packed(${dice.pick(["2, ", ""])}${dice.pick(["u8", "i16be", "u24le", "u64be"])})`,
          "other",
          false,
        ),
    ],
    [1, () => piece(dice.pick(["(u8 via codePoint)", "(u16be via codeUnit)"]), "char")],
    [2, () => piece(`(u8 via between(${dice.pick(["0, 1", "1, 97", "97, 255"])}))`, "number")],
    [site.grammar.level > 0 && lenient(site, 5), () => piece(numericTag(site), "unit")],
    [lenient(site, 1), () => piece(`slot(${size})`, "string")],
    [lenient(site, 1), () => piece(`padding(${size})`, "unit")],
    [lenient(site, 2), () => piece(`align(${size + 1})`, "unit", false)],
  ]);
}

function bitField(site) {
  const width = site.dice.pick([1, 2, 3, 4, 4, 8, 8, 13, 33]);
  return weighted(site, [
    [6, () => piece(`bits(${width})`, "number")],
    [2, () => piece(`signedBits(${width})`, "number")],
    [3, () => piece("bit", "bool")],
    [1, () => piece(site.dice.pick(["bits(56)", "signedBits(64)"]), "big")],
    [lenient(site, 1), () => piece(`padding(${width})`, "unit")],
    [lenient(site, 1), () => piece("align(4)", "unit", false)],
  ]);
}

const SCALARS = { string: "string", number: "number", integer: "number", boolean: "bool", unknown: "other" };

function element(site) {
  const { dice } = site;
  const scalar = () => {
    const name = dice.pick(Object.keys(SCALARS));
    return piece(name, SCALARS[name]);
  };
  const inner = (carrier) => {
    const { text, type } = codec(deeper(site, { carrier, depth: Math.min(site.depth - 1, 1), selves: [] }));
    return piece(text, type);
  };
  const { text, type } = weighted(site, [
    [8, scalar],
    [2, () => piece(`${scalar().text} | ${scalar().text}`, "other")],
    [lenient(site, 1), () => piece("integer | int", "number")],
    [1, () => piece(`dictionary(${scalar().text})`, "other")],
    [site.depth >= 0 && 4, () => inner(dice.pick(["text", "text", "list", "table"]))],
    [site.selves.length > 0 && 2, () => piece(dice.pick(site.selves), "other")],
    [2, () => piece(dice.pick(['"a"', '"b"']), "unit")],
  ]);
  const named = site.names.filter((each) => each.type === "string");
  const key = named.length > 0 && dice.chance(15) ? dice.pick(named).name : keyName(site);
  return piece(site.carrier === "table" ? `key(${key}, ${text})` : `item(${text})`, type);
}

export const leaf = (site) =>
  ({ text: textual, bytes: binary, bits: bitField, list: element, table: element })[site.carrier](site);
