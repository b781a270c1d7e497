import { codec as current } from "../codec.ts";
import { writeChain } from "../update/chain.ts";
import { derivedUpdater } from "../update/derived.ts";
import { textLayout } from "../update/layout.ts";
import { spaceUpdater } from "../update/spaces.ts";

/** Version 1 outlines do not tell which part of a value each item gives. */
export const codec: typeof current = (parser, format, updater) => ({
  ...current(parser, format, {
    ...updater,
    derived: derivedUpdater,
    layout: textLayout,
    chains: writeChain,
    spaces: spaceUpdater,
  }),
  locate() {
    throw new Error("locate needs a module from a later fmtc: generate this one again");
  },
});
