import { f16round, getFloat16, getInt24, getUint24, isIntegerIn, setFloat16, setInt24 } from "../numbers.ts";
import { isBytes, isInstance } from "../values.ts";
import { type Refused, reject } from "./rejection.ts";

interface TypedArrayClass<T = ArrayBufferView> {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): T;
}

const isLittleEndianHost = (): boolean => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** A copy of `bytes` with each item turned round, if the host's byte order is the other one. */
function inOrder(bytes: Uint8Array, size: number, littleEndian: boolean): Uint8Array<ArrayBuffer> {
  const copy = new Uint8Array(bytes);
  if (size === 1 || littleEndian === isLittleEndianHost()) return copy;
  const view = new DataView(copy.buffer);
  if (size === 2)
    for (let pos = 0; pos < copy.length; pos += 2) view.setUint16(pos, view.getUint16(pos), true);
  else if (size === 4)
    for (let pos = 0; pos < copy.length; pos += 4) view.setUint32(pos, view.getUint32(pos), true);
  else {
    for (let pos = 0; pos < copy.length; pos += 8) {
      const first = view.getUint32(pos);
      view.setUint32(pos, view.getUint32(pos + 4), true);
      view.setUint32(pos + 4, first, true);
    }
  }
  return copy;
}

const notWholeItems = (size: number): Refused => reject(`is not a whole number of ${size}-byte items`);

const spare = /* @__PURE__ */ new WeakSet<Uint8Array>();

/** New bytes that only `unpack` will see, which may therefore keep them. Small ones are cheaper to copy than to note. */
export function spareBytes(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  if (length > 4096) spare.add(bytes);
  return bytes;
}

export function unpack<T>(bytes: unknown, kind: TypedArrayClass<T>, littleEndian: boolean): T | Refused {
  const size = kind.BYTES_PER_ELEMENT;
  if (!isBytes(bytes) || bytes.length % size !== 0) return notWholeItems(size);
  if (littleEndian === isLittleEndianHost() && spare.delete(bytes))
    return new kind(bytes.buffer as ArrayBuffer);
  return new kind(inOrder(bytes, size, littleEndian).buffer);
}

/** The result may be a view of `items`: it is only ever copied into the output. */
export function pack(items: unknown, kind: TypedArrayClass, littleEndian: boolean): Uint8Array | Refused {
  if (!isInstance(items, kind)) return reject(`is no ${kind.name}`);
  const bytes = new Uint8Array(items.buffer, items.byteOffset, items.byteLength);
  return littleEndian === isLittleEndianHost() ? bytes : inOrder(bytes, kind.BYTES_PER_ELEMENT, littleEndian);
}

/** Widths that no typed array has are held in the next wider one. */
type Widened = "i24" | "u24" | "f16";

const widerClass = (format: Widened) => ({ i24: Int32Array, u24: Uint32Array, f16: Float32Array })[format];

export function unpackWidened(bytes: unknown, format: Widened, littleEndian: boolean): unknown {
  const size = format === "f16" ? 2 : 3;
  if (!isBytes(bytes) || bytes.length % size !== 0) return notWholeItems(size);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const get = { i24: getInt24, u24: getUint24, f16: getFloat16 }[format];
  const items = new (widerClass(format))(bytes.length / size);
  for (let index = 0; index < items.length; index++) items[index] = get(view, index * size, littleEndian);
  return items;
}

export function packWidened(items: unknown, format: Widened, littleEndian: boolean): Uint8Array | Refused {
  const kind = widerClass(format);
  if (!isInstance<Int32Array | Uint32Array | Float32Array>(items, kind)) return reject(`is no ${kind.name}`);
  const size = format === "f16" ? 2 : 3;
  const min = format === "i24" ? -(2 ** 23) : 0;
  const view = new DataView(new ArrayBuffer(items.length * size));
  for (const [index, item] of items.entries()) {
    const fits =
      format === "f16"
        ? Number.isFinite(f16round(item)) || !Number.isFinite(item)
        : isIntegerIn(item, min, min + 2 ** 24 - 1);
    if (!fits) return reject(`holds ${item}, which does not fit ${format}`);
    (format === "f16" ? setFloat16 : setInt24)(view, index * size, item, littleEndian);
  }
  return new Uint8Array(view.buffer);
}
