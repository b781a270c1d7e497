import { pathToFileURL } from "node:url";
import type { GrammarModule, Message } from "./grammar-module.ts";

export function renderAll(messages: readonly Message[]): string {
  return messages.map(({ rendered }) => rendered).join("\n\n");
}

/** A stack trace would lead into fmtc, and the fault is in the grammar. */
export function grammarError(message: string): Error {
  const error = Object.assign(new Error(message), { name: "GrammarError", stack: "" });
  // That is how a loader asks webpack and Rspack for the message alone.
  return Object.defineProperty(error, "hideStack", { value: true, writable: true });
}

/** In the shape that Rollup, Rolldown and Vite display. Its place is that of the first message. */
export function rollupError(messages: readonly Message[]): Error {
  const { file, line, column, message, code } = (messages[0] as Message).diagnostic;
  const more = messages.length > 1 ? ` (and ${messages.length - 1} more)` : "";
  return Object.assign(grammarError(message + more), {
    id: file,
    loc: { file, line, column: column - 1 },
    frame: renderAll(messages),
    pluginCode: code,
  });
}

export function withInlineSourceMap({ code = "", sourceMap }: GrammarModule): string {
  if (sourceMap === undefined) return code;
  // Here they are read as URLs, in which a folder named `C#` would end the path.
  const sources = sourceMap.sources.map((file) => pathToFileURL(file).href);
  const data = Buffer.from(JSON.stringify({ ...sourceMap, sources })).toString("base64");
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${data}\n`;
}
