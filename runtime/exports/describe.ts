// What generated modules use for `update` and streams.
export * from "../codec.ts";
export * from "../describe/any-order.ts";
export * from "../describe/bijections.ts";
export * from "../describe/blocks.ts";
export * from "../describe/leaves.ts";
export * from "../describe/numbers.ts";
export type { Outline } from "../describe/outline.ts";
export { given, item } from "../describe/parts.ts";
export { bind } from "../describe/patterns.ts";
export * from "../describe/spaces.ts";
export * from "../describe/structures.ts";
export type { Resumption } from "../stream/frame.ts";
export { withStreams } from "../stream/index.ts";
export { ENDED, type ListSlot } from "../stream/rule.ts";
export type { ByteStreams, TextStreams } from "../stream/types.ts";
export { writeChain as chainUpdater } from "../update/chain.ts";
export { textLayout } from "../update/layout.ts";
export { brokenLines } from "../update/lines.ts";
