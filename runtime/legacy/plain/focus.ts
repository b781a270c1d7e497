import { difference } from "../../equal.ts";
import { show, showPath } from "../../errors.ts";
import { sameValue } from "../../functions.ts";
import { FAIL } from "../../read/reader.ts";
import { succeed } from "./primitives.ts";
import type { Reader } from "./trace.ts";
import { type Computed, compute, object, type Plain, type Scope } from "./trace.ts";

type Focus = (s: Scope) => unknown;

/** A verification that waits for the end of an outer block. */
interface Claim {
  readonly verify: (r: Reader<never>, pos: number) => unknown;
}

function compare(
  r: Reader,
  label: string,
  found: unknown,
  wanted: unknown,
  offset: number,
  pos: number,
): unknown {
  if (sameValue(found, wanted)) return succeed(r, pos);
  const part = found instanceof Uint8Array ? undefined : difference(found, wanted);
  const [read, given] = (part ? [part.given, part.read] : [found, wanted]).map((value) =>
    spell(value, label),
  );
  if (label === "")
    return object(r, offset, pos, "", {
      expected: [given as string],
      word: (where) => `expected ${given}${where}, found ${read}`,
    });
  const name = part?.path.length ? showPath([label, ...part.path]) : label;
  return object(r, offset, pos, `${name} is ${read} but the data gives ${given}`);
}

function spell(value: unknown, label: string): string {
  if (value instanceof Uint8Array && value.length <= 64)
    return `x"${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}"`;
  const isWhole = typeof value === "bigint" || Number.isInteger(value);
  return label.startsWith("checksum") && isWhole ? `0x${(value as number).toString(16)}` : show(value);
}

/** An item that verifies the block's variable `variable` against its focus. */
export function verify(label: string, variable: string, focus: Focus): Plain {
  return (r, pos, s) => compare(r, label, s[variable], focus(s), s[`${variable}$start`] as number, pos);
}

/** `focus =|= body`, where the focus names only what is read by then. */
export function focused(label: string, focus: Focus, body: Plain): Plain {
  return (r, pos, s) => {
    const value = body(r, pos, s);
    return value === FAIL ? FAIL : compare(r, label, value, focus(s), pos, r.pos);
  };
}

/** Reads `body`, and leaves its verification to the block whose scope `owner` finds. */
export function claimed(label: string, focus: Focus, body: Plain, owner: (s: Scope) => Scope): Plain {
  return (r, pos, s) => {
    const value = body(r, pos, s);
    const claim: Claim = { verify: (_, end) => compare(r, label, value, focus(s), pos, end) };
    if (value !== FAIL) claimsOf(owner(s)).push(claim);
    return value;
  };
}

function claimsOf(s: Scope): Claim[] {
  s.$claims ??= [];
  return s.$claims as Claim[];
}

/** Takes back the claims of `body` if it fails. */
export function retracting(body: Plain, owner: (s: Scope) => Scope): Plain {
  return (r, pos, s) => {
    const claims = claimsOf(owner(s));
    const { length } = claims;
    const value = body(r, pos, s);
    if (value === FAIL) claims.length = length;
    return value;
  };
}

/** The item that verifies what was claimed inside its block. */
export const verifyClaims: Plain = (r, pos, s) =>
  claimsOf(s).some((claim) => claim.verify(r, pos) === FAIL) ? FAIL : succeed(r, pos);

/** An item that reads nothing and has a value, such as `it`. */
export function computed(value: Computed): Plain {
  return (r, pos, s) => succeed(r, pos, compute(value, s));
}
