// What generated readers call where they fail. Each notes how far reading got, and tells the trace why.
import { lastRejection } from "../bijections/rejection.ts";
import { locateInText } from "../decode.ts";
import { difference } from "../equal.ts";
import { type Path, show, showPath } from "../errors.ts";
import { sameValue } from "../functions.ts";
import { decodeWritten } from "../strings.ts";
import { ownEntry } from "../values.ts";
import { expectation, listed, objectionText } from "./messages.ts";
import { FAIL, type Failure, fail, isCount, type Reader, retreat, type Skip } from "./reader.ts";
import { type Labels, pathOf, Trace } from "./trace.ts";

export function expected(r: Reader, pos: number, labels: Labels, trace?: Trace): Failure {
  trace?.expect(pos, labels);
  return fail(r, pos);
}

/** The same in a function that only matches. */
export function missed(r: Reader, pos: number, labels: Labels, trace?: Trace): number {
  trace?.expect(pos, labels);
  return retreat(r, pos, -1);
}

/** What starts at `pos` goes beyond the limit. */
export function cutShort(r: Reader, pos: number, label?: string, trace?: Trace): Failure {
  if (pos > r.short) r.short = pos;
  if (label) trace?.expect(pos, label);
  return fail(r, r.limit);
}

/** Fields of fixed size: each with its size or its bytes, its label and its path; or a count of further fields. */
export type FixedFields = readonly (readonly [
  size: number | readonly number[],
  what: string | FixedFields,
  ...steps: Path,
])[];

const sizeOf = ([size, what]: FixedFields[number]): number =>
  typeof size !== "number"
    ? size.length
    : typeof what === "string"
      ? size
      : size * what.reduce((sum, field) => sum + sizeOf(field), 0);

const hasLiteral = (fields: FixedFields): boolean =>
  fields.some(([size, what]) => (typeof what === "string" ? typeof size !== "number" : hasLiteral(what)));

/** Notes the first of `fields` that is cut short, or is the wrong literal, and says whether there is one. */
function findFault(r: Reader, start: number, fields: FixedFields, trace: Trace): boolean {
  let pos = start;
  return fields.some((field) => {
    const [size, what, ...steps] = field;
    const [from, part] = [pos, trace.to(...steps)];
    pos += sizeOf(field);
    if (typeof what !== "string") {
      const each = (pos - from) / (size as number);
      for (
        let index = hasLiteral(what) ? 0 : Math.floor((r.limit - from) / each);
        index < (size as number);
        index++
      )
        if (findFault(r, from + index * each, what, part.to(index))) return true;
      return false;
    }
    const isWrong = (byte: number, index: number): boolean =>
      from + index < r.limit && byte !== (r.input as Uint8Array)[from + index];
    if (typeof size !== "number" && size.some(isWrong)) return expected(r, from, what, part);
    return pos > r.limit && cutShort(r, Math.floor(from), what, part);
  });
}

/** There is no room for all of `fields`. */
export function cutAmong(r: Reader, start: number, fields: FixedFields, trace?: Trace): Failure {
  return trace && findFault(r, start, fields, trace) ? FAIL : fail(r, r.limit);
}

/** The same for `fields` that are neither literals nor counts. */
export function cutNumbers(r: Reader, start: number, fields: FixedFields, trace?: Trace): Failure {
  let pos = start;
  for (const [size, label, ...steps] of trace ? fields : []) {
    if (pos + (size as number) > r.limit)
      return cutShort(r, Math.floor(pos), label as string, trace?.to(...steps));
    pos += size as number;
  }
  return fail(r, r.limit);
}

/** Input that is wrong up to the limit is no want of input. Only a trace has heard whether more was looked for. */
export const failBefore = (r: Reader, end: number, trace?: Trace): Failure =>
  fail(r, trace ? Math.min(end, r.limit - 1) : end);

/** The input from `start` to `end` has the right form, and `reason` speaks against it. */
export function invalid(r: Reader, start: number, end: number, reason: string, trace?: Trace): Failure {
  if (trace) trace.object(start, end, (where) => objectionText(reason, where));
  return failBefore(r, end, trace);
}

