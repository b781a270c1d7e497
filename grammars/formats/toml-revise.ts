/** The statements for a changed table, as close to its old statements as they can be. */
import { matchItems, withOrigins } from "../../runtime/index.ts";
import { fold } from "./toml-fold.ts";
import { addSections, needsSections } from "./toml-layout.ts";
import { ownEntry } from "./toml-objects.ts";
import {
  isTable,
  isTableArray,
  type Pair,
  type Section,
  type Statements,
  type TomlTable,
  type TomlValue,
} from "./toml-values.ts";

/** How the old statements spelled a table. A number is the index of a pair in its section. */
interface Outline {
  readonly entries: Map<string, number | Outline | Outline[]>;
  /** The index of its own section, or else of the first one below it. */
  index: number;
  section?: Section;
  /** If dotted keys made it, the indices of the first and the last such pair. */
  firstPair?: number;
  lastPair?: number;
}

/** What is to be sorted by `rank`, the old index of itself or of what it follows. `origin` is its own, or -1. */
type Ranked<T> = [rank: number, item: T, origin: number][];

/** The section that a table's pairs go to, and the key that they have in front. */
interface Home {
  readonly old: readonly Pair[];
  readonly pairs: Ranked<Pair>;
  readonly prefix: string[];
  /** Whether new tables are written as values. */
  readonly inline: boolean;
}

function inOrder<T>(ranked: Ranked<T>): T[] {
  ranked.sort(([a], [b]) => a - b);
  return withOrigins(
    ranked.map(([, item]) => item),
    ranked.map(([, , origin]) => origin),
  );
}

function outlineOf({ pairs, sections }: Statements): Outline {
  const enter = (parent: Outline, name: string, index: number): Outline => {
    const entry = (parent.entries.get(name) ?? { entries: new Map(), index }) as Outline | Outline[];
    parent.entries.set(name, entry);
    return Array.isArray(entry) ? (entry.at(-1) as Outline) : entry;
  };
  const addPairs = (home: Outline, own: Pair[]): Outline => {
    for (const [index, { key }] of own.entries()) {
      let table = home;
      for (const name of key.slice(0, -1)) {
        table = enter(table, name, home.index);
        table.firstPair ??= index;
        table.lastPair = index;
      }
      table.entries.set(key.at(-1) as string, index);
    }
    return home;
  };
  const root = addPairs({ entries: new Map(), index: -1 }, pairs);
  for (const [index, section] of sections.entries()) {
    const parent = section.key.slice(0, -1).reduce((table, name) => enter(table, name, index), root);
    const name = section.key.at(-1) as string;
    if (section.repeated) {
      if (!parent.entries.has(name)) parent.entries.set(name, []);
      (parent.entries.get(name) as Outline[]).push({ entries: new Map(), index });
    }
    // What stood at the top may come to follow something.
    const own = index === 0 && pairs.length === 0 ? { ...section, apart: true } : section;
    addPairs(Object.assign(enter(parent, name, index), { index, section: own }), section.pairs);
  }
  return root;
}

/** A table before and after the change. Its sections may not come before the rank `floor`. */
interface Change {
  readonly outline: Outline;
  readonly before: TomlTable;
  readonly after: TomlTable;
  readonly key: string[];
  readonly floor: number;
}

// Each of the following adds to `sections`, and gives the last rank that it used.

function addNew(
  value: TomlTable | TomlTable[],
  key: string[],
  rank: number,
  sections: Ranked<Section>,
  origin = -1,
): number {
  const added: Section[] = [];
  addSections(value, key, added);
  for (const [index, section] of added.entries()) sections.push([rank, section, index === 0 ? origin : -1]);
  return rank;
}

/** The old name of each key that has a new one. */
function renamings(before: TomlTable, after: TomlTable): Map<string, string> {
  const entriesOf = (table: TomlTable, other: TomlTable): [string, unknown][] =>
    Object.entries(table).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, ownEntry(other, name) === undefined ? value : undefined]],
    );
  const hasMore = (table: TomlTable, other: TomlTable): boolean =>
    Object.keys(table).some((name) => ownEntry(other, name) === undefined);
  const found = new Map<string, string>();
  if (!hasMore(before, after) || !hasMore(after, before)) return found;
  const [old, given] = [entriesOf(before, after), entriesOf(after, before)];
  for (const [index, origin] of matchItems(old, given, 0).entries()) {
    const [[name, value], oldName] = [given[index] as [string, unknown], old[origin]?.[0]];
    if (value !== undefined && oldName !== undefined) found.set(name, oldName);
  }
  return found;
}

function reviseElements(
  entry: Outline[],
  old: TomlTable[],
  tables: TomlTable[],
  change: Change,
  sections: Ranked<Section>,
): number {
  let floor = Math.max(change.floor, (entry[0] as Outline).index);
  for (const [index, origin] of matchItems(old, tables).entries()) {
    const after = tables[index] as TomlTable;
    const [outline, before] = [entry[origin], old[origin] as TomlTable];
    floor = outline
      ? reviseSection({ outline, before, after, key: change.key, floor }, sections)
      : addNew([after], change.key, floor, sections);
  }
  return floor;
}

/** An object lists these keys first, wherever they were added. */
const isIndex = (name: string): boolean => `${Number(name) >>> 0}` === name;

/**
 * Old statements keep their order. A new one follows that of the key before it, and comes last if no old
 * key follows it. Pairs and sections are counted apart.
 */
