/** TOML's four kinds of date and time. Each holds its text, so no digit of a fraction and no offset is lost. */

const DATE = /(\d{4})-(\d\d)-(\d\d)/.source;
const TIME = /(\d\d):(\d\d)(?::(\d\d)(\.\d+)?)?/.source;
const OFFSET = /(Z|[+-]\d\d:\d\d)/.source;
const FORM = new RegExp(`^(?:${DATE}(?:[T ](?=.)|$))?(?:${TIME}${OFFSET}?)?$`, "i");

const MARK = "tomlDate";

type Kind = "OffsetDateTime" | "LocalDateTime" | "LocalDate" | "LocalTime";

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 ? (isLeap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
}

/** The text as TOML 1.0 has it: with seconds, a `T` and a capital `Z`. */
function normalize(text: string, kind: Kind): string {
  const [, year, month, day, hour, minute, second = "00", fraction = "", offset = ""] = FORM.exec(text) ?? [];
  const hasOffset = kind === "OffsetDateTime";
  if (!year !== (kind === "LocalTime") || !hour !== (kind === "LocalDate") || !offset === hasOffset)
    throw new RangeError(`${JSON.stringify(text)} is not the text of a TOML ${kind}`);
  const limit = (part: string, digits: string | undefined, min: number, max: number): void => {
    if (digits && (Number(digits) < min || Number(digits) > max))
      throw new RangeError(`the ${part} of ${text} is not between ${min} and ${max}`);
  };
  limit("month", month, 1, 12);
  limit("day", day, 1, daysIn(Number(year), Number(month)));
  limit("hour", hour, 0, 23);
  limit("minute", minute, 0, 59);
  limit("second", second, 0, 60);
  limit("offset's hour", offset.slice(1, 3), 0, 23);
  limit("offset's minute", offset.slice(4), 0, 59);
  const date = year ? `${year}-${month}-${day}` : "";
  const time = hour ? `${hour}:${minute}:${second}${fraction}${offset.toUpperCase()}` : "";
  return date && time ? `${date}T${time}` : date + time;
}

abstract class DateOrTime {
  /** The TOML text, with seconds, a `T` and a capital `Z`. Equal texts are equal values. */
  readonly text: string;

  /** @throws `RangeError` unless `text` is a date or time of this kind that exists. */
  constructor(text: string) {
    this.text = normalize(text, this[Symbol.toStringTag]);
    // A copy loses its class but keeps this key, which no table of TOML's can have without a value.
    (this as { [MARK]?: undefined })[MARK] = undefined;
    Object.freeze(this);
  }

  abstract get [Symbol.toStringTag](): Kind;

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }

  /** The inverse of `toJSON`. With it, a date stays one through the command line's JSON. */
  static fromJSON<Instance>(this: new (text: string) => Instance, text: string): Instance {
    return new this(text);
  }
}

/** An instant: `1979-05-27T07:32:00-07:00`. From a `Date`: `new OffsetDateTime(date.toISOString())`. */
export class OffsetDateTime extends DateOrTime {
  get [Symbol.toStringTag](): "OffsetDateTime" {
    return "OffsetDateTime";
  }

  /** The same instant, cut to milliseconds. A leap second becomes the second after it. */
  toDate(): Date {
    const withoutLeap = this.text.replace(":60", ":59");
    return new Date(Date.parse(withoutLeap) + (withoutLeap === this.text ? 0 : 1000));
  }
}

/** A date and a time in no particular zone: `1979-05-27T07:32:00`. */
export class LocalDateTime extends DateOrTime {
  get [Symbol.toStringTag](): "LocalDateTime" {
    return "LocalDateTime";
  }
}

/** A day: `1979-05-27`. */
export class LocalDate extends DateOrTime {
  get [Symbol.toStringTag](): "LocalDate" {
    return "LocalDate";
  }
}

/** A time of day: `07:32:00.5`. */
export class LocalTime extends DateOrTime {
  get [Symbol.toStringTag](): "LocalTime" {
    return "LocalTime";
  }
}

export type TomlDate = OffsetDateTime | LocalDateTime | LocalDate | LocalTime;

/** The date or time of whichever kind `text` spells. */
export function tomlDate(text: string): TomlDate {
  if (text[2] === ":") return new LocalTime(text);
  if (text.length <= 10) return new LocalDate(text);
  return /[Zz+-]/.test(text.slice(10)) ? new OffsetDateTime(text) : new LocalDateTime(text);
}

/** The date that `structuredClone` or a spread has made `copy` from, if it is such a copy. */
export function dateOfCopy(copy: unknown): TomlDate | undefined {
  if (typeof copy !== "object" || copy === null || !(MARK in copy) || copy[MARK] !== undefined)
    return undefined;
  return "text" in copy && typeof copy.text === "string" ? tomlDate(copy.text) : undefined;
}

/** Unlike `instanceof`, this also knows the dates of another copy of the package. */
export function isTomlDate(value: unknown): value is TomlDate {
  const date = value as Partial<TomlDate> | null | undefined;
  return (
    typeof date?.text === "string" &&
    /^(OffsetDateTime|LocalDateTime|LocalDate|LocalTime)$/.test(date[Symbol.toStringTag] ?? "")
  );
}
