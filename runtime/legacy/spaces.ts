// What version 1 modules use for sizes and offsets.
export * from "./targets.ts";
