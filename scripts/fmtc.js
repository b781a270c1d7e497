// The command line as the sources have it now, with no build: `node scripts/fmtc.js test point.fmt`.
import { transpile } from "./cache.js";

transpile();
await import("../.cache/compiler/cli/bin.js");
