import * as rt from "../../runtime/legacy/index.ts";
import type { Plain } from "../../runtime/plain/trace.ts";
import { FAIL } from "../../runtime/read/reader.ts";
import { asEntry, foldedRows } from "./entries.ts";
import { followPath } from "./failure.ts";
import { innerReaders } from "./inner-readers.ts";
import type { Recorder } from "./recorder.ts";
import { Kind } from "./rows.ts";
import { NO_ROW, type Row, type RowData } from "./tape.ts";

type Combinators = Partial<typeof rt>;

/** The runtime's combinators, wrapped so that they record. What they read and refuse is unchanged. */
export function recordingCombinators(recorder: Recorder): Combinators {
  const attempt = (body: Plain) => recorder.attempt(body);
  const hidden = (body: Plain) => recorder.attempt(body, false);
  return {
    choice: (...alternatives) => rt.choice(...alternatives.map(attempt)),
    tableChoice: (alternatives, keyless) => rt.tableChoice(alternatives.map(attempt), keyless),
    ahead: (body) => rt.ahead(hidden(body)),
    not: (label, body) => rt.not(label, hidden(body)),
    mistake: (body, message) => rt.mistake(hidden(body), message),
    matched: (body) => rt.matched(hidden(body)),
    matchedLatin1: (body) => rt.matchedLatin1(hidden(body)),
    at: (offset, body) => rt.at(offset, recorder.row(Kind.target, "", body)),
    viaExtern: (body, convert, extern) => folding(recorder, body, convert, extern),
    placed: (body, build) => rt.placed(recordedOnce(recorder, body), build),
    ...repetitions(recorder),
    ...memoisedCalls(recorder),
    ...innerReaders(recorder),
  };
}

/** To place a refusal, the runtime reads once more and watches. */
function recordedOnce(recorder: Recorder, body: Plain): Plain {
  const again = recorder.attempt(body, false);
  return (r, pos, s) => (r.trace?.watch ? again : body)(r, pos, s);
}

/** An extern may make a table of what was read, or refuse a part of it. */
function folding(
  recorder: Recorder,
  body: Plain,
  convert: (value: unknown) => unknown,
  extern?: rt.Locator,
): Plain {
  const { tape } = recorder;
  const reading = recordedOnce(recorder, body);
  return recorder.row(Kind.fold, "", (r, pos, s) => {
    let refused: RowData | undefined;
    const value = rt.viaExtern(
      reading,
      (read) => {
        const converted = convert(read);
        if (converted === FAIL) refused = followPath(tape, recorder.last, rt.lastRejectionPath());
        else recorder.last = foldedRows(tape, recorder.last, converted) ?? recorder.last;
        return converted;
      },
      extern,
    )(r, pos, s);
    if (refused) recorder.note(r, recorder.now(refused));
    return value;
  });
}

function repetitions(recorder: Recorder): Combinators {
  const { tape } = recorder;
  const hidden = (body: Plain) => recorder.attempt(body, false);
  const repeating = (
    item: Plain,
    collect: rt.Repetition["collect"],
    build: (item: Plain) => Plain,
  ): Plain => {
    if (collect === "string" || collect === "nothing") return hidden(build(item));
    if (collect === "entries") return build(entry(item));
    const list = build(recorder.row(Kind.item, undefined, item));
    return (r, pos, s) => {
      const before = recorder.last;
      const items = list(r, pos, s);
      // An item that took no input has ended the repetition, and is no part of it.
      if (
        items !== FAIL &&
        recorder.last !== before &&
        tape.get(recorder.last).name === (items as []).length
      ) {
        recorder.last = tape.previous(recorder.last);
      }
      return items;
    };
  };
  const entry = (pair: Plain): Plain => {
    const row = recorder.row(Kind.entry, "", pair);
    return (r, pos, s) => {
      const value = row(r, pos, s);
      if (value === FAIL) return FAIL;
      recorder.last = tape.add(tape.previous(recorder.last), asEntry(tape, tape.get(recorder.last)));
      return value;
    };
  };
  return {
    repeat(item, options = {}) {
      const separator = options.separator && { separator: hidden(options.separator) };
      return repeating(item, options.collect, (each) => rt.repeat(each, { ...options, ...separator }));
    },
    times: (count, size, item, collect) =>
      repeating(item, collect, (each) => rt.times(count, size, each, collect)),
    until: (item, stop, collect) => repeating(item, collect, (each) => rt.until(each, hidden(stop), collect)),
    chain(side, operand, operator, hasOp) {
      const [operands, operators] = [
        recorder.row(Kind.field, "operand", operand),
        recorder.row(Kind.field, "operator", operator),
      ];
      const chain = rt.chain(side, operands, operators, hasOp);
      return recorder.row(Kind.group, "", (r, pos, s) => {
        const value = chain(r, pos, s);
        if (value === FAIL) return FAIL;
        if (tape.get(recorder.last).name === "operator") recorder.last = tape.previous(recorder.last);
        if (tape.previous(recorder.last) === NO_ROW) recorder.last = tape.get(recorder.last).inside;
        return value;
      });
    },
  };
}

/** The runtime remembers what a rule gave, so that is made to be its value together with its rows. */
function memoisedCalls(recorder: Recorder): Combinators {
  const known = new Map<Plain, Plain>();
  const withRows = (callee: Plain): Plain => {
    const reading: Plain = (r, pos, s) => {
      const open = recorder.enter(Kind.group, "", pos);
      const value = callee(r, pos, s);
      if (value === FAIL) recorder.note(r);
      const rows = recorder.leave(open);
      return value === FAIL ? FAIL : { value, rows };
    };
    if (!known.has(callee)) known.set(callee, reading);
    return known.get(callee) as Plain;
  };
  const replaying =
    (call: Plain): Plain =>
    (r, pos, s) => {
      const result = call(r, pos, s) as { value: unknown; rows: Row } | typeof FAIL;
      if (result === FAIL) return FAIL;
      recorder.append(result.rows);
      return result.value;
    };
  return {
    deeper: (callee, once) =>
      once ? replaying(rt.deeper(withRows(callee), true)) : rt.deeper(callee, false),
    shared: (callee) => replaying(rt.shared(withRows(callee))),
  };
}
