// Tables are read as lists of pairs or statements. These functions show them by their keys.
import { equal } from "../../runtime/equal.ts";
import { isRecord } from "../../runtime/values.ts";
import { showValue } from "../testing/show.ts";
import {
  endsOf,
  hullOf,
  joinRows,
  kindOf,
  lazyRows,
  listOf,
  type Name,
  Row,
  type Rows,
  rowNamed,
} from "./row.ts";
import { isDerived, Kind, UNFINISHED, UNPLACED } from "./rows.ts";

const entryFlags = ({ flags }: Row): number => Kind.entry | (flags & (UNFINISHED | UNPLACED));

/** The row of a pair, named by its key, and with the value and the rows of its second part. */
export function asEntry(pair: Row): Row {
  const rows = listOf(pair.inside);
  const [first, second] = rows.filter((row) => kindOf(row) <= Kind.item);
  const flags = entryFlags(pair);
  const isOpen = (flags & UNFINISHED) !== 0;
  if (isOpen && (!first || first.flags & UNFINISHED)) return pair.with({ flags, name: "…" });
  const [key, value] = isOpen ? [first?.value] : (pair.value as unknown[]);
  const name = typeof key === "string" ? key : showValue(key);
  const isInOrder = isOpen || (first && second && equal(first.value, key) && equal(second.value, value));
  if (!isInOrder) return pair.with({ flags, name, value });
  // The name tells all about a key, unless that has parts such as a size.
  const own = (row: Row): Rows => {
    if (row !== first) return row === second ? row.inside : [row];
    return row.count === 0 ? [] : [row.with({ flags: Kind.derived | (row.flags & UNPLACED), name: "key" })];
  };
  return pair.with({ flags, name, value: second?.value }, () => joinRows(rows.map(own)));
}

/** A record that has a field `key`, with a string or a path of strings. Its last field is what it holds. */
interface Statement {
  /** What is left of its key at the present level. */
  readonly key: readonly string[];
  readonly held: unknown;
  row(): Row | undefined;
}

function keyOf(key: unknown): readonly string[] | undefined {
  const steps: unknown[] = Array.isArray(key) ? key : [key];
  return steps.length > 0 && steps.every((step) => typeof step === "string") ? steps : undefined;
}

/** Only values are walked, as a statement's row is wanted for few of them. */
function collect(value: unknown, rows: () => Rows | undefined, found: Statement[]): Statement[] {
  if (!Array.isArray(value) && !isRecord(value)) return found;
  for (const [name, part] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const row = (): Row | undefined => rowNamed(rows() ?? [], name);
    const key = isRecord(part) && keyOf(part.key);
    if (key) found.push({ key, held: Object.values(part).at(-1), row });
    else collect(part, () => row()?.inside, found);
  }
  return found;
}

const heldRow = (row: Row | undefined): Row | undefined => row?.child(row.count - 1);

/** The statements of a table, from those that lead to it: the ones that end there hold more. */
function statementsBelow(group: readonly Statement[]): Statement[] {
  const found: Statement[] = [];
  for (const statement of group) {
    if (statement.key.length > 1) found.push({ ...statement, key: statement.key.slice(1) });
    else collect(statement.held, () => heldRow(statement.row())?.inside, found);
  }
  return found;
}

function rowOf(name: Name, value: unknown, group: readonly Statement[]): Row {
  const kind = typeof name === "number" ? Kind.item : Kind.entry;
  const own = group.find(({ key, held }) => key.length === 1 && equal(held, value))?.row();
  const held = heldRow(own);
  if (own && held) {
    const { start } = rowNamed(own.inside, "key") ?? own;
    return held.with({ flags: kind | (held.flags & UNPLACED), name, start });
  }
  const [first, last] = [group[0]?.row(), group.at(-1)?.row()];
  const hull = first && last && hullOf([first, last]);
  const facts = { ...(hull ?? { start: 0, end: 0 }), source: first?.source, rule: first?.rule ?? "" };
  const flags = kind | (first ? first.flags & UNPLACED : UNPLACED);
  return new Row({ ...facts, flags, name, value }, () => {
    if (!Array.isArray(value)) return isRecord(value) ? entriesOf(value, statementsBelow(group)) : [];
    // Each statement that ends at a list starts one more of its items.
    const starts = [...group.keys()].filter((at) => group[at]?.key.length === 1);
    return lazyRows(value.length, (at) =>
      rowOf(at, value[at], at < starts.length ? group.slice(starts[at], starts[at + 1]) : []),
    );
  });
}

/** In the order of the file. */
function entriesOf(table: Record<string, unknown>, statements: readonly Statement[]): Rows {
  const groups = new Map<string, Statement[]>();
  for (const statement of statements) {
    const name = statement.key[0] as string;
    if (Object.hasOwn(table, name) && !groups.get(name)?.push(statement)) groups.set(name, [statement]);
  }
  const names = [...groups.keys(), ...Object.keys(table).filter((name) => !groups.has(name))];
  return lazyRows(names.length, (at) => {
    const name = names[at] as string;
    return rowOf(name, table[name], groups.get(name) ?? []);
  });
}

/**
 * Rows in the shape of the `table` that an extern made of statements, each at the place of its statement.
 * There are none unless every key is found, and no derived field would be lost.
 */
export function foldedRows(rows: Rows, read: unknown, table: unknown): Rows | undefined {
  if (!isRecord(table)) return undefined;
  const statements = collect(read, () => rows, []);
  const first = statements[0]?.row();
  // Without statements, there is no reason to hide what was read, unless that is nothing.
  if (!first && (statements.length > 0 || hullOf(endsOf(rows)))) return undefined;
  if ([...endsOf(rows), ...endsOf(first?.inside ?? [])].some((row) => isDerived(kindOf(row))))
    return undefined;
  const names = new Set(statements.map(({ key }) => key[0]));
  return Object.keys(table).every((name) => names.has(name)) ? entriesOf(table, statements) : undefined;
}

function keyed(row: Row): Row {
  const inside = listOf(row.inside);
  const keyRow = inside.find((each) => each.name === "key" && kindOf(each) === Kind.field);
  const key = keyOf(keyRow?.value);
  if (!keyRow || !key) return row;
  const entry = { flags: entryFlags(row), name: key.join(".") };
  const parts = inside.slice(inside.indexOf(keyRow) + 1);
  const [held, ...others] = parts.filter((each) => kindOf(each) !== Kind.failure);
  if (!held || others.length > 0 || holdsStatements(held)) return row.with(entry, () => keyedRows(parts));
  const facts = { ...entry, start: keyRow.start, end: held.end, value: held.value };
  return row.with(facts, () => joinRows([held.inside, parts.slice(1)]));
}

function holdsStatements(row: Row): boolean {
  if (row.count === 0) return row.start === row.end && Array.isArray(row.value);
  const first = row.child(0);
  return kindOf(first) === Kind.item && first.count <= FEW && rowNamed(first.inside, "key") !== undefined;
}

/** A statement has no more rows than this. */
const FEW = 16;

/** The statements that were read before a failure, each under its key, as there is no table yet. */
export function keyedRows(rows: Rows): Rows {
  const mapped = (list: Rows): Rows =>
    lazyRows(list.length, (at) => {
      const row = list.at(at) as Row;
      return kindOf(row) === Kind.item && row.count <= FEW ? keyed(row) : row;
    });
  if (rows.length > FEW) return mapped(rows);
  return joinRows(
    listOf(rows).map((row) =>
      mapped(kindOf(row) === Kind.field && holdsStatements(row) ? row.inside : [row]),
    ),
  );
}
