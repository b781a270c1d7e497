// The three laws of docs/update.md, on random files with random edits. Every name, value and comment is unique.
import { Dice, seeded } from "../../compiler/testing/dice.ts";

let count = 0;
const word = (dice) => `${dice.below(1e9).toString(36)}x${(count++).toString(36)}z`;

/** Level 3 is a file, 2 a group, 1 an entry, which may hold a list, and 0 an item of that. */
function part(dice, level, isOld) {
  const comment = (percent) => (isOld && dice.chance(percent) ? word(dice) : undefined);
  const isList = level > 1 || (level === 1 && dice.chance(40));
  const size = level === 2 && dice.chance(15) ? 0 : 1 + dice.below(4);
  const parts = isList ? Array.from({ length: size }, () => part(dice, level - 1, isOld)) : undefined;
  const [name, value] = [word(dice), word(dice)];
  return {
    level,
    name,
    value,
    parts,
    above: comment(40),
    behind: comment(40),
    apart: comment(dice.isTight ? 0 : 15),
  };
}

const below = (item) => [item, ...(item.parts ?? []).flatMap(below)];

/** No item is both changed and renamed, which could not be told from removing it and adding another. */
const revised = (item, change) => item.isRevised || Object.assign(item, change, { isRevised: true });

const EDITS = {
  add: ({ parts, level }, dice) =>
    parts.splice(dice.below(parts.length + 1), 0, part(dice, level - 1, false)),
  delete: ({ parts }, dice) => parts.splice(dice.below(parts.length), 1),
  change: ({ parts }, dice) => revised(dice.pick(parts), { value: word(dice) }),
  rename: ({ parts }, dice) => revised(dice.pick(parts), { name: word(dice), isRenamed: true }),
  move: ({ parts }, dice) =>
    parts.splice(dice.below(parts.length), 0, ...parts.splice(dice.below(parts.length), 1)),
  sort: ({ parts }) => parts.sort((a, b) => (a.name < b.name ? -1 : 1)),
};

/** The edits that can be told apart in one list. Items without a key are known only by their value or their place. */
function editsFor({ level, parts }, dice, hasKeys) {
  const isTelling = level > 1 && (level < 3 || hasKeys) && parts.every((each) => each.parts?.length !== 0);
  if (isTelling) return Object.keys(EDITS);
  return dice.pick([["add", "move", "sort"], ["delete", "move", "sort"], [level > 1 ? "rename" : "change"]]);
}

/** Up to three edits to each list, and none in what was renamed. */
function edit(item, dice, format) {
  if (!item.parts || item.isRenamed) return;
  const names = format.edits?.[item.level] ?? editsFor(item, dice, !format.isKeyless);
  for (let left = dice.chance(50) ? 1 + dice.below(3) : 0; left > 0; left--)
    if (item.parts.length > 0 || names.includes("add"))
      EDITS[item.parts.length > 0 ? dice.pick(names) : "add"](item, dice);
  for (const each of item.parts) if (each.id !== undefined) edit(each, dice, format);
}

/** An entry goes to another group, and nothing else happens. */
function transfer({ parts }, dice) {
  const [from, to] = [dice.pick(parts).parts, dice.pick(parts).parts];
  const moved = from.splice(dice.below(from.length || 1), 1);
  to.splice(dice.below(to.length + 1), 0, ...moved);
}

function printer({ mark, indent }) {
  const comment = (depth, text) => `${indent.repeat(depth)}${mark} ${text}\n`;
  const line = (depth, { above, behind, apart }, text) =>
    (apart ? `\n${comment(depth, apart)}\n` : "") +
    (above ? comment(depth, above) : "") +
    `${indent.repeat(depth)}${text}${behind ? ` ${mark} ${behind}` : ""}\n`;
  const each = ({ parts }, print, separator = "") =>
    parts.map((item, index) => print(item, index < parts.length - 1)).join(separator);
  const within = (open, depth, body, close) => `${open}\n${body}${indent.repeat(depth)}${close}`;
  return { line, each, within };
}

function printToml(file, style, header) {
  const { line, each, within } = printer(style);
  const comma = (more) => (more || style.trails ? "," : "");
  const value = (entry) =>
    entry.parts
      ? within(
          "[",
          0,
          each(entry, (item, more) => line(1, item, `"${item.value}"${comma(more)}`)),
          "]",
        )
      : `"${entry.value}"`;
  const pairs = (group) => each(group, (entry) => line(0, entry, entry.name + style.equals + value(entry)));
  return each(file, (group) => header(group, line) + pairs(group), style.spacer);
}

function printNested(item, depth, style, key, end) {
  const { line, each, within } = printer(style);
  if (!item.parts) return `"${item.value}"`;
  const body = each(item, (inner, more) =>
    line(
      depth + 1,
      inner,
      (inner.level > 0 ? key(inner) : "") + printNested(inner, depth + 1, style, key, end) + end(more),
    ),
  );
  return item.level > 1 ? within("{", depth, body, "}") : within("[", depth, body, "]");
}

