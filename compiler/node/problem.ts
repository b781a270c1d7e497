import { getSystemErrorMap } from "node:util";

/** Something that the user can put right. It is shown as a message, without a stack trace. */
export class Problem extends Error {
  /** Further lines, such as an excerpt of the input. */
  readonly detail: string | undefined;

  constructor(message: string, detail?: string) {
    super(message);
    this.detail = detail;
  }
}

/** A wrong command line, which exits with 2. */
export class UsageProblem extends Problem {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null | undefined)?.code;
}

/** `cannot read a.csv: no such file or directory`, without the names of system calls. */
export function systemProblem(action: string, error: unknown): Problem {
  if (codeOf(error) === "EISDIR") return new Problem(`${action}: it is a folder`);
  const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return new Problem(`${action}: ${known?.[1] ?? messageOf(error)}`);
}
