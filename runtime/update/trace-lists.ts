export * from "../describe/trace-lists.ts";
