import { ParseError } from "../errors.ts";
import { type Place, placeIn } from "./place.ts";
import type { Data } from "./rule.ts";

/** A stretch of the stream, with the place of its start. */
export interface Stretch {
  readonly data: Data;
  readonly place: Place;
}

type Surroundings = { readonly data: Data; readonly pos: number };

const surroundings = /* @__PURE__ */ new WeakMap<ParseError, Surroundings>();

/** The input around an error, for an excerpt: a stream cannot be read again. */
export const surroundingsOf = (error: ParseError): Surroundings | undefined => surroundings.get(error);

export function errorIn({ data, place }: Stretch, pos: number, reason: string, more?: object): ParseError {
  const { offset, line, column: counted } = placeIn(data, pos, place);
  const column = Math.max(counted, 1);
  const error =
    typeof data === "string"
      ? new ParseError(`line ${line}, column ${column}: ${reason}`, { offset, line, column, ...more })
      : new ParseError(`offset ${offset}: ${reason}`, { offset, ...more });
  surroundings.set(error, { data, pos });
  return error;
}
