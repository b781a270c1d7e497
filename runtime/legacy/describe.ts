// What version 1 modules use for `update` and streams.
export type { Codec, SafeParseResult } from "../codec.ts";
export type { Outline } from "../describe/outline.ts";
export type { ListSlot } from "../stream/rule.ts";
export type { ByteStreams, TextStreams } from "../stream/types.ts";
export { codec } from "./codec.ts";
export * from "./plain/extern.ts";
export * from "./plain/focus.ts";
export * from "./plain/primitives.ts";
export * from "./plain/repeat.ts";
export * from "./plain/structure.ts";
export { type Plain, plainParser, type Scope } from "./plain/trace.ts";
export * from "./plain/unique.ts";
export * from "./plain/via.ts";
export * from "./plain/windows.ts";
export { streamedBlock, streamedList } from "./stream-head.ts";
export { withStreams } from "./streams.ts";
