// Classes, because any plain object is a MessagePack map.

/** A value of a type that an application defines: `type` is from -128 to 127, but not -1. */
export class Extension {
  readonly type: number;
  readonly data: Uint8Array;

  constructor(type: number, data: Uint8Array) {
    this.type = type;
    this.data = data;
  }

  /** For the command line. */
  static fromJSON({ type, data }: Extension): Extension {
    return new Extension(type, data);
  }
}

/** A time since 1970 that a `Date` cannot hold: finer than a millisecond, or too far away. */
export class Timestamp {
  readonly seconds: number | bigint;
  readonly nanoseconds: number;

  constructor(seconds: number | bigint, nanoseconds: number) {
    this.seconds = seconds;
    this.nanoseconds = nanoseconds;
  }

  /** For the command line. */
  static fromJSON({ seconds, nanoseconds }: Timestamp): Timestamp {
    return new Timestamp(seconds, nanoseconds);
  }
}

export type Extended = Date | Timestamp | Extension;

export type ExtendedOrFloat = Extended | number;

interface Tagged {
  size: number;
  type: number;
  data: Uint8Array | { seconds: number | bigint; nanoseconds: number };
}

const TIMESTAMP = -1;

function exactDate({ seconds, nanoseconds }: Timestamp): Date | undefined {
  const date = new Date(Number(seconds) * 1000 + nanoseconds / 1e6);
  return nanoseconds % 1e6 === 0 && !Number.isNaN(date.getTime()) ? date : undefined;
}

function timestampOf(date: Date): Timestamp {
  const time = date.getTime();
  if (Number.isNaN(time)) throw new Error("an invalid Date has no timestamp");
  const seconds = Math.floor(time / 1000);
  return new Timestamp(seconds, (time - seconds * 1000) * 1e6);
}

/** In the shortest of its three forms. */
function tagged(data: Timestamp): Tagged {
  const { seconds, nanoseconds } = data;
  const size = seconds < 0 || seconds >= 2 ** 34 ? 12 : seconds < 2 ** 32 && nanoseconds === 0 ? 4 : 8;
  return { size, type: TIMESTAMP, data };
}

/** Also one of another realm. */
const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === "[object Date]";

function kindOf(value: unknown): string {
  return typeof value === "object"
    ? `an instance of ${value?.constructor?.name}`
    : `the type ${typeof value}`;
}

/** How `float` tells `msgpack` not to write an integer or 32 bits. */
class Double extends Number {}

/** Integers are read too: many writers make one of a whole float. */
export const asFloat = {
  to(value: unknown): number {
    if (typeof value === "number" || value instanceof Double) return Number(value);
    throw new Error(`expected a float, found ${value === null ? "null" : kindOf(value)}`);
  },
  from: (value: number, previous?: unknown): unknown =>
    Object.is(value, previous) || (!Number.isInteger(value) && Math.fround(value) !== value)
      ? value
      : new Double(value),
};

export const extended = {
  to(raw: Tagged | number): ExtendedOrFloat {
    if (typeof raw === "number") return raw;
    const { type, data } = raw;
    if (ArrayBuffer.isView(data)) return new Extension(type, data);
    return exactDate(data) ?? new Timestamp(data.seconds, data.nanoseconds);
  },

  from(value: ExtendedOrFloat): Tagged | number {
    if (typeof value === "number" || value instanceof Double) return Number(value);
    if (value instanceof Extension) {
      if (value.type === TIMESTAMP) throw new Error("the extension type -1 is a timestamp: pass a Date");
      if (!ArrayBuffer.isView(value.data)) throw new Error("an Extension's data must be a Uint8Array");
      return { size: value.data.length, type: value.type, data: value.data };
    }
    if (isDate(value)) return tagged(timestampOf(value));
    if (!(value instanceof Timestamp)) throw new Error(`MessagePack has no form for ${kindOf(value)}`);
    if (exactDate(value)) throw new Error("this Timestamp would read back as a Date: pass a Date");
    return tagged(value);
  },
};
