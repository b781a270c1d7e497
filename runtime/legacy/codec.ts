import { codec as current } from "../codec.ts";

/** Version 1 outlines do not tell which part of a value each item gives. */
export const codec: typeof current = (parser, format, updater) => ({
  ...current(parser, format, updater),
  locate() {
    throw new Error("locate needs a module from a later fmtc: generate this one again");
  },
});
