import * as TsMorph from "ts-morph";

/** Bundlers for browsers take this file in place of `ts-morph.ts`. */
export const loadTsMorph = (): typeof TsMorph => TsMorph;
