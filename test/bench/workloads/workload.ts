/** `["best peer", 1.5]`: fmtc is to be 1.5 times as fast as the best peer, or as the contender named. */
export type Goal = [against: string, ratio: number];

export interface Workload {
  input: string | Uint8Array | (string | Uint8Array)[];
  value: unknown;
  /** `input` and `value` are lists, and each item gets a call of its own. */
  isMessages?: true;
  /** By name. `fmtc` is one; `hand-written`, `native` and `memory copy` are no peers. */
  parse: Record<string, (input) => unknown>;
  format: Record<string, (value) => string | Uint8Array>;
  goals: { parse: Goal[]; format: Goal[] };
  /** The peer that a quick run, and the table of growth, set against fmtc. */
  rival: { parse?: string; format?: string };
  /** Brings the value into the shape that a peer writes. That is not timed. */
  prepare?: Record<string, (value) => unknown>;
  /** Brings a peer's own shape of value into ours, for the comparison only. */
  normalize?: Record<string, (value) => unknown>;
}
