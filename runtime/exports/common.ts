// What generated modules use for values and bijections.
export { fromByteList, fromPadded, rotateLeft, toByteList, toPadded, xorWith } from "../bijections/bytes.ts";
export { fromEncoding, toEncoding } from "../bijections/code-pages.ts";
export * from "../bijections/collections.ts";
export * from "../bijections/columns.ts";
export * from "../bijections/encodings.ts";
export {
  cellPath,
  checkHeader,
  fitHeader,
  fromRow,
  headerMatch,
  placesOf,
  type TableKey,
  toRow,
} from "../bijections/headers.ts";
export * from "../bijections/numerals.ts";
export * from "../bijections/packed.ts";
export * from "../bijections/padded-text.ts";
export * from "../bijections/rejection.ts";
export * from "../checksums.ts";
export * from "../equal.ts";
export type { Path } from "../errors.ts";
export * from "../functions.ts";
export * from "../options.ts";
export * from "../values.ts";
export * from "../version.ts";
