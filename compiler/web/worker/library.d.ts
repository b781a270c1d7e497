/** Made by scripts/bundle-playground.js. */
declare module "fmtc:library" {
  /** The shipped formats and the examples, by path. */
  export const grammars: Record<string, string>;
  /** Their externs and the runtime, by the path without its ending, and by the specifier of the package. */
  export const modules: Record<string, Record<string, unknown>>;
}
