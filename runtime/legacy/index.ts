// `fmtc/runtime/internal`, which version 1 modules import. Nothing outside this folder reaches into it.

export * from "../identity.ts";
export * from "./common.ts";
export * from "./describe.ts";
export * from "./read.ts";
export * from "./spaces.ts";
export * from "./write.ts";
