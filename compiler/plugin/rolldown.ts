import type { Plugin } from "rolldown";
import { Grammars } from "./grammars.ts";
import type { PluginOptions } from "./options.ts";
import { rollupHooks } from "./rollup-hooks.ts";

/** Lets Rolldown import `.fmt` files. */
export default function fmtc(options?: PluginOptions): Plugin {
  return rollupHooks(new Grammars(options));
}
