import type { Node } from "../../core/nodes.ts";

/** A check that is made at run time, because the analysis could not prove that a node reads back. */
export type Guard = {
  /** Why, for `fmtc check --explain`. */
  readonly reason: string;
  /** Of a repetition: only if it has no items, or only if it has some. */
  readonly only?: "empty" | "filled";
} /** `probe` must not match where the node starts, or where it ends. */ & (
  | { readonly kind: "absent"; readonly probe: Node; readonly at: "start" | "end" }
  /** `probe`, an earlier alternative, must not match where this one starts. */
  | { readonly kind: "unshadowed"; readonly probe: Node }
  | { readonly kind: "present"; readonly probe: Node }
  /** `probe` must match just what the node wrote. */
  | { readonly kind: "extent"; readonly probe: Node }
  /** The window must end where the node does. */
  | { readonly kind: "last" }
  /** The writer looks for that by itself, and only then is the whole output read again. */
  | { readonly kind: "watched" }
  /** The whole output is read again. */
  | { readonly kind: "whole" }
);

export type AddGuard = (node: Node, guard: Guard) => void;
