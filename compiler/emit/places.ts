import type { Carrier } from "../core/nodes.ts";

/** Where an item was read: the names of its bounds, and of the input and origin that they refer to. */
export interface Place {
  readonly start: string;
  readonly end: string;
  readonly offset: string;
  readonly input: string;
  readonly carrier: Carrier;
}

export function measureInput(
  measure: string,
  carrier: Carrier,
  input: string,
  start: string,
  end: string,
  offset: string,
): string {
  if (measure === "offsetOf") return offset;
  if (measure === "sizeOf")
    return carrier === "text" ? `rt.pointsBetween(${input}, ${start}, ${end})` : `(${end} - ${start})`;
  if (carrier === "msb" || carrier === "lsb") return `${input}.subarray(${start} / 8, ${end} / 8)`;
  return `${input}.${carrier === "bytes" ? "subarray" : "slice"}(${start}, ${end})`;
}

export const inputType = (carrier: Carrier): string =>
  carrier === "text"
    ? "string"
    : carrier === "table"
      ? "rt.Fields"
      : carrier === "list" || carrier === "value"
        ? "unknown[]"
        : "rt.Bytes";
