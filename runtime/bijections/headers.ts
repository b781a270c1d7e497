// Rows of cells as tables, by a header that names the columns.
import { FormatError, type Path, show } from "../errors.ts";
import { type Fields, isPlainObject, ownEntry, setEntry } from "../values.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

/** A key of the table. An empty cell is no entry under an `optional` key, and `conditional` ones need no column. */
export interface TableKey {
  readonly name: string;
  readonly presence: "required" | "optional" | "conditional";
  /** It is read by `float`, which makes a comma in it worth a word. */
  readonly isFloat?: boolean;
}

/** Without keys, each column is an entry under its own name. */
type Keys = readonly TableKey[] | undefined;

export const foldName = (name: string): string => name.trim().normalize().toLowerCase();

const isHeader = (cells: unknown): cells is string[] =>
  Array.isArray(cells) && cells.every((cell) => typeof cell === "string");

interface Places {
  readonly given: Keys;
  readonly keys: readonly TableKey[];
  /** The column of each key, or -1. */
  readonly columns: readonly number[];
  readonly width: number;
}

const known = /* @__PURE__ */ new WeakMap<readonly string[], Places>();

function findPlaces(header: readonly string[], given: Keys): Places {
  if (given) {
    const names = header.map(foldName);
    return {
      given,
      keys: given,
      columns: given.map(({ name }) => names.indexOf(foldName(name))),
      width: header.length,
    };
  }
  // Spreadsheets pad a header with empty cells.
  const names = header.slice(0, header.findLastIndex((name) => name !== "") + 1);
  const keys = names.map((name): TableKey => ({ name, presence: "required" }));
  return { given, keys, columns: [...names.keys()], width: names.length };
}

export function placesOf(header: readonly string[], keys: Keys): Places {
  let places = known.get(header);
  if (!places || places.given !== keys) {
    places = findPlaces(header, keys);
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
  const others = (): string => `the columns are ${listed(cells.filter((name) => name !== "")) || "unnamed"}`;
  const missing = keys.filter(({ presence }, index) => presence === "required" && columns[index] === -1);
  if (missing.length > 0) {
    const names = listed(missing.map(({ name }) => name));
    return rejectWith(
      `the ${missing.length > 1 ? `columns ${names} are` : `column ${names} is`} missing; ${others()}`,
    );
  }
  const fold = given ? foldName : String;
  const wanted = new Map(keys.map(({ name }) => [fold(name), 0]));
  for (const [index, name] of cells.slice(0, width).entries()) {
    const count = wanted.get(fold(name));
    if (count)
      return rejectWith(new FormatError(`the column ${show(name)} stands twice; ${others()}`, [index]));
    if (count === 0) wanted.set(fold(name), 1);
  }
  return cells;
}

export function fromRow(cells: unknown, header: readonly string[], given?: Keys): Fields | Refused {
  if (!Array.isArray(cells)) return reject("is not a list of cells");
  const { keys, columns, width } = placesOf(header, given);
  for (let index = width; index < cells.length; index++) {
    if (cells[index] === "") continue;
    const reason = `this row has ${cells.length} cells, but the header has ${width}; a cell with a delimiter needs quotes`;
    return rejectWith(new FormatError(reason, [index]));
  }
  const table: Fields = {};
  for (let index = 0; index < keys.length; index++) {
    const { name, presence, isFloat } = keys[index] as TableKey;
    const column = columns[index] as number;
    const cell: unknown = column < 0 || column >= cells.length ? "" : cells[column];
    if (column < 0 || (cell === "" && presence === "optional")) continue;
    if (isFloat && typeof cell === "string" && cell.includes(",") && /^[+-]?[\d. ]*,\d+$/.test(cell)) {
      const reason = `${show(cell)} in the column ${show(name)} has a decimal comma, which float does not read; csv.decimalComma does`;
      return rejectWith(new FormatError(reason, [column]));
    }
    setEntry(table, name, cell);
  }
  return table;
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
  const cells: unknown[] = Array.isArray(previous) ? [...previous] : new Array(width).fill("");
  for (let index = 0; index < keys.length; index++) {
    const { name, presence } = keys[index] as TableKey;
    const column = columns[index] as number;
    const cell = ownEntry(table, name);
    if (cell === undefined && presence === "required") return refuse("is missing", name);
    if (cell === "" && presence === "optional")
      return refuse("an empty cell would read back as absent", name);
    if (cell !== undefined && column < 0) return refuse(`the header has no column ${show(name)}`, name);
    if ((cell ?? "") !== "") while (cells.length <= column) cells.push("");
    if (column >= 0 && column < cells.length) cells[column] = cell === undefined ? "" : cell;
  }
  const names = given ? [] : Object.keys(table);
  const other =
    names.length > width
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
