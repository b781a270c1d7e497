import { styleText } from "node:util";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { renderDiagnostic } from "../diagnostics/render.ts";
import { printable } from "../diagnostics/terminal.ts";
import { messageOf, Problem, UsageProblem } from "../node/problem.ts";
import { clearStatus } from "./status.ts";

export { printable };

export function wantsColor(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return stream.isTTY === true && !NO_COLOR && TERM !== "dumb";
}

export function paint(stream: NodeJS.WriteStream, color: "red" | "green", text: string): string {
  return wantsColor(stream) ? styleText(color, text, { validateStream: false }) : text;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Prints an error and sets the exit code. The command may go on. */
export function reportFailure(error: unknown): void {
  clearStatus();
  const detail = error instanceof Problem && error.detail ? `\n${error.detail}` : "";
  const text = process.env.FMTC_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error);
  console.error(`${paint(process.stderr, "red", "error")}: ${printable(text + detail)}`);
  process.exitCode = error instanceof UsageProblem ? 2 : 1;
}

interface Diagnosed {
  readonly diagnostics: readonly Diagnostic[];
  readonly sources: ReadonlyMap<string, string>;
}

/** Collects the diagnostics of a run. One in a grammar that several others import counts once. */
export class DiagnosticLog {
  readonly #seen = new Map<string, Diagnostic>();
  readonly #prints: boolean;

  constructor({ prints } = { prints: true }) {
    this.#prints = prints;
  }

  add({ diagnostics, sources }: Diagnosed): void {
    for (const diagnostic of diagnostics) {
      const { file, line, column, code, message, severity } = diagnostic;
      const key = JSON.stringify([file, line, column, code, message]);
      if (this.#seen.has(key)) continue;
      this.#seen.set(key, diagnostic);
      if (severity === "error") process.exitCode = 1;
      if (!this.#prints) continue;
      // Under FMTC_DEBUG, a stack follows the message.
      const [first = "", ...stack] = process.env.FMTC_DEBUG ? message.split("\n") : [message];
      const text = renderDiagnostic({ ...diagnostic, message: first }, sources, {
        color: wantsColor(process.stderr),
      });
      console.error(`${[text.trimEnd(), ...stack.map(printable)].join("\n")}\n`);
    }
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#seen.values()];
  }
}
