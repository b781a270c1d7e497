import { Command, CommanderError } from "commander";
import { ownManifest } from "../node/installation.ts";
import { codeOf, systemProblem } from "../node/problem.ts";
import { reportFailure } from "./report.ts";
import { examples, UsageProblem } from "./usage.ts";

/** A command's file holds its options and help, and imports what it runs only when it runs. */
const commands: Record<string, () => Promise<{ define(command: Command): void }>> = {
  init: () => import("./commands/init.ts"),
  build: () => import("./commands/build.ts"),
  check: () => import("./commands/check.ts"),
  test: () => import("./commands/test.ts"),
  tidy: () => import("./commands/tidy.ts"),
  parse: () => import("./commands/parse.ts"),
  format: () => import("./commands/format.ts"),
  sample: () => import("./commands/sample.ts"),
  inspect: () => import("./commands/inspect.ts"),
  import: () => import("./commands/import.ts"),
  play: () => import("./commands/play.ts"),
  lsp: () => import("./commands/lsp.ts"),
};

const FMT_ADVICE =
  "there is no command `fmt`: `fmtc tidy` lays out grammars, and `fmtc format` writes a value";

export async function run(argv: readonly string[]): Promise<void> {
  process.stdout.on("error", (error) => {
    // A closed pipe means that the reader has all it wants.
    if (codeOf(error) !== "EPIPE") reportFailure(systemProblem("cannot write the output", error));
    process.exit();
  });
  const { version, description } = ownManifest();
  const program = new Command("fmtc")
    .description(`${description}.`)
    .version(version)
    .exitOverride()
    .showHelpAfterError("(add --help for usage and examples)")
    .addHelpText(
      "after",
      examples({
        "fmtc init": "set this project up, with a first grammar",
        "fmtc build": "compile every .fmt file below this folder",
        "fmtc test point.fmt": "run a grammar's test lines",
        "fmtc parse toml Cargo.toml": "print a file as JSON",
        "fmtc format point.fmt point.json": "and turn JSON back",
      }),
    );
  const all = Object.entries(commands);
  const asked = all.filter(([name]) => name === argv[2]);
  try {
    if (argv[2] === "fmt") throw new UsageProblem(FMT_ADVICE);
    for (const [name, load] of asked.length > 0 ? asked : all) (await load()).define(program.command(name));
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else reportFailure(error);
  }
}
