import { isRecord } from "../../runtime/values.ts";
import { isList, showValue } from "../testing/show.ts";
import { kindOf, type Row } from "./row.ts";
import { Kind, Sort, UNFINISHED } from "./rows.ts";

/** About how much of a value is shown. */
const ROOM = 100;

export function sortOf(row: Row, hasRows = row.count > 0): Sort {
  const { value } = row;
  if (value === undefined) return Sort.none;
  if (typeof value === "number" || typeof value === "bigint") return Sort.number;
  if (typeof value === "string") return Sort.string;
  if (ArrayBuffer.isView(value)) return Sort.bytes;
  return !hasRows
    ? Sort.other
    : Array.isArray(value)
      ? Sort.list
      : isRecord(value)
        ? Sort.record
        : Sort.other;
}

/** A row's value, or only its length or nothing where its rows or its bytes tell the rest. */
export function valueText(row: Row, hasRows = row.count > 0): string {
  const { value } = row;
  if (kindOf(row) === Kind.failure) return value as string;
  if (value === undefined || row.flags & UNFINISHED) return "";
  if (
    kindOf(row) === Kind.checksum &&
    (Number.isInteger(value) || typeof value === "bigint") &&
    Number(value) >= 0
  ) {
    return `0x${(value as number).toString(16)}`;
  }
  if (value instanceof Uint8Array) return `${value.length} ${value.length === 1 ? "byte" : "bytes"}`;
  if (ArrayBuffer.isView(value) && isList(value)) {
    return `${value.constructor.name}(${value.length}) ${showValue((value as Int8Array).subarray(0, ROOM), ROOM)}`;
  }
  const sort = sortOf(row, hasRows);
  if (sort === Sort.list)
    return `${(value as []).length} ${(value as unknown[]).length === 1 ? "item" : "items"}`;
  if (sort === Sort.record) return "";
  return isSpelled(value) ? String(value) : showValue(value, ROOM);
}

/** An instance of a class that says how it is written, such as a date without a time. */
function isSpelled(value: unknown): boolean {
  if (typeof value !== "object" || !value || Array.isArray(value) || value instanceof Date) return false;
  const { toString: spell } = Object.getPrototypeOf(value) ?? {};
  return typeof spell === "function" && spell !== Object.prototype.toString;
}

/** A name from the file is quoted unless it is a plain word. */
export function nameText(row: Row): string {
  const { name } = row;
  if (typeof name === "number") return `[${name}]`;
  return kindOf(row) === Kind.failure || /^([\p{L}\p{N}_$.-]{1,60}|…)$/u.test(name)
    ? name
    : showValue(name, 60);
}
