import type { RspackPluginInstance } from "@rspack/core";
import type { PluginOptions } from "./options.ts";
import { webpackPlugin } from "./webpack-plugin.ts";

/** Lets Rspack import `.fmt` files. */
export default function fmtc(options?: PluginOptions): RspackPluginInstance {
  return webpackPlugin(options);
}
