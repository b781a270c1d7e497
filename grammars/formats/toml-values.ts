/** The values of a TOML document, and the statements that spell them. */
import { FormatError, type Path } from "../../runtime/index.ts";
import { dateOfCopy, isTomlDate, type TomlDate } from "./toml-dates.ts";
import { isPlainObject, show } from "./toml-objects.ts";
import { WholeFloat } from "./toml-scalars.ts";

export type TomlValue = string | number | bigint | boolean | TomlDate | TomlValue[] | TomlTable;

export interface TomlTable {
  [key: string]: TomlValue;
}

/** `a.b = value` */
export interface Pair {
  key: string[];
  value: TomlValue;
}

/** `[a.b]`, or `[[a.b]]` if `repeated`, and the pairs under it. */
export interface Section {
  apart: boolean;
  repeated: boolean;
  key: string[];
  pairs: Pair[];
}

export interface Statements {
  pairs: Pair[];
  sections: Section[];
}

export const isTable = isPlainObject as (value: unknown) => value is TomlTable;

export function isTableArray(value: unknown): value is TomlTable[] {
  return Array.isArray(value) && isTable(value[0]) && value.every(isTable);
}

const LONE_SURROGATE = /\p{Surrogate}/u;

function reasonAgainst(value: unknown, isExact: boolean): string | undefined {
  if (typeof value === "string")
    return LONE_SURROGATE.test(value) ? "TOML cannot hold half of a surrogate pair" : undefined;
  if (typeof value === "number" || typeof value === "boolean") return undefined;
  if (typeof value === "bigint")
    return !isExact && Number.isSafeInteger(Number(value))
      ? `${value}n would read back as the number ${value}; only integers beyond 2^53 are bigints`
      : undefined;
  if (isTomlDate(value) || value instanceof WholeFloat) return undefined;
  if (value instanceof Date)
    return 'a Date would not read back as one; give new OffsetDateTime(date.toISOString()), from "fmtc/formats/toml/dates"';
  return `TOML cannot hold ${value && typeof value === "object" ? "an object that is not plain" : show(value)}`;
}

/**
 * `table` with the dates that have lost their class as dates again. What cannot be written is refused here,
 * as a path into the statements would mean nothing to the caller.
 */
export function writable(table: unknown, isExact: boolean): TomlTable {
  if (!isTable(table)) throw new FormatError(`expected a plain object, found ${show(table)}`);
  const path: Path = [];
  const around: unknown[] = [];
  const refuse = (reason: string | undefined): void => {
    if (reason) throw new FormatError(reason, path.slice(0, around.length));
  };
  const visit = (value: unknown): unknown => {
    const isList = Array.isArray(value);
    if (!isList && !isTable(value)) {
      refuse(reasonAgainst(value, isExact));
      return value;
    }
    const date = value !== table && dateOfCopy(value);
    if (date) return date;
    if (around.includes(value)) refuse("TOML cannot hold a value that contains itself");
    const depth = around.push(value) - 1;
    let result = value as Record<string | number, unknown>;
    const keys = isList ? undefined : Object.keys(value);
    const { length } = keys ?? (value as unknown[]);
    for (let index = 0; index < length; index++) {
      const step = keys ? (keys[index] as string) : index;
      const part = result[step];
      if (part === undefined && !isList) continue;
      path[depth] = step;
      if (!isList) refuse(reasonAgainst(step, isExact));
      const checked = visit(part);
      if (typeof part !== "object" || checked === part) continue;
      if (result === value) result = (isList ? [...value] : { ...value }) as typeof result;
      result[step] = checked;
    }
    around.pop();
    return result;
  };
  return visit(table) as TomlTable;
}
