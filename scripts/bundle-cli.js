import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { isInside, relativeSpecifier } from "../dist/compiler/node/files.js";

const folder = "dist/bin";

const staysInPlace = {
  name: "stays-in-place",
  setup(bundler) {
    // Externs import the runtime too, and there must be only one ParseError.
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const file = join(resolveDir, path);
      if (!isInside(resolve("dist/runtime"), file)) return undefined;
      return { path: relativeSpecifier(folder, file), external: true };
    });
    // A module that looks for files beside itself still finds them.
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const original = `new URL(${JSON.stringify(relativeSpecifier(folder, path))}, import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", original) };
    });
  },
};

/** Joins the command line's modules into a few files. Loading them one by one is a third of `fmtc check`. */
export async function bundleCli() {
  await build({
    entryPoints: { fmtc: "dist/compiler/cli/bin.js" },
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins: [staysInPlace],
  });
  return join(folder, "fmtc.js");
}
