// Numbers of several kinds side by side, values that are computed from them, and externs.
import { sequenceOf, valued } from "./codecs.ts";
import { counter, mark } from "./leaves.ts";
import { scalar, tag } from "./records.ts";
import { deeper, isSequential, lenient, piece, weighted } from "./site.ts";

const DECLARATIONS = {
  boxed: "unknown <-> Box",
  eachBoxed: "unknown[] <-> { items: Box[] }",
  link: "string <-> URL",
  spelled: "number <-> string",
  negated: "number <-> number",
};

export function extern({ grammar: { lines } }, name) {
  const line = `extern ${name}: ${DECLARATIONS[name]} from "./externs.js"`;
  if (!lines.includes(line)) lines.push(line);
  return name;
}

export function throughExtern(site) {
  const part = valued(deeper(site));
  const own = { number: ["spelled", "negated"], string: ["link", "link"], list: ["eachBoxed", "eachBoxed"] };
  const name = extern(site, site.dice.pick(["boxed", ...(own[part.type] ?? [])]));
  return piece(`(${part.text} via ${name})`, "other", part.solid);
}

/** Two opaque values, of which the first may take in some of the second. */
function opaqueNeighbours(site) {
  const run = () =>
    piece(`(many(/[ab]/) via ${extern(site, site.dice.pick(["boxed", "link"]))})`, "other", false);
  return sequenceOf([run(), run()]);
}

const narrowFloat = ({ dice }) => dice.pick(["f16le", "f16be", "f32le"]);

function underBijection(site) {
  const name = site.dice.pick([
    "codePoint",
    "codeUnit",
    "zigzag",
    "inverse(int)",
    "spelled",
    "negated",
    "boxed",
  ]);
  return piece(`(${narrowFloat(site)} via ${name in DECLARATIONS ? extern(site, name) : name})`, "other");
}

/** An integer that is written twice, beside a float. */
function besideFloat(site) {
  const integer = site.dice.pick(["u16le", "u16be", "u32le"]);
  return piece(`{ p: ${narrowFloat(site)}; q: ${integer}; r: at(offsetOf(q), ${integer}) }`, "other");
}

const big = ({ carrier }) => (carrier === "bytes" ? "u64le" : '(bigInt ":")');

/** A size that is a number in one alternative and a bigint in the other. */
function eitherKind(site) {
  const { dice } = site;
  const kinds = [big(site), scalar(site)];
  const size = (dice.chance(60) ? kinds : kinds.reverse()).map(
    (text, index) => `${tag(site, index)} ${text}`,
  );
  const test = dice.pick(["n == 1", "n != 0", "n == 2n", "n > 1"]);
  const later = dice.pick([
    `when(${test}, ${scalar(site)})`,
    `pure(${test})`,
    `(${test} ? ${scalar(site)} : ${mark(site).text})`,
  ]);
  return piece(
    `{ n${dice.pick([" <-", " <-", ":"])} (${size.join(" | ")}); p: manyN(n, anyChar); q: ${later} }`,
    "other",
  );
}

/** Fields whose types are worked out from expressions. */
function inferred(site) {
  const { dice } = site;
  const [first, second] = [scalar(site, "p"), scalar(site, "q")];
  const few = `(${first} via biCase { 0 <-> 0, 1 <-> 1 })`;
  const fields = weighted(site, [
    [2, () => `p: ${few}; q: ${second}; r: when(p ${dice.pick(["==", "!=", "<"])} q, ${scalar(site, "r")})`],
    [2, () => `p: ${first}; q: pure(${dice.pick(['["a", "b"][p]', "[1, 2][p - 1]", "[[1], [2]][p][0]"])})`],
    [site.carrier !== "table" && 1, () => `p: counted(${first}, ${second}); q: pure(p[${dice.below(2)}])`],
    [
      isSequential(site) && 2,
      () => `p: ${big(site)}; q: ${big(site)}; r: pure(p ${dice.pick(["/", "%", "*", "-"])} q)`,
    ],
    [1, () => `p: ${first}; q: ${second}; r: pure(p ${dice.pick(["/", "%", "&", ">>"])} q)`],
  ]);
  return piece(`{ ${fields} }`, "other");
}

/** Text that is kept as it stands, and that tells its own place. */
function placedText(site) {
  const body = `{ p: /[ab]/; offsetOf(p) =|= ${counter(site).text} }`;
  return sequenceOf([mark(site), piece(`matched(${body})`, "string")]);
}

export const numbers = (site) =>
  weighted(site, [
    [3, () => inferred(site)],
    [isSequential(site) && 2, () => eitherKind(site)],
    [isSequential(site) && 1, () => placedText(site)],
    [isSequential(site) && 1, () => opaqueNeighbours(site)],
    [site.carrier === "bytes" && lenient(site, 5), () => underBijection(site)],
    [site.carrier === "bytes" && lenient(site, 3), () => besideFloat(site)],
  ]);