export const FORMATS = {
  toml: {
    mark: "#",
    print: (file, style) => printToml(file, style, (group, line) => line(0, group, `[${group.name}]`)),
  },
  "toml arrays of tables": {
    isKeyless: true,
    mark: "#",
    print: (file, style) =>
      printToml(file, style, (group, line) => `${line(0, group, "[[p]]")}id${style.equals}"${group.name}"\n`),
  },
  jsonc: {
    mark: "//",
    equals: [":", ": ", " : "],
    print: (file, style) =>
      `${printNested(
        file,
        0,
        style,
        ({ name }) => `"${name}"${style.equals}`,
        (more) => (more || style.trails ? "," : ""),
      )}\n`,
  },
  ini: {
    mark: ";",
    equals: ["=", " = ", ": "],
    print(file, style) {
      const { line, each } = printer(style);
      const entry = (item) =>
        item.parts
          ? line(0, { ...item, behind: undefined }, item.name + style.equals.trimEnd()) +
            each(item, (inner) => line(1, { ...inner, apart: undefined }, inner.value))
          : line(0, item, item.name + style.equals + item.value);
      return each(file, (group) => line(0, group, `[${group.name}]`) + each(group, entry), style.spacer);
    },
  },
  "a user's grammar": {
    mark: "--",
    grammar: `export file = skip value skip
value = "\\"" word "\\"" | "[" skip endBy(value, skip ";" skip) "]" | "{" skip many(field) "}"
field = { name: word; space; "="; space; value: value; skip; ";"; skip }
word = many1(letter | digit)
space = " " =|= many(oneOf(" "))
skip = many(" " | "\\t" | newline | "--" ("" =|= many(noneOf("\\r\\n"))))`,
    print: (file, style) =>
      `${printNested(
        file,
        0,
        style,
        ({ name }) => name + style.equals,
        () => ";",
      )}\n`,
  },
  "a user's grammar with leading separators": {
    mark: "%",
    grammar: `export file = gap many({ "group" blank name: word; gap; entries: many(entry); "end" gap })
entry = { "set" blank name: word; space; "="; space; value: value; gap }
value = word | "(" gap sepBy(word gap, "|" space) ")"
word = many1(letter | digit)
blank = " " =|= many1(oneOf(" "))
space = " " =|= many(oneOf(" "))
gap = "\\n" =|= many(/\\s/ | "%" ("" =|= many(noneOf("\\r\\n"))) pure(" "))`,
    print(file, style) {
      const { line, each, within } = printer(style);
      const items = ({ parts }) =>
        parts.map((item, index) => line(2, item, (index > 0 ? "| " : "") + item.value)).join("");
      const value = (entry) => (entry.parts ? within("(", 1, items(entry), ")") : entry.value);
      const entries = (group) =>
        each(group, (entry) => line(1, entry, `set ${entry.name}${style.equals}${value(entry)}`));
      return each(file, (group) => line(0, group, `group ${group.name}\n${entries(group)}end`), style.spacer);
    },
  },
};

/** What breaks a law in `output`. */
function* breaches(old, edited, original, output, style) {
  const [oldLines, lines] = [original, output].map((text) => text.split(/\r?\n/));
  const times = (text) => output.split(text).length - 1;
  const survivors = new Map(below(edited).map((item) => [item.id, item]));
  const lineOf = (all, { name, value }) =>
    all.findIndex((line) => line.includes(name) || line.includes(value));
  const bare = (line) => line?.replace(/,|\| /, "");
  for (const list of below(old).filter(({ parts, id }) => parts && survivors.has(id)))
    for (const item of list.parts) {
      const now = survivors.get(item.id);
      for (const kind of ["above", "behind", "apart"].filter(
        (each) => item[each] && original.includes(item[each]),
      ))
        if (times(item[kind]) !== (now || kind === "apart" ? 1 : 0))
          yield `1: ${item[kind]} stands ${times(item[kind])} times`;
      if (!now) continue;
      const [before, after] = [lineOf(oldLines, item), lineOf(lines, now)];
      // Wherever a comment stood in relation to its item, it still does.
      for (const offset of [-2, -1, 0])
        for (const text of [item.above, item.behind])
          if (text && oldLines[before + offset]?.includes(text) && !lines[after + offset]?.includes(text))
            yield `1: ${text} has left its item`;
      const expected = oldLines[before].replace(item.name, now.name).replace(item.value, now.value);
      if (!item.parts && bare(lines[after]) !== bare(expected))
        yield `2: ${oldLines[before]} has become ${lines[after]}`;
    }
  const spacingOf = (line) => /[a-z"]( ?[=:] ?)["\w[{]/.exec(line)?.[1];
  if (oldLines.some(spacingOf))
    for (const line of lines)
      if ((spacingOf(line) ?? style.equals) !== style.equals) yield `3: ${line} is spaced otherwise`;
  for (const blanks of [/\n\r?\n/, /(\r?\n){3}/, /[ \t]\r?\n/])
    if (blanks.test(output) && !blanks.test(`\n${original}`) && old.parts.length > 1)
      yield `3: ${blanks} is new`;
  if (original.includes("\r") && /[^\r]\n/.test(output)) yield "3: a line ends otherwise";
}

/** A description of the first breach, if there is one. */
export function tryLaws(codec, format, seed) {
  const { mark, print, equals = ["=", " = "] } = format;
  const dice = new Dice(seeded(seed));
  count = 0;
  const style = {
    mark,
    equals: dice.pick(equals),
    indent: dice.pick(["  ", "\t"]),
    spacer: dice.pick(["", "\n"]),
    trails: dice.chance(50),
  };
  dice.isTight = dice.chance(40);
  const old = part(dice, 3, true);
  for (const [id, item] of below(old).entries()) item.id = id;
  const edited = structuredClone(old);
  if (seed % 10 === 0) transfer(edited, dice);
  else edit(edited, dice, format);
  const convert = [(text) => text, (text) => text.replaceAll("\n", "\r\n"), (text) => text.trimEnd()][
    seed % 3
  ];
  const original = convert(print(old, style));
  let [output, breach] = ["", undefined];
  try {
    output = codec.update(original, codec.parse(print(edited, style)), { strict: true });
    [breach] = breaches(old, edited, original, output, style);
  } catch (error) {
    breach = error.message;
  }
  return (
    breach &&
    `seed ${seed}, law ${breach}\n${original}\n--- edited:\n${print(edited, style)}--- updated:\n${output}`
  );
}
