export * from "../describe/outline.ts";
