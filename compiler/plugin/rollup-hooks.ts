import type { Grammars } from "./grammars.ts";
import { rollupError } from "./messages.ts";

/** What we use of the context, which Rollup, Rolldown and Vite each type in their own way. */
interface Context {
  addWatchFile(file: string): void;
  warn(message: string): void;
  error(error: Error): never;
}

type Loaded = { code: string; map: string | null } | null;

export interface RollupHooks {
  readonly name: string;
  buildEnd(): void;
  readonly load: {
    readonly filter: { id: RegExp };
    handler(this: Context, id: string, options?: object): Promise<Loaded>;
  };
}

const GRAMMAR = /^[^\0?]*\.fmt$/;

export function rollupHooks(grammars: Grammars): RollupHooks {
  return {
    name: "fmtc",
    buildEnd: () => grammars.removeOrphans(),
    load: {
      filter: { id: GRAMMAR },
      async handler(id, options) {
        // Older bundlers know no filters. `with { type: … }` asks for the file itself, from another plugin.
        const { attributes } = (options ?? {}) as { attributes?: { type?: string } };
        if (!GRAMMAR.test(id) || attributes?.type) return null;
        const { code, sourceMap, errors, warnings, declarationProblem, files } = await grammars.compile(id);
        for (const file of files) this.addWatchFile(file);
        for (const warning of warnings) this.warn(warning.rendered);
        if (declarationProblem) this.warn(declarationProblem);
        if (code === undefined) return this.error(rollupError(errors));
        return { code, map: sourceMap ? JSON.stringify(sourceMap) : null };
      },
    },
  };
}
