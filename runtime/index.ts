export type { Extern, ExternCall } from "./bijections/rejection.ts";
export type { Codec, SafeParseResult } from "./codec.ts";
export type { Location } from "./describe/locate.ts";
export { FormatError, ParseError, type Path } from "./errors.ts";
export * from "./identity.ts";
export { type FormatOptions, LimitError, type ParseOptions } from "./options.ts";
export type { ChunkStream, FormatStreamOptions, ItemStream, ParseStreamOptions } from "./stream/types.ts";
export { matchItems, withOrigins } from "./update/matching.ts";
export type { UpdateOptions } from "./update/options.ts";
