// One line on standard error, if that is a terminal, which is drawn again in place.
import { printable } from "../diagnostics/terminal.ts";

const INTERVAL_MS = 200;
let drawnAt: number | undefined;

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

export function isStatusDue(): boolean {
  return process.stderr.isTTY && Date.now() - (drawnAt ?? 0) >= INTERVAL_MS;
}

export function showStatus(text: string): void {
  const { stderr } = process;
  if (!stderr.isTTY) return;
  if (drawnAt === undefined) process.once("exit", clearStatus);
  stderr.write(`\r${printable(text).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  drawnAt = Date.now();
}

export function clearStatus(): void {
  if (drawnAt === undefined) return;
  process.off("exit", clearStatus);
  process.stderr.write("\r\x1b[K");
  drawnAt = undefined;
}
