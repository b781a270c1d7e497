import { Argument, InvalidArgumentError } from "commander";

export { UsageProblem } from "../node/problem.ts";

/** The end of a help text: commands, each with what it does. */
export function examples(lines: Record<string, string>): string {
  const width = Math.max(...Object.keys(lines).map((command) => command.length));
  const rows = Object.entries(lines).map(([command, effect]) => `  ${command.padEnd(width)}  # ${effect}`);
  return `\nExamples:\n${rows.join("\n")}`;
}

export function pathsArgument(): Argument {
  return new Argument("[paths...]", "grammars, or folders to search outside node_modules").default(
    ["."],
    "this folder",
  );
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || !Number.isSafeInteger(Number(text))) {
    throw new InvalidArgumentError("Expected a whole number.");
  }
  return Number(text);
}
