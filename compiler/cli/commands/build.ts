import { type Command, InvalidArgumentError, Option } from "commander";
import type { BuildOptions } from "../builder.ts";
import { forEachGrammar } from "../grammar-files.ts";
import { heedInterruption } from "../interrupt.ts";
import { examples, pathsArgument, UsageProblem } from "../usage.ts";

const FEATURES = ["update", "streams"];

function features(list: string, earlier: string[] = []): string[] {
  const names = list.split(",").map((name) => name.trim());
  if (names.every((name) => FEATURES.includes(name))) return [...earlier, ...names];
  throw new InvalidArgumentError(`Expected ${FEATURES.join(", ")}, or both with a comma between them.`);
}

export function define(command: Command): void {
  command
    .description("compile each NAME.fmt to NAME.fmt.ts")
    .addArgument(pathsArgument())
    .option("--js", "write NAME.fmt.js and NAME.fmt.d.ts instead")
    .addOption(
      new Option(
        "--module <kind>",
        "with --js: the kind of module (default: as the nearest package.json says)",
      ).choices(["esm", "cjs"]),
    )
    .option("--without <parts>", `leave these out of the codec objects: ${FEATURES.join(",")}`, features)
    .option("--out-dir <dir>", "write there, not beside the grammars")
    .option(
      "--standalone",
      "put what it needs of the runtime beside the output, which then does not import fmtc",
    )
    .addOption(
      new Option("--dts-only", "write only NAME.d.fmt.ts, the types for a bundler plugin").conflicts([
        "js",
        "standalone",
      ]),
    )
    .addOption(new Option("--check", "write nothing; exit 1 if a generated file is stale").conflicts("watch"))
    .option("-w, --watch", "build again whenever a grammar changes")
    .addHelpText(
      "after",
      examples({
        "fmtc build": "every grammar below this folder",
        "fmtc build grammars --js --out-dir lib": "JavaScript with declarations, in lib/",
        "fmtc build --check": "in CI: are the committed files up to date?",
      }),
    )
    .action(build);
}

async function build(paths: string[], options: BuildOptions & { readonly watch?: true }): Promise<void> {
  if (options.module && !options.js)
    throw new UsageProblem("--module needs --js; for TypeScript, your tsconfig.json decides");
  const { Builder } = await import("../builder.ts");
  const builder = new Builder(paths, options);
  if (options.watch) return (await import("../watch.ts")).watchGrammars(paths, builder);
  try {
    await forEachGrammar(paths, (file) => builder.build(file));
  } finally {
    builder.finish();
    await heedInterruption();
  }
}
