// What version 1 modules use for reading.
import { type Carrier, bytes as lazyBytes } from "../carriers.ts";
import { viewOf } from "../read/bytes.ts";
import { type Reader, revisit } from "../read/reader.ts";

export * from "../carriers.ts";
export * from "../numbers.ts";
export * from "../read/parse.ts";
export * from "../read/reader.ts";
export * from "../read/text.ts";
export * from "../strings.ts";
export { utf8Only } from "../utf8-text.ts";
export * from "./syntax.ts";

/** These modules expect a reader of bytes to come with its view. */
export const bytes: Carrier<Uint8Array> = {
  ...lazyBytes,
  openAsItIs: () => undefined,
  open(data, budget) {
    const r = lazyBytes.open(data, budget);
    if (r) viewOf(r as Reader<Uint8Array>);
    return r;
  },
};

/** Accounts for a target of `at` that did not match, by as much as was read of it. */
export function missTarget(r: Reader, start: number, pos: number): void {
  const { reached } = r;
  revisit(r, start, Math.max(start, pos, r.far));
  r.reached = reached;
}
