/** Raised when generated code needs something new. Code for an earlier version keeps running. */
export const RUNTIME_VERSION = 2;

export function requireVersion(needed: number): void {
  if (needed > RUNTIME_VERSION) {
    throw new Error(`the fmtc runtime is too old: this code needs version ${needed}`);
  }
}
