// What generated modules import. It is no API for people, but modules that were generated earlier
// rely on it: add to it, raise RUNTIME_VERSION when you do, and never change what is here.
export * from "./exports/common.ts";
export * from "./exports/describe.ts";
export * from "./exports/read.ts";
export * from "./exports/spaces.ts";
export * from "./exports/write.ts";
export * from "./identity.ts";
