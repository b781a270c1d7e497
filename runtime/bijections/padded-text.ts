import { pointsBetween } from "../read/text.ts";
import { type Refused, reject } from "./rejection.ts";

export function fromSpacePadded(text: unknown, isAfter: boolean): string | Refused {
  if (typeof text !== "string") return reject("is not a string");
  let [start, end] = [0, text.length];
  if (isAfter) while (end > 0 && text[end - 1] === " ") end--;
  else while (text[start] === " ") start++;
  return text.slice(start, end);
}

/** `width` counts code points. */
export function toSpacePadded(text: unknown, isAfter: boolean, width: number): string | Refused {
  if (typeof text !== "string") return reject("is not a string");
  if (text.at(isAfter ? -1 : 0) === " ")
    return reject(`${isAfter ? "ends" : "starts"} with a space, which would be taken for padding`);
  const missing = width - pointsBetween(text, 0, text.length);
  if (!(missing >= 0)) return reject(`does not fit a width of ${width}`);
  return isAfter ? text + " ".repeat(missing) : " ".repeat(missing) + text;
}
