import type { Carrier } from "../carriers.ts";
import { show } from "../errors.ts";
import type { Reader } from "./reader.ts";

const hex = (byte: number): string => byte.toString(16).padStart(2, "0").toUpperCase();

/** As much of the input as the literal `label` is long, spelled as that is, if their first units match. */
function beside(label: string, input: string | Uint8Array, offset: number): string | undefined {
  const isHex = label.startsWith('x"');
  const length = isHex ? (label.length - 2) / 3 : label.replace(/\\./g, "_").length - 2;
  if (length < 2 || !(isHex || label.startsWith('"'))) return undefined;
  const spell = (count: number): string => {
    const part = input.slice(offset, offset + count);
    if (typeof part === "string") return show(part);
    return isHex
      ? `x"${Array.from(part, hex).join(" ")}"`
      : show(String.fromCharCode(...part.subarray(0, 64)));
  };
  return label.startsWith(spell(1).slice(0, -1)) ? spell(length) : undefined;
}

/** `carrier` for a grammar with longer literals, of which the first unit alone would not show what is wrong. */
export function showingLiterals<Data>(carrier: Carrier<Data>): Carrier<Data> {
  return {
    ...carrier,
    locate(r: Reader<never>, offset, expected, end = 0) {
      const located = (carrier.locate as NonNullable<Carrier["locate"]>)(r, offset, expected, end);
      const shown =
        end > offset ? [] : (expected ?? []).flatMap((label) => beside(label, r.input, offset) ?? []);
      return { ...located, found: shown.sort((a, b) => b.length - a.length)[0] ?? located.found };
    },
  };
}
