// What generated modules use for sizes and offsets.
export * from "../write/targets.ts";
