import { dirname, relative } from "node:path";
import type { Loader, PartialMessage, Plugin } from "esbuild";
import { readBytes } from "../node/files.ts";
import type { Message } from "./grammar-module.ts";
import { Grammars } from "./grammars.ts";
import { withInlineSourceMap } from "./messages.ts";
import type { PluginOptions } from "./options.ts";

const AS_FILE: Record<string, Loader> = { "?raw": "text", "?url": "file" };

/** Lets esbuild import `.fmt` files. */
export default function fmtc(options?: PluginOptions): Plugin {
  const grammars = new Grammars(options);
  return {
    name: "fmtc",
    setup(build) {
      const folder = build.initialOptions.absWorkingDir ?? process.cwd();
      const convert = (message: Message): PartialMessage => esbuildMessage(message, folder);
      build.onEnd(() => grammars.removeOrphans());
      build.onLoad({ filter: /\.fmt$/, namespace: "file" }, async ({ path, suffix, with: attributes }) => {
        const loader = AS_FILE[suffix];
        if (attributes?.type) return undefined;
        if (loader) return { contents: readBytes(path), loader };
        const module = await grammars.compile(path);
        const problems = module.declarationProblem ? [{ text: module.declarationProblem }] : [];
        return {
          contents: withInlineSourceMap(module),
          loader: "js",
          resolveDir: dirname(path),
          errors: module.errors.map(convert),
          warnings: [...module.warnings.map(convert), ...problems],
          watchFiles: [...module.files],
        };
      });
    },
  };
}

/** esbuild counts columns in bytes, from 0. */
function esbuildMessage({ diagnostic, lineText }: Message, folder: string): PartialMessage {
  const { file, line, column, labels, code, message, hint } = diagnostic;
  const end = labels[0]?.endLine === line ? labels[0].endColumn - 1 : lineText.length;
  return {
    id: code,
    text: message,
    location: {
      file: relative(folder, file),
      line,
      column: Buffer.byteLength(lineText.slice(0, column - 1)),
      length: Buffer.byteLength(lineText.slice(column - 1, end)),
      lineText,
    },
    notes: hint ? [{ text: hint }] : [],
  };
}
