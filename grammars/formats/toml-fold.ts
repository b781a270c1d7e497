/** From statements to tables, by TOML's rules on what may be defined where. */
import { FormatError, type Path } from "../../runtime/index.ts";
import { ownEntry, setEntry } from "./toml-objects.ts";
import { isTable, type Pair, type Section, type Statements, type TomlTable } from "./toml-values.ts";

/** What made a table or an array of tables. Those that were written as values have no origin, and are closed. */
type Origin = "a header" | "a longer header" | "dotted keys" | "[[…]] headers";
type Origins = Map<unknown, Origin>;

function conflict(
  key: string[],
  length: number,
  old: unknown,
  origin: Origin | undefined,
  path: Path,
): Error {
  const name = key
    .slice(0, length)
    .map((part) => (/^[\w-]+$/.test(part) ? part : JSON.stringify(part)))
    .join(".");
  const what = origin ? `by ${origin}` : isTable(old) ? "as an inline table" : "as a value";
  const problem = length < key.length ? "cannot be added to here: it is defined" : "is defined twice, first";
  return new FormatError(`${name} ${problem} ${what}`, path);
}

function addTable(parent: TomlTable, name: string, origin: Origin, origins: Origins): TomlTable {
  const table: TomlTable = {};
  setEntry(parent, name, table);
  origins.set(table, origin);
  return table;
}

/** `place` gives the path to a pair's key, for an error. */
export function addPairs(
  home: TomlTable,
  pairs: Pair[],
  place: (index: number) => Path,
  known?: Origins,
): TomlTable {
  let origins = known;
  for (let index = 0; index < pairs.length; index++) {
    const { key, value } = pairs[index] as Pair;
    let table = home;
    for (let depth = 1; depth < key.length; depth++) {
      origins ??= new Map();
      const name = key[depth - 1] as string;
      const old = ownEntry(table, name);
      const origin = origins.get(old);
      if (origin === "a longer header") origins.set(old, "dotted keys");
      else if (old !== undefined && origin !== "dotted keys")
        throw conflict(key, depth, old, origin, place(index));
      table = (old as TomlTable | undefined) ?? addTable(table, name, "dotted keys", origins);
    }
    const name = key[key.length - 1] as string;
    if (Object.hasOwn(table, name))
      throw conflict(key, key.length, table[name], origins?.get(table[name]), place(index));
    setEntry(table, name, value);
  }
  return home;
}

/** The table that a header opens. */
function open(root: TomlTable, { key, repeated }: Section, index: number, origins: Origins): TomlTable {
  let table = root;
  for (let depth = 1; ; depth++) {
    const name = key[depth - 1] as string;
    const old = ownEntry(table, name);
    const origin = origins.get(old);
    if (depth < key.length) {
      if (old === undefined) table = addTable(table, name, "a longer header", origins);
      else if (origin) table = (Array.isArray(old) ? old[old.length - 1] : old) as TomlTable;
      else throw conflict(key, depth, old, origin, ["sections", index, "key"]);
    } else if (old === undefined && !repeated) return addTable(table, name, "a header", origins);
    else if (repeated && (old === undefined || origin === "[[…]] headers")) {
      const element: TomlTable = {};
      if (old) (old as TomlTable[]).push(element);
      else {
        setEntry(table, name, [element]);
        origins.set(table[name], "[[…]] headers");
      }
      return element;
    } else if (!repeated && origin === "a longer header") {
      origins.set(old, "a header");
      return old as TomlTable;
    } else throw conflict(key, depth, old, origin, ["sections", index, "key"]);
  }
}

export function fold({ pairs, sections }: Statements): TomlTable {
  const origins: Origins = new Map();
  const root = addPairs({}, pairs, (pair) => ["pairs", pair, "key"], origins);
  let index = 0;
  const place = (pair: number): Path => ["sections", index, "pairs", pair, "key"];
  for (; index < sections.length; index++) {
    const section = sections[index] as Section;
    addPairs(open(root, section, index, origins), section.pairs, place, origins);
  }
  return root;
}
