import { showPath } from "../../errors.ts";
import { FAIL } from "../../read/reader.ts";
import type { Reader } from "./trace.ts";
import { type Objection, object, pathOf, traceOf } from "./trace.ts";

/** A whole value is none of `labels`. Alternatives that refuse the same value add theirs to one message. */
export function unexpected(
  r: Reader,
  offset: number,
  reach: number,
  labels: string[],
  found: string,
  more?: Partial<Objection>,
): typeof FAIL {
  const trace = traceOf(r);
  const earlier = trace.objection;
  const isSame =
    earlier?.found === found &&
    earlier.offset === offset &&
    earlier.reach === reach &&
    showPath(pathOf(earlier.frame)) === showPath(pathOf(more?.frame ?? trace.frame));
  const expected = [...new Set([...((isSame && earlier.expected) || []), ...labels])];
  const wanted =
    expected.length > 1 ? `${expected.slice(0, -1).join(", ")} or ${expected.at(-1)}` : expected[0];
  if (isSame) trace.objection = undefined;
  object(r, offset, reach, "", {
    ...more,
    expected,
    found,
    word: (where) => `expected ${wanted}${where}, found ${found}`,
  });
  return FAIL;
}
