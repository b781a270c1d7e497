// Offsets that count from a named space, and trailers.
import { codec, valued } from "./codecs.ts";
import { counter, leaf, mark } from "./leaves.ts";
import { declare, deeper, piece, several, weighted } from "./site.ts";

/** A number that is as long whatever its value, so that offsets settle at once. */
const fixed = ({ carrier, dice }) =>
  carrier === "text" ? "(manyN(2, digit) via decimal(2))" : dice.pick(["u8", "u8", "u16le"]);

const offset = (site) => (site.dice.chance(75) ? fixed(site) : counter(site).text);

/** Something that ends by itself, as a target mostly must. */
function target(site) {
  const part = valued(deeper(site)).text;
  return site.dice.chance(50) ? `prefixed(${counter(site).text}, ${part})` : part;
}

/** Records that point into `space`. */
function pointers(site, space) {
  const { dice } = site;
  const size = dice.chance(15) ? `; sizeOf(q) =|= ${counter(site).text}` : "";
  const pointer = (name) =>
    `{ o${dice.chance(20) ? ":" : " <-"} ${offset(site)}; q: at(${dice.pick(["o", "o", "o", "o + 1", "2 * o"])}, ${target(site)}, ${name})${size} }`;
  const one = dice.chance(25)
    ? `${declare(site, "pointer", (name) => `${name}(within) = ${pointer("within")}`)}(${space})`
    : pointer(space);
  return weighted(site, [
    [2, () => one],
    [3, () => `counted(${counter(site).text}, ${one})`],
    [2, () => `prefixed(${counter(site).text}, ${one})`],
    [1, () => `(${mark(site).text} ${one} | ${valued(deeper(site)).text})`],
    [1, () => `{ inner <- ${offset(site)}; p: at(inner, ${one}, ${space}) }`],
  ]);
}

function trailers(site) {
  const { dice } = site;
  const body = () =>
    dice.chance(50)
      ? `${mark(site).text} ${valued(deeper(site)).text}`
      : valued(deeper(site, { depth: 0 })).text;
  const items = several(site, 1, 2, (index) =>
    weighted(site, [
      [4, () => `t${index}: fromEnd(${body()})`],
      [2, () => `t${index}: optional(fromEnd(${mark(site).text} ${body()}))`],
      [1, () => `fromEnd(${mark(site).text})`],
      [1, () => `n${index} <- sum(raw(p)) % 10 =|= fromEnd(${fixed(site)})`],
    ]),
  );
  const before = dice.chance(30) ? [`r: ${leaf(site).text}`] : [];
  const room = dice.chance(40) ? "rest" : valued(deeper(site)).text;
  return [...before, ...items, `p: ${room}`];
}

export function spaces(site) {
  const { dice, carrier } = site;
  const space = `space${site.grammar.names++}`;
  const count = () => counter(site).text;
  const uses = () => several(site, 1, 2, (index) => `u${index}: ${pointers(site, space)}`);
  const items = weighted(site, [
    [3, () => [`${space} <- window`, ...uses(), `v: ${codec(deeper(site)).text}`]],
    [3, () => [`${space} <- prefixed(${count()}, region)`, ...uses()]],
    [1, () => [`${space} <- sized(${3 + dice.below(4)}, region)`, ...uses()]],
    [1, () => [`${space} <- prefixed(${count()}, region)`, `length(${space}) =|= ${count()}`, ...uses()]],
    [
      carrier === "bytes" && 1,
      () => [`${space}: prefixed(u8, rest)`, `p: at(${dice.below(2)}, ${leaf(site).text} pure(0), ${space})`],
    ],
    [4, () => trailers(site)],
    [
      2,
      () => [
        `...fromEnd({ ${mark(site).text}; size <- ${offset(site)}; t: ${valued(deeper(site, { depth: 0 })).text} })`,
        `${space} <- sized(size, region)`,
        ...uses(),
      ],
    ],
    [
      carrier === "bytes" && 2,
      () => [
        `p: ${valued(deeper(site)).text}`,
        `own <- ${dice.pick(["internetChecksum(raw(p, q)) =|= u16be", "crc32(raw(p, q)) =|= u32le"])}`,
        `q: ${valued(deeper(site)).text}`,
      ],
    ],
  ]);
  const block = `{ ${items.join("; ")} }`;
  return dice.chance(35) ? piece(`prefixed(${count()}, ${block})`, "other") : piece(block, "other", false);
}
