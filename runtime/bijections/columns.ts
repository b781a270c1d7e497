// Records of one size, as the bytes of each field in a row. `unpack` makes typed arrays of those.
import { FormatError } from "../errors.ts";
import { type Fields, isBytes, isRecord, ownEntry, setEntry } from "../values.ts";
import { spareBytes } from "./packed.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

/** `count` numbers of `size` bytes each, from `offset` on in every record. */
export type Column = readonly [name: string, offset: number, size: number, count: number];

export interface ColumnLayout {
  readonly stride: number;
  readonly columns: readonly Column[];
  /** The bytes of the units between the fields that are not zero or must be as written. */
  readonly constants?: readonly (readonly [offset: number, byte: number, isRequired: boolean])[];
}

/** Copies `count` pieces of `width` bytes, which follow each other at one step here and another there. */
function copyPieces(
  from: DataView,
  source: number,
  sourceStep: number,
  to: DataView,
  target: number,
  targetStep: number,
  width: number,
  count: number,
): void {
  let at = source;
  let into = target;
  for (let left = count; left > 0; left--) {
    let done = 0;
    for (; done + 4 <= width; done += 4) to.setInt32(into + done, from.getInt32(at + done, true), true);
    for (; done < width; done++) to.setUint8(into + done, from.getUint8(at + done));
    at += sourceStep;
    into += targetStep;
  }
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The records of one block stay in the processor's cache while each column has its turn. */
const BLOCK_SIZE = 32768;

/** One column's bytes, with its place and width in a record. */
type Strip = readonly [column: DataView, offset: number, width: number];

function copyStrips(bytes: Uint8Array, stride: number, strips: readonly Strip[], isReading: boolean): void {
  const [records, total, perBlock] = [viewOf(bytes), bytes.length / stride, Math.ceil(BLOCK_SIZE / stride)];
  for (let first = 0; first < total; first += perBlock) {
    const count = Math.min(perBlock, total - first);
    for (const [column, offset, width] of strips) {
      const at = first * stride + offset;
      if (isReading) copyPieces(records, at, stride, column, first * width, width, width, count);
      else copyPieces(column, first * width, width, records, at, stride, width, count);
    }
  }
}

export function fromColumns(
  bytes: unknown,
  { stride, columns, constants = [] }: ColumnLayout,
): Fields | Refused {
  if (!isBytes(bytes) || bytes.length % stride !== 0)
    return reject(`is not a whole number of ${stride}-byte records`);
  const count = bytes.length / stride;
  for (const [offset, byte, isRequired] of constants) {
    for (let index = 0; isRequired && index < count; index++) {
      const found = bytes[index * stride + offset];
      if (found !== byte)
        return rejectWith(`byte ${offset} of record ${index} must be ${byte}, but is ${found}`);
    }
  }
  const fields: Fields = {};
  const strips = columns.map(([name, offset, size, items]): Strip => {
    const column = spareBytes(count * size * items);
    setEntry(fields, name, column);
    return [viewOf(column), offset, size * items];
  });
  copyStrips(bytes, stride, strips, true);
  return fields;
}

export function toColumns(
  fields: unknown,
  { stride, columns, constants = [] }: ColumnLayout,
): Uint8Array | Refused {
  if (!isRecord(fields)) return reject("is not an object");
  let bytes: Uint8Array | undefined;
  const strips: Strip[] = [];
  for (const [name, offset, size, items] of columns) {
    const column = ownEntry(fields, name);
    const refuse = (reason: string): Refused => rejectWith(new FormatError(reason, [name]));
    if (!isBytes(column)) return refuse("is not a typed array");
    const width = size * items;
    const count = column.length / width;
    if (!Number.isInteger(count))
      return refuse(`has ${column.length / size} numbers, but each record has ${items}`);
    bytes ??= new Uint8Array(count * stride);
    if (bytes.length !== count * stride)
      return refuse(`has numbers for ${count} records, but ${columns[0]?.[0]} for ${bytes.length / stride}`);
    strips.push([viewOf(column), offset, width]);
  }
  bytes ??= new Uint8Array();
  copyStrips(bytes, stride, strips, false);
  for (const [offset, byte] of constants)
    for (let at = offset; at < bytes.length; at += stride) bytes[at] = byte;
  return bytes;
}
