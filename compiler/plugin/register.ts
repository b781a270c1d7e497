// `node --import fmtc/register app.js` lets plain Node import and require `.fmt` files.
import module from "node:module";
import { pathToFileURL } from "node:url";
import { ownModule } from "../node/installation.ts";

const require = module.createRequire(import.meta.url);
const hooks = ownModule("compiler/plugin/node-hooks");

/** Hooks without a thread of their own exist from Node 22.15, but at first they crashed beside the older kind. */
function mixesHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split(".").map(Number);
  const first: Record<number, number> = { 22: 22_003, 24: 11_001, 25: 1_000 };
  return major > 25 || minor * 1000 + patch >= (first[major] ?? Number.POSITIVE_INFINITY);
}

// Later versions warn of the older kind.
if (mixesHooks())
  (module as unknown as { registerHooks(hooks: unknown): void }).registerHooks(require(hooks));
else module.register(pathToFileURL(hooks));

require.extensions[".fmt"] = (target, file) => require(hooks).requireGrammar(target, file);
