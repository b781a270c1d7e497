export * from "../describe/trace.ts";
