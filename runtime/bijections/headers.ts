// Rows of cells as tables, by a header that names the columns.
import { FormatError, type Path, show } from "../errors.ts";
import { withOrigins } from "../origins.ts";
import { type Fields, isPlainObject, ownEntry, setEntry } from "../values.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

/** A key of the table. An empty cell is no entry under an `optional` key, and `conditional` ones need no column. */
export interface TableKey {
  readonly name: string;
  readonly presence: "required" | "optional" | "conditional";
  /** It is read by `float`, which makes a comma in it worth a word. */
  readonly isFloat?: boolean;
}

/** Without keys, each column is an entry under its own name. Of those without one, only the first may hold anything. */
type Keys = readonly TableKey[] | undefined;

export const foldName = (name: string): string => name.trim().normalize().toLowerCase();

const isHeader = (cells: unknown): cells is string[] =>
  Array.isArray(cells) && cells.every((cell) => typeof cell === "string");

interface Places {
  readonly given: Keys;
  readonly keys: readonly TableKey[];
  /** The column of each key, or -1. */
  readonly columns: readonly number[];
  /** The key of each column, or -1. */
  readonly slots: readonly number[];
  readonly width: number;
}

const known = /* @__PURE__ */ new WeakMap<readonly string[], Places>();

function findPlaces(header: readonly string[], given: Keys): Omit<Places, "slots"> {
  if (given) {
    const names = header.map(foldName);
    const columns = given.map(({ name }) => names.indexOf(foldName(name)));
    return { given, keys: given, columns, width: header.length };
  }
  // Spreadsheets pad a header with empty cells.
  const names = header.slice(0, header.findLastIndex((name) => name !== "") + 1);
  const unnamed = names.indexOf("");
  const columns = [...names.keys()].filter((column) => names[column] || column === unnamed);
  const keys = columns.map(
    (column): TableKey => ({
      name: names[column] as string,
      presence: column === unnamed ? "optional" : "required",
    }),
  );
  return { given, keys, columns, width: names.length };
}

export function placesOf(header: readonly string[], keys: Keys): Places {
  let places = known.get(header);
  if (!places || places.given !== keys) {
    const found = findPlaces(header, keys);
    const slots = Array.from({ length: found.width }, () => -1);
    for (const [index, column] of found.columns.entries()) if (column >= 0) slots[column] = index;
    places = { ...found, slots };
    known.set(header, places);
  }
  return places;
}

/** How many of the columns that `keys` need are among `cells`. */
export function headerMatch(cells: unknown, keys: readonly TableKey[]): "all" | "some" | "none" {
  const columns = isHeader(cells) ? findPlaces(cells, keys).columns : [];
  if (columns.every((column) => column < 0)) return "none";
  return keys.some(({ presence }, index) => presence === "required" && columns[index] === -1)
    ? "some"
    : "all";
}

const MOST_SHOWN = 30;

function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_SHOWN).map((name) => show(name));
  return shown.join(", ") + (names.length > MOST_SHOWN ? `, and ${names.length - MOST_SHOWN} more` : "");
}

/** The same cells, if each required key has a column, and no key has two. */
export function checkHeader(cells: unknown, given?: Keys): string[] | Refused {
  if (!isHeader(cells)) return reject("is not a list of strings");
  const { keys, columns, width } = findPlaces(cells, given);
  const named = cells.filter((name) => name !== "");
  const others = (): string => (named.length > 0 ? `the columns are ${listed(named)}` : "there is no header");
  const missing = keys.filter(({ presence }, index) => presence === "required" && columns[index] === -1);
  if (missing.length > 0) {
    const names = listed(missing.map(({ name }) => name));
    return rejectWith(
      `the ${missing.length > 1 ? `columns ${names} are` : `column ${names} is`} missing; ${others()}`,
    );
  }
  const fold = given ? foldName : String;
  const wanted = new Map(keys.map(({ name }) => [fold(name), 0]));
  if (!given) wanted.delete("");
  for (const [index, name] of cells.slice(0, width).entries()) {
    const count = wanted.get(fold(name));
    if (count)
      return rejectWith(new FormatError(`the column ${show(name)} stands twice; ${others()}`, [index]));
    if (count === 0) wanted.set(fold(name), 1);
  }
  return cells;
}

const counted = (count: number): string => `${count} ${count === 1 ? "cell" : "cells"}`;

/** Why the cell `index` has no column. */
function surplus(cells: readonly unknown[], index: number, header: readonly string[], given: Keys): string {
  const { width } = placesOf(header, given);
  if (index < width) return `${show(cells[index])} stands in a second column without a name`;
  const causes = [
    "a cell with the delimiter in it needs quotes",
    ...(given?.some(({ isFloat }) => isFloat) ? ["float reads no decimal comma"] : []),
    ...(given ? [] : ["a title above the header needs a blank row below it, and no second cell"]),
  ];
  return `this row has ${counted(cells.length)}, but the header ${listed(header.slice(0, width))} has ${width}; ${causes.join(", and ")}`;
}

