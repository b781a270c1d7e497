// What generated modules use for reading.
export * from "../carriers.ts";
export * from "../numbers.ts";
export * from "../read/parse.ts";
export * from "../read/reader.ts";
export * from "../read/syntax.ts";
export * from "../read/text.ts";
export * from "../strings.ts";
export { utf8Only } from "../utf8-text.ts";