/** The same for a reason that starts with a value. */
export function invalidValue(
  r: Reader,
  start: number,
  end: number,
  value: unknown,
  reason: string,
  trace?: Trace,
): Failure {
  return invalid(r, start, end, trace ? `${show(value)} ${reason}` : "", trace);
}

export function noCase(r: Reader, pos: number, name: string, value: unknown, trace?: Trace): Failure {
  return invalid(r, pos, pos, trace ? `no case for ${name} ${show(value)}` : "", trace);
}

/** A bijection has just refused `value`. */
export function notConverted(r: Reader, start: number, end: number, value: unknown, trace?: Trace): Failure {
  return invalid(r, start, end, trace ? lastRejection(value) : "", trace);
}

/** A window of `size` does not fit, or that is no size. */
export function noRoom(r: Reader, pos: number, size: number, trace?: Trace): Failure {
  if (!isCount(size)) return invalidValue(r, pos, pos, size, "is no size", trace);
  const unit = typeof r.input === "string" ? "character" : "byte";
  return cutShort(r, pos, trace && `${size} ${unit}${size === 1 ? "" : "s"}`, trace);
}

/** The bytes from `start` to `end` are no text. The failure stands at the first that is wrong. */
export function noText(
  r: Reader<Uint8Array>,
  start: number,
  end: number,
  name: "UTF-8" | "ASCII",
  trace?: Trace,
): Failure {
  if (!trace) return fail(r, end);
  const bytes = r.input.subarray(start, end);
  // What is valid comes back the same.
  const again = new TextEncoder().encode(decodeWritten(bytes));
  const good = bytes.findIndex((byte, index) => (name === "ASCII" ? byte > 0x7f : byte !== again[index]));
  return invalidValue(
    r,
    good < 0 ? end - 1 : start + good,
    end,
    bytes,
    name === "ASCII" ? "is not ASCII" : "is not valid UTF-8",
    trace,
  );
}

/** A whole value is none of `labels`. Alternatives that refuse the same value add theirs to one message. */
export function objectToValue(
  offset: number,
  reach: number,
  labels: string[],
  found: string,
  trace: Trace,
  inside?: Path,
): void {
  const { findings, named } = trace;
  const earlier = findings.objection;
  const isSame =
    earlier?.found === found &&
    earlier.offset === offset &&
    earlier.reach === reach &&
    showPath(pathOf(earlier.part)) === showPath(pathOf(trace));
  const expected = [
    ...new Set([...((isSame && earlier.expected) || []), ...(named?.[0] === offset ? [named[1]] : labels)]),
  ];
  if (isSame) findings.objection = undefined;
  trace.object(offset, reach, (where) => expectation(expected, where, found), {
    expected,
    found,
    inside,
  });
}

export function unexpected(
  r: Reader,
  start: number,
  end: number,
  label: string,
  value: unknown,
  trace?: Trace,
): Failure {
  if (trace) objectToValue(start, end, [label], show(value), trace);
  return failBefore(r, end, trace);
}

/** Reading went on to `end` another way, so an objection to input before that no longer stands. */
export function overrule({ findings }: Trace, end: number): void {
  if (findings.objection && findings.objection.reach <= end) findings.objection = undefined;
}

/** The entry `key` of a table, in which positions count the entries that were read. */
export function tableEntry(r: Reader, pos: number, key: string, trace?: Trace): unknown {
  const value = ownEntry(r.input, key);
  if (trace) {
    trace.findings.keys ??= [];
    trace.findings.keys[pos] = key;
  }
  if (value === undefined) return trace ? missingKey(pos, `key ${show(key)}`, trace) : FAIL;
  r.found++;
  return value;
}

function missingKey(pos: number, label: string, trace: Trace): Failure {
  trace.object(pos, pos, (where) => `expected ${label}${where}, but it is missing`, { expected: [label] });
  return FAIL;
}

/** A field of `anyOrder` has not stood. A failure further on, within one that has, says more. */
export function missing(r: Reader, pos: number, name: string, trace?: Trace): Failure {
  const isStuck = trace?.findings.furthest.offset === pos && pos < r.limit;
  const next = isStuck ? `; expected ${listed(trace.findings.furthest.labels.flat())}` : "";
  return invalid(r, pos, pos, `${name} is missing${next}`, trace);
}

