// What generated modules use for writing.
export * from "../chains.ts";
export * from "../write/chains.ts";
export * from "../write/checks.ts";
export * from "../write/format.ts";
export * from "../write/layout.ts";
export * from "../write/numbers.ts";
export * from "../write/recursion.ts";
export * from "../write/refusal.ts";
export { writeCells } from "../write/rows.ts";
export * from "../write/search.ts";
export * from "../write/shapes.ts";
export * from "../write/text.ts";
export * from "../write/values.ts";
export * from "../write/writer.ts";
