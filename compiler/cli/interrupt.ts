import { setImmediate as nextTurn } from "node:timers/promises";
import { AtomicFile } from "../node/atomic-file.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
let isGuarding = false;

function stopGuarding(): void {
  for (const signal of SIGNALS) process.off(signal, abandon);
  isGuarding = false;
}

function abandon(signal: NodeJS.Signals): void {
  for (const draft of AtomicFile.open) draft.discard();
  stopGuarding();
  process.kill(process.pid, signal);
}

/**
 * Call this before opening a draft, so that an interruption removes it. A listener runs only between turns of
 * the event loop, so it must not stay: Ctrl-C would no longer stop a long parse.
 */
export function guardDrafts(): void {
  if (!isGuarding) for (const signal of SIGNALS) process.on(signal, abandon);
  isGuarding = true;
}

/** Ends the process if it was interrupted meanwhile. */
export async function heedInterruption(): Promise<void> {
  if (!isGuarding) return;
  // Signals are polled between any two such turns.
  await nextTurn();
  await nextTurn();
  if (AtomicFile.open.size === 0) stopGuarding();
}
