// A rule that never tries a second way has failed for good at its first fault. Its errors need no
// search for the furthest one, which is what keeps the bundle of a small message small.
import type { Carrier } from "../carriers.ts";
import type { Path } from "../errors.ts";
import { errorAt, expectation, inPath } from "./messages.ts";
import type { Parser } from "./parse.ts";
import type { Read, Reader } from "./reader.ts";
import type { Trace } from "./trace.ts";

/** All of a trace that such a reader uses. */
type FirstFault = Pick<Trace, "to" | "sealed" | "expect" | "allow" | "object">;

function traceAt(carrier: Carrier, r: Reader<never>, path: Path, isSealed?: boolean): Trace {
  const below = (steps: Path): Path => (isSealed ? path : [...path, ...steps]);
  const trace: FirstFault = {
    to: (...steps) => traceAt(carrier, r, below(steps), isSealed),
    sealed: (...steps) => traceAt(carrier, r, below(steps), true),
    allow() {},
    object(offset, _reach, word, more) {
      throw errorAt(carrier, r, offset, word(inPath(path)), { ...more, path });
    },
    expect(pos, labels, ...steps) {
      const expected = [labels].flat();
      const found =
        pos >= r.limit || pos === r.short
          ? "end of input (cut short)"
          : carrier.locate?.(r, pos, expected).found;
      trace.to(...steps).object(pos, pos, (where) => expectation(expected, where, found), { expected });
    },
  };
  return trace as Trace;
}

export const straightParser = <Value>(carrier: Carrier, read: Read<Value>): Parser<Value> => ({
  carrier,
  read,
  // The trace throws the error.
  explain(r) {
    const trace = traceAt(carrier, r, []);
    read(r, r.start, trace);
    return trace.expect(r.pos, "end of input") as never;
  },
});
