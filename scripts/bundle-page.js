import { build } from "esbuild";

/** The script, style and markup that `fmtc inspect --html` puts into each page. */
export async function bundlePage() {
  await build({
    entryPoints: ["main.ts", "style.css", "body.html"].map((name) => `compiler/inspect/page/${name}`),
    outdir: "dist/compiler/inspect/page",
    bundle: true,
    format: "esm",
    target: "es2022",
    loader: { ".html": "copy" },
  });
}
