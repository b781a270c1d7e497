import { type Extern, lastRejection, lastRejectionPath } from "../../bijections/rejection.ts";
import type { Path } from "../../errors.ts";
import { FAIL } from "../../read/reader.ts";
import type { Reader } from "./trace.ts";
import { object, type Plain, pathOf, type Scope, startTrace, traceOf } from "./trace.ts";
import { repathed } from "./via.ts";

export type Locator = Pick<Extern<never, unknown>, "locate">;

/** Reads `body` again, to see where the part of its value at `path` starts, or the nearest part around that. */
function startOf(path: Path, body: Plain, outer: Reader<never>, pos: number, s: Scope): number {
  const r = { ...outer, memos: undefined };
  const trace = startTrace(r);
  let start = pos;
  let depth = 0;
  trace.watch = (partStart) => {
    const here = pathOf(trace.frame);
    const isPart = here.length > pathOf(trace.frame?.outer).length;
    if (isPart && here.length >= depth && here.every((step, index) => step === path[index]))
      [start, depth] = [partStart, here.length];
  };
  trace.sought = {
    path,
    found(partStart) {
      [start, depth] = [partStart, Number.POSITIVE_INFINITY];
    },
  };
  body(r, pos, s);
  return start;
}

/** `build` puts a codec over a list or table after `body`. Its failure is placed at the element at fault. */
export function placed(body: Plain, build: (body: Plain) => Plain): Plain {
  const codec = build(repathed(body, () => []));
  return (r, pos, s) => {
    const trace = traceOf(r);
    const earlier = trace.objection;
    const value = codec(r, pos, s);
    const { objection } = trace;
    if (value === FAIL && objection !== earlier && objection?.inside?.length && !trace.watch)
      trace.objection = { ...objection, inside: [], offset: startOf(objection.inside, body, r, pos, s) };
    return value;
  };
}

/** Lets a search for a part of an extern's result go on in what the extern was given. */
function locating(body: Plain, extern: Locator): Plain {
  if (!extern.locate) return body;
  return (r, pos, s) => {
    const trace = traceOf(r);
    const { sought } = trace;
    if (!sought) return body(r, pos, s);
    const here = pathOf(trace.frame);
    startTrace(r);
    const value = body(r, pos, s);
    r.trace = trace;
    if (value !== FAIL && here.every((step, index) => step === sought.path[index])) {
      try {
        const path = extern.locate?.(value as never, sought.path.slice(here.length)) ?? [];
        sought.found(startOf(path, body, r, pos, s));
      } catch {
        // The error that is being placed matters more than its place.
      }
    }
    return value;
  };
}

/** As `via`, where a refusal is placed at the part that the `path` of the extern's error names. */
export function viaExtern(body: Plain, convert: (value: unknown) => unknown, extern: Locator = {}): Plain {
  const pathless = repathed(locating(body, extern), () => []);
  return (r, pos, s) => {
    const value = pathless(r, pos, s);
    const converted = value === FAIL ? FAIL : convert(value);
    if (value === FAIL || converted !== FAIL) return converted;
    const [reach, reason, path] = [r.pos, lastRejection(value), lastRejectionPath()];
    const isSought = path.length > 0 && !traceOf(r).watch;
    return object(r, isSought ? startOf(path, body, r, pos, s) : pos, reach, reason);
  };
}
