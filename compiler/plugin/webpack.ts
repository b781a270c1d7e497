import type { WebpackPluginInstance } from "webpack";
import type { PluginOptions } from "./options.ts";
import { webpackPlugin } from "./webpack-plugin.ts";

/** Lets webpack import `.fmt` files. */
export default function fmtc(options?: PluginOptions): WebpackPluginInstance {
  return webpackPlugin(options);
}
