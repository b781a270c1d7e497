export * from "./extern.ts";
export * from "./focus.ts";
export * from "./primitives.ts";
export * from "./repeat.ts";
export * from "./structure.ts";
export { type Plain, plainParser, type Scope } from "./trace.ts";
export * from "./unique.ts";
export * from "./via.ts";
export * from "./windows.ts";
