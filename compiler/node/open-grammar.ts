import type { Entry, Grammar } from "../core/grammar.ts";
import { frontEnd } from "../front-end.ts";
import { isFile, readBytes, statOf } from "./files.ts";
import { nodeHost } from "./host.ts";
import { shippedFormats, shippedGrammar } from "./installation.ts";
import { Problem, UsageProblem } from "./problem.ts";

export function checkFile(file: string): ReturnType<typeof frontEnd> {
  return frontEnd(readBytes(file), { file, host: nodeHost });
}

/** The file behind a name: a path, a shipped format, or a grammar of a package. */
export function grammarFile(name: string): string {
  const found = shippedGrammar(name) ?? (statOf(name) ? name : nodeHost.resolvePackage(name, "./-"));
  if (found !== undefined || name.endsWith(".fmt")) return found ?? name;
  if (isFile(`${name}.fmt`)) return `${name}.fmt`;
  throw new UsageProblem(`"${name}" is neither a grammar file nor one of: ${shippedFormats().join(", ")}`);
}

export function chooseEntry(
  { entries }: Grammar,
  name: string,
  rule: string | undefined,
  offer = "--rule takes",
): Entry {
  const entry = entries.find((each) => (rule === undefined ? each.exported : each.name === rule));
  if (entry) return entry;
  const exported = entries.filter((each) => each.exported);
  const choices = (exported.length > 0 ? exported : entries).map((each) => each.name).join(", ");
  const advice = choices && `; ${offer} one of: ${choices}`;
  if (rule === undefined) throw new Problem(`${name} exports no rule that can run alone${advice}`);
  throw new UsageProblem(`${name} has no rule "${rule}" that can run alone${advice}`);
}
