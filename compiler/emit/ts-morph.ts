import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";

/** ts-morph takes half a second to load, so it is loaded only when a module is printed. */
export const loadTsMorph = (): typeof TsMorph => createRequire(import.meta.url)("ts-morph");
