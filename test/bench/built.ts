import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { QUICK } from "./measure.ts";

// Benchmarks run what users run: the built package, and modules that its command line generates.
// A quick run takes the sources in their place, so that it needs no build.
export const inRepository = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const FMTC = inRepository(QUICK ? "scripts/fmtc.js" : "dist/bin/fmtc.js");

/** Writes a file where it can import `fmtc`, and gives its path. */
export function saved(name: string, source: string) {
  mkdirSync(inRepository(".bench"), { recursive: true });
  writeFileSync(inRepository(`.bench/${name}`), source);
  return inRepository(`.bench/${name}`);
}

/** The module is left in .bench/, to be read and profiled. */
export function compiled(grammar: string) {
  execFileSync(process.execPath, [FMTC, "build", "--js", grammar, "--out-dir", inRepository(".bench")]);
  return inRepository(`.bench/${grammar.split(/[\\/]/).at(-1)}.js`);
}

function loaded(grammar: string) {
  const module = compiled(grammar);
  if (!QUICK) return import(module);
  const outfile = module.replace(/js$/, "bundle.js");
  const paths = {
    "fmtc/runtime": [inRepository("runtime/index.ts")],
    "fmtc/runtime/*": [inRepository("runtime/*.ts")],
    "fmtc/formats/externs/*": [inRepository("grammars/formats/*.ts")],
  };
  const tsconfigRaw = { compilerOptions: { paths } };
  buildSync({
    entryPoints: [module],
    outfile,
    bundle: true,
    format: "esm",
    platform: "neutral",
    external: ["fflate"],
    tsconfigRaw,
  });
  return import(outfile);
}

export const shipped = (name: string) =>
  QUICK
    ? loaded(inRepository(`grammars/formats/${name}.fmt`))
    : import(inRepository(`dist/grammars/formats/${name}.fmt.js`));

export const built = (name: string, source: string) => loaded(saved(`${name}.fmt`, source));
