import { readFileSync } from "node:fs";
import { compile } from "../../compiler/compile.ts";
import { typeErrors } from "../support/type-check.ts";

/** `value` as TypeScript, from which tsc infers no more than it is. */
function literal(value) {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return `${value}`;
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (value instanceof Map) return "new Map()";
  if (ArrayBuffer.isView(value)) return `new ${value.constructor.name}(0)`;
  const fields = Object.entries(value).map(([key, part]) => `[${JSON.stringify(key)}]: ${literal(part)}`);
  return `{ ${fields.join(", ")} }`;
}

/** A module, and values that it has read, as its own type. A brand or an extern's object cannot be spelled. */
function moduleOf({ source, witnesses = [] }) {
  const values = /brand|extern/.test(source) ? [] : witnesses.map(literal);
  return `${compile(source).code}\nexport const witnesses: Start[] = [${values.join(", ")}];\n`;
}

/** What one run of tsc finds in the modules of `trials`, each with its grammar. */
export function typeFaults(trials) {
  const byFile = new Map(trials.map((trial) => [`seed${trial.seed}.ts`, trial]));
  const modules = Object.fromEntries([...byFile].map(([file, trial]) => [file, moduleOf(trial)]));
  const externs = readFileSync(new URL("externs.ts", import.meta.url), "utf8");
  return typeErrors({ ...modules, "externs.ts": externs }).map(
    ({ file, message, code }) => `${file}: ${message}\n  ${code?.slice(0, 300)}\n${byFile.get(file)?.source}`,
  );
}