export function fromRow(cells: unknown, header: readonly string[], given?: Keys): Fields | Refused {
  if (!Array.isArray(cells)) return reject("is not a list of cells");
  const { keys, columns, slots, width } = placesOf(header, given);
  for (let index = given || keys.length === width ? width : 0; index < cells.length; index++)
    if (cells[index] !== "" && (slots[index] ?? -1) < 0)
      return rejectWith(new FormatError(surplus(cells, index, header, given), [index]));
  const table: Fields = {};
  for (let index = 0; index < keys.length; index++) {
    const { name, presence, isFloat } = keys[index] as TableKey;
    const column = columns[index] as number;
    const cell: unknown = column < 0 || column >= cells.length ? "" : cells[column];
    if (column < 0 || (cell === "" && presence === "optional")) continue;
    if (
      isFloat &&
      typeof cell === "string" &&
      cell.includes(",") &&
      /^[+-]?[\d.\s']*,\d+(e[+-]?\d+)?$/i.test(cell)
    ) {
      const mark = /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell) ? " or a thousands separator" : "";
      const reason = `${show(cell)} in the column ${show(name)} has a decimal comma${mark}, which float does not read; csv.decimalComma reads decimal commas`;
      return rejectWith(new FormatError(reason, [column]));
    }
    setEntry(table, name, cell);
  }
  return table;
}

/** For each header that `update` has changed, the one that is in the file. */
const originals = /* @__PURE__ */ new WeakMap<readonly string[], readonly string[]>();

/** The header with the columns that `table` needs. Without keys it has no others, and changes only once. */
function fittedHeader(table: Fields, header: readonly string[], given?: Keys): readonly string[] {
  const { keys, columns } = placesOf(header, given);
  const has = (name: string): boolean => ownEntry(table, name) !== undefined;
  let fitted = [...header];
  if (given)
    fitted.push(...keys.flatMap(({ name }, index) => (columns[index] === -1 && has(name) ? name : [])));
  else if (!originals.has(header)) {
    fitted = fitted.filter((name) => name === "" || has(name));
    const names = Object.keys(table).filter(has);
    const old = new Set(header);
    for (const [index, name] of names.entries())
      if (!old.has(name)) fitted.splice(fitted.indexOf(names[index - 1] as string) + 1, 0, name);
  }
  if (fitted.length === header.length && fitted.every((name, index) => name === header[index])) return header;
  originals.set(fitted, originals.get(header) ?? header);
  return fitted;
}

/** For `update`: makes room for `table` in the header that is the variable `name` of `scope`, and gives `table`. */
export function fitHeader(scope: Fields, name: string, table: unknown, given?: Keys): unknown {
  if (isPlainObject(table)) scope[name] = fittedHeader(table, scope[name] as string[], given);
  return table;
}

/** The cells of an old row under `header`, each of which stays with its column. */
function keptCells(previous: readonly unknown[], header: readonly string[]): unknown[] {
  const old = originals.get(header);
  const origins = old
    ? header.map((name, index) => (name === old[index] ? index : name ? old.indexOf(name) : -1))
    : [...previous.keys()];
  return withOrigins(
    origins.map((origin) => previous[origin] ?? ""),
    origins,
  );
}

/** With `previous`, the cells of other columns are kept. */
export function toRow(
  table: unknown,
  header: readonly string[],
  given?: Keys,
  previous?: unknown,
): unknown[] | Refused {
  if (!isPlainObject(table)) return reject("is not a plain object");
  const { keys, columns, width } = placesOf(header, given);
  const refuse = (reason: string, name: string): Refused => rejectWith(new FormatError(reason, [name]));
  const cells = Array.isArray(previous)
    ? keptCells(previous, header)
    : new Array<unknown>(header.length).fill("");
  let count = 0;
  for (let index = 0; index < keys.length; index++) {
    const { name, presence } = keys[index] as TableKey;
    const column = columns[index] as number;
    const cell = ownEntry(table, name);
    if (cell === undefined && presence === "required") return refuse("is missing", name);
    if (cell === "" && presence === "optional")
      return refuse("an empty cell would read back as absent", name);
    if (cell !== undefined && column < 0) return refuse(`the header has no column ${show(name)}`, name);
    if (cell !== undefined) count++;
    if (cell !== undefined && cell !== "") while (cells.length <= column) cells.push("");
    if (column >= 0 && column < cells.length) cells[column] = cell === undefined ? "" : cell;
  }
  const names = given ? [] : Object.keys(table);
  const other =
    names.length > count
      ? names.find((name) => table[name] !== undefined && !header.slice(0, width).includes(name))
      : undefined;
  return other === undefined ? cells : refuse(`the header has no column ${show(other)}`, other);
}

/** A path into a table as the path to its cell. */
export function cellPath([key, ...inner]: Path, header: readonly string[], given?: Keys): Path {
  const { keys, columns } = placesOf(header, given);
  const column = columns[keys.findIndex(({ name }) => name === key)] ?? -1;
  return column < 0 ? [] : [column, ...inner];
}
