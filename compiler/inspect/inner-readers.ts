import * as rt from "../../runtime/legacy/index.ts";
import { compute } from "../../runtime/plain/trace.ts";
import { FAIL, type Reader } from "../../runtime/read/reader.ts";
import type { Moment, Recorder } from "./recorder.ts";
import { isDerived, Kind } from "./rows.ts";
import { bitSpace, findData, findElements, type Space, unplacedSpace } from "./spaces.ts";
import { kindOf, NO_ROW } from "./tape.ts";

/** These read with other positions and a trace of their own, and report its failure as theirs. */
export function innerReaders(recorder: Recorder): Partial<typeof rt> {
  return {
    bitFields: (body) => (r, pos, s) => {
      const { space } = recorder;
      let moment: Moment | undefined;
      const value = rt.bitFields((...args) => {
        recorder.space = bitSpace(space);
        const fields = body(...args);
        if (fields === FAIL) moment = recorder.furthest(r);
        recorder.space = space;
        return fields;
      })(r, pos, s);
      if (moment) recorder.note(r, moment);
      return value;
    },
    viaCodec: (body, carrier, inner) =>
      recorder.row(Kind.group, "", (r, pos, s) => {
        const { space } = recorder;
        let opened: Reader | undefined;
        const value = rt.viaCodec(body, carrier, (reader, start, scope) => {
          opened = reader;
          recorder.space = enterData(recorder, pos, r.pos, reader.input, carrier === rt.value);
          return inner(reader, start, scope);
        })(r, pos, s);
        const moment = value === FAIL && opened ? recorder.furthest(opened) : undefined;
        recorder.space = space;
        if (moment) recorder.note(r, moment);
        return value;
      }),
    element(label, fits, key) {
      const element = rt.element(label, fits, key);
      return (r, pos, s) => {
        if (key !== undefined) recorder.space.noteKey?.(pos, compute(key, s));
        return element(r, pos, s);
      };
    },
  };
}

/** Finds `data`, just read from `from` to `to`, in the file. If it is there, its new rows replace the old. */
function enterData(recorder: Recorder, from: number, to: number, data: unknown, isOneValue: boolean): Space {
  const { tape, space, file, last } = recorder;
  const source = space.place(from, to);
  const inside = last !== NO_ROW ? last : to === from + 1 ? (space.rowAt?.(from)?.inside ?? NO_ROW) : NO_ROW;
  const elements = data as unknown[];
  const found =
    typeof data === "string" || data instanceof Uint8Array
      ? findData(file, source, data)
      : findElements(
          source,
          elements,
          isOneValue ? [{ ...source, name: 0, value: elements[0], inside }] : tape.rowsUpTo(inside),
        );
  if (!found) return unplacedSpace(source);
  recorder.last = tape.link(
    tape.rowsUpTo(last).filter((row) => isDerived(kindOf(row)) || kindOf(row) === Kind.unit),
  );
  return found;
}
