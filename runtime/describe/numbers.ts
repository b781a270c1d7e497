// The leaves that are binary numbers.
import { getBits, getFloat16, readBigVarint, readVarint, readVlq, setFloat16 } from "../numbers.ts";
import { FAIL, isCount, type Reader } from "../read/reader.ts";
import { putBigVarint, putBits, putVarint, putVlq } from "../write/numbers.ts";
import type { Outline } from "./outline.ts";
import { type Computed, formulaOf, succeed } from "./parts.ts";

/** Wider integers are bigints. */
const WIDEST_NUMBER = 53;

function isInteger(
  value: unknown,
  width: number,
  isSigned: boolean,
  isBig: boolean,
): value is number | bigint {
  if (isBig ? typeof value !== "bigint" : !Number.isInteger(value) || Object.is(value, -0)) return false;
  const exact = BigInt(value as number);
  return (isSigned ? BigInt.asIntN(width, exact) : BigInt.asUintN(width, exact)) === exact;
}

/** A number over bytes. A little-endian one has its lowest bit first. */
function integer(size: number, isSigned: boolean, isBigEndian: boolean): Outline {
  const isBig = size === 8;
  return {
    kind: "atom",
    scan: ({ r }, pos) =>
      pos + size > r.limit
        ? FAIL
        : succeed(
            r,
            pos + size,
            getBits(r.input as Uint8Array, pos * 8, size * 8, isBigEndian, isSigned, isBig),
          ),
    write(w, pos, value) {
      if (!isInteger(value, size * 8, isSigned, isBig)) return -1;
      putBits(w, pos * 8, size * 8, isBigEndian, value);
      return pos + size;
    },
  };
}

function float(size: number, isLittleEndian: boolean): Outline {
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  const get = (): number =>
    size === 2
      ? getFloat16(view, 0, isLittleEndian)
      : view[size === 4 ? "getFloat32" : "getFloat64"](0, isLittleEndian);
  return {
    kind: "atom",
    scan({ r }, pos) {
      if (pos + size > r.limit) return FAIL;
      for (let index = 0; index < size; index++)
        bytes[index] = (r.input as Uint8Array)[pos + index] as number;
      return succeed(r, pos + size, get());
    },
    spell(value) {
      if (typeof value !== "number") return undefined;
      if (size === 2) setFloat16(view, 0, value, isLittleEndian);
      else view[size === 4 ? "setFloat32" : "setFloat64"](0, value, isLittleEndian);
      return Number.isFinite(get()) === Number.isFinite(value) ? bytes.slice() : undefined;
    },
  };
}

const known = /* @__PURE__ */ new Map<string, Outline>();

function shared(name: string, make: () => Outline): Outline {
  if (!known.has(name)) known.set(name, make());
  return known.get(name) as Outline;
}

/** By its name in the language, such as `u16le`. */
export function binary(name: string): Outline {
  const [size, isLittleEndian] = [Number.parseInt(name.slice(1), 10) / 8, name.endsWith("le")];
  return shared(name, () =>
    name[0] === "f" ? float(size, isLittleEndian) : integer(size, name[0] === "i", !isLittleEndian),
  );
}

export function varint(name: "varint" | "vlq" | "bigVarint"): Outline {
  const isBig = name === "bigVarint";
  const [read, put] = isBig
    ? [readBigVarint, putBigVarint]
    : name === "vlq"
      ? [readVlq, putVlq]
      : [readVarint, putVarint];
  return shared(name, () => ({
    kind: "atom",
    scan: ({ r }, pos) => read(r as Reader<Uint8Array>, pos),
    write: (w, pos, value) =>
      isInteger(value, isBig ? 64 : WIDEST_NUMBER, false, isBig) ? put(w, pos, value as never) : -1,
  }));
}

export function bits(size: Computed, encoding: "unsigned" | "signed" | "boolean" = "unsigned"): Outline {
  const widthIn = formulaOf(size);
  const [isSigned, isBig] = [encoding === "signed", typeof size === "number" && size > WIDEST_NUMBER];
  const isWidth = (width: unknown): width is number =>
    isCount(width) && (isBig || (width as number) <= WIDEST_NUMBER);
  return {
    kind: "atom",
    scan({ r, medium }, pos, s) {
      const width = widthIn(s);
      if (!isWidth(width) || pos + width > r.limit) return FAIL;
      const value = getBits(r.input as Uint8Array, pos, width, medium.name === "msb", isSigned, isBig);
      return succeed(r, pos + width, encoding === "boolean" ? value === 1 : value);
    },
    spell(given, { medium, scope }) {
      const width = widthIn(scope);
      const value = encoding !== "boolean" ? given : typeof given === "boolean" && Number(given);
      if (!isWidth(width) || !isInteger(value, width, isSigned, isBig)) return undefined;
      const lowFirst = Array.from({ length: width }, (_, bit) => Number((BigInt(value) >> BigInt(bit)) & 1n));
      return medium.name === "msb" ? lowFirst.reverse() : lowFirst;
    },
  };
}
