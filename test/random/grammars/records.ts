// Unions of records that resemble each other, so that one alternative can take another's value and lose a field.
import { valued } from "./codecs.ts";
import { counter, leaf } from "./leaves.ts";
import { declare, deeper, piece, several, weighted } from "./site.ts";

/** A unit that tells the alternatives of a choice apart. */
export function tag({ carrier }, index) {
  const word = `"${"xyzuvw"[index]}"`;
  return carrier === "table" ? `key("t", ${word})` : carrier === "list" ? `item(${word})` : word;
}

/** A number that does not run into its neighbours. */
export function scalar({ carrier }, name = "n") {
  const options = { text: "(digit via decimal)", bytes: "u8", list: "item(integer)", bits: "bits(4)" };
  return options[carrier] ?? `key("${name}", integer)`;
}

function record(site, names = ["p", "q", "r"].filter(() => site.dice.chance(60))) {
  const { dice } = site;
  const kind = dice.chance(50) ? [`t: pure(${dice.pick(['"a"', '"a"', '"b"'])})`] : [];
  const fields = (names.length > 0 ? names : ["p"]).map((name) => `${name}: ${scalar(site, name)}`);
  return `{ ${[...kind, ...fields].join("; ")} }`;
}

/** The same few layers around each alternative, so that the records lie deep in the value. */
function layers(site) {
  const wrappers = [
    (text) => `{ s: ${text} }`,
    (text) => `{ s: ${text} }`,
    (text) => `(${text} pure(1))`,
    (text) => `(${text} via biCase { x <-> [x] })`,
    ...(site.carrier === "table" ? [] : [(text) => `manyN(2, ${text})`]),
  ];
  const chosen = Array.from({ length: site.dice.pick([0, 0, 0, 1, 1, 2, 6]) }, (_, depth) =>
    site.dice.pick(depth < 2 ? wrappers : wrappers.slice(0, 4)),
  );
  return (text) => chosen.reduce((inner, wrap) => wrap(inner), text);
}

export function recordUnion(site, nested = false) {
  const { dice, carrier } = site;
  const wrap = nested ? (text) => text : layers(site);
  const alternatives = several(site, 2, 3, (index) => {
    if (nested || carrier === "table" || dice.chance(65))
      return `${tag(site, index + (nested ? 3 : 0))} ${wrap(record(site))}`;
    const union = recordUnion(site, true).text;
    return `${tag(site, index)} ${wrap(dice.chance(50) ? union : declare(site, "union", (name) => `${name} = ${union}`))}`;
  });
  return piece(`(${alternatives.join(" | ")})`, "other");
}

/** A later item depends on a field that only some alternatives of an earlier one have. */
function steered(site) {
  const field = site.dice.pick(["p", "q", "r"]);
  const head = `${tag(site, 0)} { t: pure("a"); s: ${scalar(site, "s")} } | ${tag(site, 1)} { t: pure("b"); ${field}: ${scalar(site, field)} }`;
  const test = `h.${field} ${site.dice.pick(["== 1", "== undefined", "!= 0"])}`;
  const [one, other] = [counter(site), valued(deeper(site, { depth: 0 }))].map(({ text }) => text);
  const tail = site.dice.pick([`(${test} ? ${one} : ${other})`, `when(${test}, ${one})`, `pure(${test})`]);
  return piece(`{ h: ${head}; u: ${tail} }`, "other");
}

/** Operands that look like the links of their chain. */
function likeLinks(site) {
  const names = ["left", "right", ...["op", "p"].filter(() => site.dice.chance(60))];
  const operand = `${tag(site, 0)} ${scalar(site)} | ${tag(site, 1)} ${record(site, names)}`;
  const operator = `${tag(site, 2)}${site.dice.chance(40) ? ` ${scalar(site)}` : ""}`;
  return piece(`chain${site.dice.pick(["Left", "Right"])}(${operand}, ${operator})`, "other");
}

function takenApart(site) {
  const part = leaf(site);
  const optional = part.type === "unit" ? scalar(site) : `optional(${tag(site, 0)} ${part.text})`;
  const field = site.carrier === "list" && site.dice.chance(70) ? "item(unknown)" : optional;
  const cases = site.dice.pick(["{ p: x } <-> [x]", "{ p: x } <-> { q: x }", "{ p: x } <-> x"]);
  return piece(`(${tag(site, 1)} ({ p: ${field} } via biCase { ${cases} }))`, "other");
}

export const records = (site) =>
  weighted(site, [
    [6, () => recordUnion(site)],
    [3, () => steered(site)],
    [site.carrier !== "table" && 1, () => likeLinks(site)],
    [site.carrier === "list" ? 4 : 1, () => takenApart(site)],
  ]);
