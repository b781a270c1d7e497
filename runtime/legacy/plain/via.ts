import { lastRejection } from "../../bijections/rejection.ts";
import type { Carrier } from "../../carriers.ts";
import { type Path, show } from "../../errors.ts";
import { FAIL } from "../../read/reader.ts";
import type { Reader } from "./trace.ts";
import { type Failure, type Frame, object, type Plain, type Scope, traceAll, traceOf } from "./trace.ts";
import { unexpected } from "./unexpected.ts";

/** `convert` gives `FAIL` to refuse, with the last rejection as its reason. */
export function via(body: Plain, convert: (value: unknown, s: Scope, r: Reader<never>) => unknown): Plain {
  return (r, pos, s) => {
    const value = body(r, pos, s);
    if (value === FAIL) return FAIL;
    const converted = convert(value, s, r);
    return converted === FAIL ? object(r, pos, r.pos, lastRejection(value)) : converted;
  };
}

/** Paths into the value of `body` mean nothing to the caller, unless `relocate` finds them a place. */
export function repathed(body: Plain, relocate: (path: Path) => Path): Plain {
  return (r, pos, s) => {
    const trace = traceOf(r);
    const outer = trace.frame;
    trace.frame = { steps: [], outer, relocate };
    const value = body(r, pos, s);
    trace.frame = outer;
    return value;
  };
}

/** A codec as a bijection: `inner` reads all of the value that `body` gives. */
export function viaCodec(body: Plain, carrier: Carrier, inner: Plain): Plain {
  return (r, pos, s) => {
    const data = body(r, pos, s);
    if (data === FAIL) return FAIL;
    const opened = carrier.open(data, r.budget);
    if (!opened) return unexpected(r, pos, r.pos, [carrier.name], show(data));
    const outcome = traceAll(carrier, inner, opened, s, true);
    if ("value" in outcome) return outcome.value;
    const { path, expected, offset } = outcome;
    const frame: Frame = { steps: path, outer: traceOf(r).frame };
    const place = carrier.locate?.(opened as Reader<never>, offset).place;
    if (carrier.buffered) {
      // Of a text that is wrong from its start, all is shown in place of its first character.
      const isAllWrong = typeof data === "string" && offset === 0 && !("reach" in outcome);
      if (isAllWrong) return unexpected(r, pos, r.pos, expected, show(data), { frame });
      const word = (where: string): string => `${outcome.word(where)} (at ${place} of ${show(data)})`;
      return object(r, pos, r.pos, "", { word, expected, frame });
    }
    const inside = [stepTo(outcome, opened, !!place) ?? [], outcome.inside ?? []].flat();
    if (outcome.found !== undefined)
      return unexpected(r, pos, r.pos, expected, outcome.found, { frame, inside });
    const word = (where: string): string =>
      outcome.word(where).replace(/(?<=^expected |, found )end of input( \(cut short\))?/, "end of list");
    return object(r, pos, r.pos, "", { word, expected, frame, inside });
  };
}

/** The key or index of the element at which reading a table or list failed. One value alone has neither. */
function stepTo({ offset, path }: Failure, r: Reader, isList: boolean): string | number | undefined {
  if (!isList) return traceOf(r).keys?.[offset];
  // A `dictionary` is read as the list of its keys and values in turn.
  const before = (r.input as unknown[])[offset - 1];
  return typeof before === "string" && before === path[0] ? before : offset;
}

/** `body` must give the one constant that `label` spells. Its value is then `result`. */
export function exactly(
  body: Plain,
  isConstant: (value: unknown) => boolean,
  label: string,
  result: unknown,
): Plain {
  return (r, pos, s) => {
    const value = body(r, pos, s);
    if (value === FAIL) return FAIL;
    return isConstant(value) ? result : unexpected(r, pos, r.pos, [label], show(value));
  };
}