function reviseEntries(change: Change, home: Home, sections: Ranked<Section>): number {
  const { outline, before, after, floor } = change;
  const renamed = renamings(before, after);
  let last = Math.max(floor, outline.index);
  let [pairRank, sectionRank] = [
    (outline.firstPair ?? 0) - 0.5,
    Math.max(floor, outline.index - (outline.section ? 0 : 0.5)),
  ];
  const newPairs: [pair: Pair, origin: number][] = [];
  const newTables: [TomlTable | TomlTable[], string[]][] = [];
  const addPairs = (rank: number, pairs = newPairs): void => {
    for (const [pair, origin] of pairs.splice(0)) home.pairs.push([rank, pair, origin]);
  };
  const addTables = (rank: number, tables = newTables): void => {
    for (const [value, key] of tables.splice(0)) addNew(value, key, rank, sections);
  };
  const [lastPairs, lastTables]: [typeof newPairs, typeof newTables] = [[], []];
  for (const name of Object.keys(after)) {
    const value = after[name] as TomlValue | undefined;
    if (value === undefined) continue;
    const oldName = renamed.get(name) ?? name;
    const entry = outline.entries.get(oldName);
    const pair = { key: [...home.prefix, name], value };
    const key = [...change.key, name];
    const tellsPlace = !isIndex(name);
    const first = Array.isArray(entry) ? entry[0] : entry;
    if (typeof entry === "number") {
      if (oldName !== name && tellsPlace) {
        newPairs.push([pair, entry]);
        continue;
      }
      if (tellsPlace) addPairs(pairRank);
      home.pairs.push([entry, pair, entry]);
      if (tellsPlace) pairRank = entry;
    } else if (entry && (Array.isArray(entry) ? isTableArray(value) : isTable(value))) {
      const inner = { outline: entry, before: before[oldName], after: value, key, floor } as Change;
      const lastPair = Array.isArray(entry) ? undefined : entry.lastPair;
      if (tellsPlace && lastPair !== undefined) addPairs(pairRank);
      else if (tellsPlace) addTables(sectionRank);
      const rank = Array.isArray(entry)
        ? reviseElements(entry, before[oldName] as TomlTable[], value as TomlTable[], inner, sections)
        : lastPair === undefined
          ? reviseSection(inner, sections)
          : reviseDotted(inner, home, sections);
      last = Math.max(last, rank);
      if (tellsPlace && lastPair !== undefined) pairRank = lastPair;
      else if (tellsPlace) sectionRank = rank;
    } else if (typeof first === "object" && first.section && needsSections(value)) {
      // A table has become an array of tables, or the other way round.
      addTables(sectionRank);
      sectionRank = addNew(value, key, Math.max(floor, first.index), sections, first.index);
      last = Math.max(last, sectionRank);
    } else if (needsSections(value) && !home.inline) (tellsPlace ? newTables : lastTables).push([value, key]);
    else (tellsPlace ? newPairs : lastPairs).push([pair, -1]);
  }
  // A renamed key that nothing old follows may still stand where it stood.
  const [stays] = newPairs.filter(([, origin]) => origin > pairRank);
  addPairs(stays?.[1] ?? outline.lastPair ?? home.old.length);
  addPairs(outline.lastPair ?? home.old.length, lastPairs);
  addTables(last);
  addTables(last, lastTables);
  return last;
}

function reviseDotted(change: Change, outer: Home, sections: Ranked<Section>): number {
  const home = { ...outer, prefix: [...outer.prefix, change.key.at(-1) as string], inline: true };
  const count = home.pairs.length + sections.length;
  const last = reviseEntries(change, home, sections);
  if (home.pairs.length + sections.length === count)
    home.pairs.push([change.outline.lastPair as number, { key: home.prefix, value: {} }, -1]);
  return last;
}

const isSame = (given: unknown, old: unknown): boolean =>
  Array.isArray(given) && Array.isArray(old)
    ? given.length === old.length && old.every((item, index) => isSame(given[index], item))
    : Object.is(given, old);

/** Whether a table is still just the plain pairs of its section, as most are. */
function isUntouched({ outline: { section, entries }, after }: Change): boolean {
  return (
    section?.pairs.length === entries.size &&
    Object.keys(after).length === entries.size &&
    section.pairs.every(
      ({ key, value }) => key.length === 1 && isSame(ownEntry(after, key[0] as string), value),
    )
  );
}

function reviseSection(change: Change, sections: Ranked<Section>): number {
  const { section: old, index } = change.outline;
  const section: Section = { apart: true, repeated: false, pairs: [], ...old, key: change.key };
  // Among inline tables, as in a list of dependencies, a new table is inline too.
  const inline = section.pairs.some(({ value }) => isTable(value));
  const home: Home = { old: section.pairs, pairs: [], prefix: [], inline };
  const count = sections.push([Math.max(change.floor, index), section, old ? index : -1]);
  if (isUntouched(change)) return Math.max(change.floor, index);
  const floor = section.repeated ? Math.max(change.floor, index) : change.floor;
  const last = reviseEntries({ ...change, floor }, home, sections);
  section.pairs = inOrder(home.pairs);
  if (!old && section.pairs.length === 0 && sections.length > count) sections.splice(count - 1, 1);
  return last;
}

/** With `inline`, the statements are the pairs of an inline table, and there can be no sections. */
export function revise(previous: Statements, after: TomlTable, inline: boolean): Statements {
  const home: Home = { old: previous.pairs, pairs: [], prefix: [], inline };
  const sections: Ranked<Section> = [];
  reviseEntries(
    { outline: outlineOf(previous), before: fold(previous), after, key: [], floor: -1 },
    home,
    sections,
  );
  return { pairs: inOrder(home.pairs), sections: inOrder(sections) };
}
