export * from "../describe/spans.ts";
