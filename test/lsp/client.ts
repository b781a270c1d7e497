// An editor's side of the protocol, talking to the installed `fmtc lsp` over its standard streams.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { createProject } from "../support/project.ts";

const ableClient = {
  hover: { contentFormat: ["markdown"] },
  completion: { completionItem: { documentationFormat: ["markdown"] } },
  documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1] } },
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } },
  rename: { prepareSupport: true },
};

export async function startEditor(
  files = {},
  flags = ["--stdio"],
  capabilities = { textDocument: ableClient },
) {
  const project = createProject(files);
  const server = spawn(process.execPath, [project.bin, "lsp", ...flags], { cwd: project.folder });
  const exited = once(server, "exit");
  const connection = createProtocolConnection(server.stdout, server.stdin);
  onTestFinished(async () => {
    connection.dispose();
    server.stdin.end();
    await exited;
  });
  const published = new Map();
  connection.onNotification("textDocument/publishDiagnostics", (each) => published.set(each.uri, each));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: pathToFileURL(project.folder).href,
    capabilities,
  });
  await connection.sendNotification("initialized", {});

  const uriOf = (name) => (name.startsWith("untitled:") ? name : pathToFileURL(project.path(name)).href);
  const buffers = new Map();
  let version = 0;
  return {
    project,
    connection,
    exited,
    uriOf,
    /** Opens a buffer, or replaces its text. */
    type(name, text) {
      const textDocument = { uri: uriOf(name), version: ++version };
      const isOpen = buffers.has(name);
      buffers.set(name, text);
      published.delete(textDocument.uri);
      return isOpen
        ? connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] })
        : connection.sendNotification("textDocument/didOpen", {
            textDocument: { ...textDocument, languageId: "fmt", text },
          });
    },
    close(name) {
      buffers.delete(name);
      return connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(name) } });
    },
    /** Asks at the `‸` of `context`, a piece of the buffer. */
    ask(method, name, context = "‸", more = {}) {
      const text = buffers.get(name);
      const found = text.indexOf(context.replace("‸", ""));
      expect(found, context).not.toBe(-1);
      const lines = text.slice(0, found + context.indexOf("‸")).split("\n");
      const position = { line: lines.length - 1, character: lines.at(-1).length };
      return connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uriOf(name) },
        position,
        ...more,
      });
    },
    diagnostics: (name) => published.get(uriOf(name))?.diagnostics,
    /** Waits until the diagnostics are these, each as "LINE code". */
    shows(name, wanted) {
      const shown = () => this.diagnostics(name)?.map(({ range, code }) => `${range.start.line + 1} ${code}`);
      return expect.poll(shown).toEqual(wanted);
    },
  };
}
