// What generated modules use for reading.
export * from "../carriers.ts";
export * from "../numbers.ts";
export * from "../read/bytes.ts";
export * from "../read/failures.ts";
export { scanTo, scanToChar, stopsOf } from "../read/finder.ts";
export { straightParser } from "../read/first-fault.ts";
export * from "../read/inner.ts";
export * from "../read/literals.ts";
export * from "../read/parse.ts";
export * from "../read/reader.ts";
export { descend } from "../read/recursion.ts";
export * from "../read/text.ts";
export type { Trace } from "../read/trace.ts";
export * from "../read/windows.ts";
export * from "../strings.ts";
export { utf8Only } from "../utf8-text.ts";