/** The key at `start` stood before. */
export function repeatedKey(
  r: Reader,
  [start, key]: readonly [number, string],
  end: number,
  trace?: Trace,
): Failure {
  return invalid(r, start, end, `the key ${show(key)} stands twice`, trace);
}

function spell(value: unknown, name: string): string {
  if (value instanceof Uint8Array && value.length <= 64)
    return `x"${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}"`;
  const isWhole = typeof value === "bigint" || Number.isInteger(value);
  return name.startsWith("checksum") && isWhole ? `0x${(value as number).toString(16)}` : show(value);
}

/** Whether what was `found` under a focus is what the data gives. */
export function agrees(
  r: Reader,
  start: number,
  end: number,
  name: string,
  found: unknown,
  wanted: unknown,
  trace?: Trace,
): boolean {
  if (found === wanted || sameValue(found, wanted)) return true;
  if (trace) disagree(start, end, name, found, wanted, trace);
  failBefore(r, end, trace);
  return false;
}

function disagree(
  start: number,
  end: number,
  name: string,
  found: unknown,
  wanted: unknown,
  trace: Trace,
): void {
  const part = found instanceof Uint8Array ? undefined : difference(found, wanted);
  const [read = "", given = ""] = (part ? [part.given, part.read] : [found, wanted]).map((value) =>
    spell(value, name),
  );
  const subject = part?.path.length ? showPath([name, ...part.path]) : name;
  if (name === "")
    trace.object(start, end, (where) => expectation([given], where, read), { expected: [given] });
  else
    trace.object(start, end, (where) =>
      objectionText(`${subject} is ${read} but the data gives ${given}`, where),
    );
}

/** `refuse`: where `skip` matches, `message` is what is wrong with the input. */
export function refuseMatch(r: Reader, pos: number, skip: Skip, message: string, trace?: Trace): Failure {
  const end = trace ? skip(r as Reader<never>, pos) : -1;
  // A match up to the limit may be due to the limit, which a stream must know.
  if (end >= r.limit) r.far = end;
  return end < 0 ? fail(r, pos) : invalid(r, pos, end, message, trace);
}

/** A `not` has found what it rules out, from `start` to `end`. */
export function unwanted(r: Reader, start: number, end: number, labels: Labels, trace?: Trace): Failure {
  if (trace && start >= trace.findings.furthest.offset) trace.findings.unwanted = [start, end];
  trace?.expect(start, labels);
  return fail(r, end);
}

/** The trace inside `label`. An outer label for the same position has the word. */
export function labelled(trace: Trace, pos: number, label: string): Trace {
  const inner = trace.to();
  if (inner.named?.[0] !== pos) inner.named = [pos, label];
  return inner;
}

/** The trace inside a `biCase`, which moves the parts of its value. */
export function movedTrace(trace: Trace, moves: readonly (readonly [from: Path, to: Path])[]): Trace {
  return new Trace(trace.findings, trace, (path) => {
    const move = moves.find(([from]) => from.every((step, index) => step === path[index]));
    return move ? [...move[1], ...path.slice(move[0].length)] : [];
  });
}

/** What `mark` opened at `start` should close at `pos`. A failure there, or just after it, may be its fault. */
export function closing({ findings }: Trace, start: number, pos: number, mark: string): void {
  const { input, limit } = findings.r as Reader<string>;
  if (pos + mark.length < findings.furthest.offset) return;
  findings.remark = (offset) => {
    const isOpen = offset === pos && pos >= limit;
    const isLate =
      offset === pos + mark.length && input.startsWith(mark, pos) && /[\r\n]/.test(input.slice(start, pos));
    if (!isOpen && !isLate) return "";
    const place = findings.placeOf?.(start) ?? locateInText(input, start).place;
    return `; the ${show(input.slice(start, start + mark.length))} at ${place} ${isOpen ? "is never closed" : "is only closed here"}`;
  };
}
