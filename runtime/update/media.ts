export * from "../describe/media.ts";
