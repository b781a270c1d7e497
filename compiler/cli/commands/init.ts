import type { Command } from "commander";
import { examples } from "../usage.ts";

export function define(command: Command): void {
  command
    .description("write a first grammar, and add the scripts and settings that this project needs")
    .option("--dry-run", "say what would change, and change nothing")
    .addHelpText("after", examples({ "fmtc init": "in the folder that has package.json" }))
    .action(async ({ dryRun = false }: { dryRun?: boolean }) => {
      await (await import("../init/init.ts")).init(dryRun);
    });
}
