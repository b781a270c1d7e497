import { setTimeout as delay } from "node:timers/promises";
import { createConnection, type Diagnostic, TextDocuments } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { compilerDiagnostics } from "../editor/diagnostics.ts";
import { realPath } from "../node/files.ts";
import { messageOf } from "../node/problem.ts";
import { preludeFile } from "./navigation.ts";
import { answerRequests } from "./requests.ts";
import { testDiagnostics } from "./test-diagnostics.ts";
import { TestRunner } from "./test-runner.ts";
import { fileOf, Workspace } from "./workspace.ts";

/** In milliseconds: the pause in typing before a check, and how long its result waits for the test lines. */
const PAUSE = 100;
const WAIT_FOR_TESTS = 400;

/** Serves the Language Server Protocol on standard input and output, until the client ends it. */
export function serve({ runExterns }: { runExterns: boolean }): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const runner = new TestRunner(runExterns);
  const timers = new Map<string, NodeJS.Timeout>();
  const workspace = new Workspace(documents, (uri) => {
    clearTimeout(timers.get(uri));
    const check = () => diagnose(uri).catch((error) => connection.console.error(messageOf(error)));
    timers.set(uri, setTimeout(check, PAUSE));
  });

  async function diagnose(uri: string): Promise<void> {
    timers.delete(uri);
    const analysis = workspace.analysisOf(uri);
    // The prelude has a syntax of its own, and is open only to be read.
    if (!analysis || realPath(analysis.file) === realPath(preludeFile)) return;
    const isCurrent = () => workspace.isCurrent(analysis);
    const found = compilerDiagnostics(analysis);
    const publish = async (all: Diagnostic[]) => {
      const diagnostics = all.map(client.diagnostic);
      if (isCurrent()) await connection.sendDiagnostics({ uri, version: analysis.version, diagnostics });
    };
    const testing = runner.run(analysis, isCurrent);
    // Both at once where that is quick, so that a failing line does not blink at every keystroke.
    if (!(await Promise.race([testing, delay(WAIT_FOR_TESTS)]))) await publish(found);
    const outcomes = await testing;
    if (isCurrent()) workspace.watchDependencies();
    await publish([...found, ...testDiagnostics(analysis, outcomes)]);
  }

  const client = answerRequests(connection, workspace);
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri } of changes) workspace.fileChanged(fileOf(uri));
  });
  documents.onDidChangeContent(({ document }) => workspace.edited(document.uri));
  documents.onDidClose(({ document: { uri } }) => {
    workspace.closed(uri);
    connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  documents.listen(connection);
  connection.listen();
}
