// What version 1 modules use for sizes and offsets.
export * from "../write/targets.ts";
