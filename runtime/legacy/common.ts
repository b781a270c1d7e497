// What version 1 modules use for values and bijections.
export * from "../bijections/collections.ts";
export * from "../bijections/encodings.ts";
export * from "../bijections/numerals.ts";
export * from "../bijections/packed.ts";
export * from "../bijections/padded-text.ts";
export * from "../bijections/rejection.ts";
export { adler32, crc32 } from "../checksums.ts";
export * from "../equal.ts";
export type { Path } from "../errors.ts";
export * from "../functions.ts";
export * from "../options.ts";
export * from "../values.ts";
export * from "../version.ts";
