import type { Carrier } from "../core/nodes.ts";
import type { Type } from "../core/types.ts";
import { listOf } from "../diagnostics/wording.ts";
import { BYTES as BYTES_TYPE, STRING, UNKNOWN } from "../types/table.ts";

/** One bit for each carrier. */
export type CarrierSet = number;

/** In order of preference. */
const CARRIERS: readonly Carrier[] = ["text", "bytes", "list", "table", "value", "msb", "lsb"];

export function setOf(...carriers: Carrier[]): CarrierSet {
  return carriers.reduce((set, carrier) => set | (1 << CARRIERS.indexOf(carrier)), 0);
}

export const BYTES: CarrierSet = setOf("bytes");
export const STREAMS: CarrierSet = setOf("text", "bytes");
export const BITS: CarrierSet = setOf("msb", "lsb");
export const VALUE: CarrierSet = setOf("value");
export const ANY: CarrierSet = setOf(...CARRIERS);
/** Marks a choice between carriers, which serves only inside `item` and `key`. */
export const MIXED: CarrierSet = ANY + 1;

export function carriersIn(set: CarrierSet): Carrier[] {
  return CARRIERS.filter((carrier) => set & setOf(carrier));
}

export function preferredCarrier(set: CarrierSet): Carrier {
  return carriersIn(set)[0] ?? "text";
}

/** The carrier that `over name` gives. */
export function declaredCarrier(name: string | undefined): Carrier | undefined {
  return CARRIERS.slice(0, 4).find((carrier) => carrier === name);
}

const WORDS: Readonly<Record<Carrier, string>> = {
  text: "text",
  bytes: "bytes",
  list: "a list",
  table: "a table",
  value: "one element",
  msb: "bits",
  lsb: "bits",
};

export function describeCarriers(set: CarrierSet): string {
  return listOf([...new Set(carriersIn(set).map((carrier) => WORDS[carrier]))], "or");
}

/** What a codec over `carrier` reads, as a value. */
export function carrierType(carrier: Carrier): Type {
  if (carrier === "text") return STRING;
  if (carrier === "list") return { kind: "array", item: UNKNOWN };
  if (carrier === "table") return { kind: "dictionary", value: UNKNOWN };
  return carrier === "value" ? UNKNOWN : BYTES_TYPE;
}
