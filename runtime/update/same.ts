import { toBytes } from "../decode.ts";
import { equal, isOpaque } from "../equal.ts";
import { type Fields, isPlainObject, ownEntry } from "../values.ts";

/** Deeper parts wait in `deeper`, in pairs, as chains nest without limit. */
const SHALLOW = 100;
const deeper: unknown[] = [];

/** Each object that is known to differ, with the one that it differs from. */
export interface Differences extends WeakMap<object, object> {
  /** Objects of a class pass for the same if all that they show is, although they may hide more. */
  isHopeful?: boolean;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  const { length } = a;
  if (length !== b.length) return false;
  let pos = 0;
  if (length > 128) {
    if (a.byteOffset === b.byteOffset && a.buffer === b.buffer) return true;
    const left = new DataView(a.buffer, a.byteOffset, length);
    const right = new DataView(b.buffer, b.byteOffset, length);
    for (; pos + 4 <= length; pos += 4)
      if (left.getInt32(pos, true) !== right.getInt32(pos, true)) return false;
  }
  for (; pos < length; pos++) if (a[pos] !== b[pos]) return false;
  return true;
}

function sameLists(a: unknown[], b: unknown[], known: Differences | undefined, depth: number): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!compare(a[index], b[index], known, depth)) return false;
  return true;
}

/** It counts keys rather than list them: an update compares all of a file twice. */
function sameRecords(a: Fields, b: Fields, known: Differences | undefined, depth: number): boolean {
  let count = 0;
  for (const key in a) {
    const part = a[key];
    if (part === undefined) continue;
    if (!compare(part, key === "__proto__" ? ownEntry(b, key) : b[key], known, depth)) return false;
    count++;
  }
  for (const key in b) if (b[key] !== undefined) count--;
  return count === 0;
}

function sameObjects(a: object, b: object, known: Differences | undefined, depth: number): boolean {
  if (depth > SHALLOW) return deeper.push(a, b) > 0;
  if (Array.isArray(a)) return Array.isArray(b) && sameLists(a, b, known, depth + 1);
  if ((a.constructor === Object && b.constructor === Object) || (isPlainObject(a) && isPlainObject(b)))
    return sameRecords(a as Fields, b as Fields, known, depth + 1);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return sameBytes(a, b);
  // Floats with other bytes may still be equal, as NaNs are.
  if (
    ArrayBuffer.isView(a) &&
    a.constructor === b.constructor &&
    sameBytes(toBytes(a) as Uint8Array, toBytes(b) as Uint8Array)
  )
    return true;
  return (known?.isHopeful === true || !isOpaque(b)) && equal(a, b);
}

function compare(a: unknown, b: unknown, known: Differences | undefined, depth: number): boolean {
  if (a === b) return a !== 0 || Object.is(a, b);
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return Object.is(a, b);
  // A bijection may have put a part that is known to differ into a new pair or record.
  if (depth < 2 && known?.get(a) === b) return false;
  if (sameObjects(a, b, known, depth)) return true;
  known?.set(a, b);
  return false;
}

/**
 * Deep equality without any leeway. With `known`, the way to a difference is remembered, so that asking
 * again at each level of a value costs nothing.
 */
export function same(given: unknown, old: unknown, known?: Differences): boolean {
  if (typeof given !== "object" || given === null) return Object.is(given, old);
  const { length } = deeper;
  try {
    let isSame = compare(given, old, known, 0);
    while (isSame && deeper.length > length) {
      const oldPart = deeper.pop();
      isSame = compare(deeper.pop(), oldPart, undefined, 0);
      if (!isSame) known?.set(given, old as object);
    }
    return isSame;
  } finally {
    if (deeper.length > length) deeper.length = length;
  }
}
