import {
  type CodeActionParams,
  type Connection,
  type Diagnostic,
  LSPErrorCodes,
  type MarkupContent,
  type MarkupKind,
  type ReferenceParams,
  type RenameParams,
  ResponseError,
  type TextDocumentClientCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import type { Analysis } from "../editor/analysis.ts";
import { complete } from "../editor/completion.ts";
import { quickFixes } from "../editor/diagnostics.ts";
import { asPlainText, hover } from "../editor/hover.ts";
import { symbolAt } from "../editor/lookup.ts";
import { identityOf, occurrencesOf } from "../editor/occurrences.ts";
import { assertRenamable, RenameRefused, rename } from "../editor/rename.ts";
import { encodedTokens, TOKEN_MODIFIERS, TOKEN_TYPES } from "../editor/tokens.ts";
import { tidy } from "../syntax/print/tidy.ts";
import { definition, flattened, outline } from "./navigation.ts";
import { fileOf, type Workspace } from "./workspace.ts";

/** Answers what an editor asks. `diagnostic` takes out of one what that editor does not support. */
export function answerRequests(
  connection: Connection,
  workspace: Workspace,
): { diagnostic(whole: Diagnostic): Diagnostic } {
  let client: TextDocumentClientCapabilities = {};
  let folders: string[] = [];

  const inDocument =
    <Params extends { textDocument: TextDocumentIdentifier }, T>(
      answer: (analysis: Analysis, params: Params) => T,
    ) =>
    (params: Params): T | ResponseError | null => {
      const analysis = workspace.analysisOf(params.textDocument.uri);
      try {
        return analysis ? answer(analysis, params) : null;
      } catch (error) {
        if (error instanceof RenameRefused)
          return new ResponseError(LSPErrorCodes.RequestFailed, error.message);
        throw error;
      }
    };
  const atPosition = <Params extends TextDocumentPositionParams, T>(
    answer: (analysis: Analysis, offset: number, params: Params) => T,
  ) => inDocument((analysis, params: Params) => answer(analysis, analysis.offsetAt(params.position), params));
  const shown = (markup: MarkupContent, formats?: readonly MarkupKind[]): MarkupContent =>
    formats?.includes("markdown") ? markup : asPlainText(markup);
  /** The symbol at an offset, with the grammars that may name it. */
  const lookUp = (analysis: Analysis, offset: number) => {
    const symbol = symbolAt(analysis, offset)?.symbol;
    const file = symbol?.kind === "builtin" ? analysis.file : symbol?.span.file;
    return symbol && file !== undefined
      ? { symbol, users: workspace.grammarsWith(symbol.name, folders, file) }
      : undefined;
  };
  const diagnostic = ({ relatedInformation, tags, ...rest }: Diagnostic): Diagnostic => ({
    ...rest,
    ...(relatedInformation && client.publishDiagnostics?.relatedInformation && { relatedInformation }),
    ...(tags && client.publishDiagnostics?.tagSupport && { tags }),
  });

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities.textDocument ?? {};
    folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(fileOf);
    return {
      serverInfo: { name: "fmtc" },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
        hoverProvider: true,
        definitionProvider: true,
        completionProvider: { triggerCharacters: ["."] },
        documentSymbolProvider: true,
        documentFormattingProvider: true,
        referencesProvider: true,
        renameProvider: client.rename?.prepareSupport ? { prepareProvider: true } : true,
        codeActionProvider: client.codeAction?.codeActionLiteralSupport
          ? { codeActionKinds: ["quickfix"] }
          : false,
        semanticTokensProvider: {
          legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [...TOKEN_MODIFIERS] },
          full: true,
        },
      },
    };
  });
  connection.onHover(
    atPosition((analysis, offset) => {
      const found = hover(analysis, offset, workspace.lastCompiled(analysis.uri));
      return found && { ...found, contents: shown(found.contents, client.hover?.contentFormat) };
    }),
  );
  connection.onDefinition(atPosition(definition));
  connection.onCompletion(
    atPosition((analysis, offset) =>
      complete(analysis, offset).map((item) => {
        if (typeof item.documentation !== "object") return item;
        const formats = client.completion?.completionItem?.documentationFormat;
        return { ...item, documentation: shown(item.documentation, formats) };
      }),
    ),
  );
  connection.onDocumentSymbol(
    inDocument((analysis) =>
      client.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? outline(analysis)
        : flattened(analysis.uri, outline(analysis)),
    ),
  );
  connection.onDocumentFormatting(
    inDocument((analysis) => {
      const { file, text } = analysis;
      const newText = tidy(text) ?? text;
      return newText === text
        ? []
        : [{ range: analysis.rangeOf({ file, start: 0, end: text.length }), newText }];
    }),
  );
  connection.onReferences(
    atPosition((analysis, offset, { context }: ReferenceParams) => {
      const found = lookUp(analysis, offset);
      return (found?.users ?? []).flatMap((user) =>
        (found ? occurrencesOf(user, identityOf(analysis, found.symbol), found.symbol.name) : [])
          .filter(({ isDeclaration }) => !isDeclaration || context?.includeDeclaration)
          .map((place) => user.locationOf({ ...place, file: user.file })),
      );
    }),
  );
  connection.onPrepareRename(
    atPosition((analysis, offset) => {
      const found = symbolAt(analysis, offset);
      if (found) assertRenamable(analysis, found.symbol);
      return found ? { range: analysis.rangeOf(found.span), placeholder: found.symbol.name } : null;
    }),
  );
  connection.onRenameRequest(
    atPosition((analysis, offset, { newName }: RenameParams) => {
      const found = lookUp(analysis, offset);
      return found ? { changes: rename(analysis, found.symbol, newName, found.users) } : null;
    }),
  );
  connection.onCodeAction(
    inDocument((analysis, { range }: CodeActionParams) =>
      quickFixes(analysis, analysis.offsetAt(range.start), analysis.offsetAt(range.end)).map((fix) => ({
        title: fix.title,
        kind: "quickfix",
        diagnostics: [diagnostic(fix.diagnostic)],
        edit: { changes: { [analysis.uri]: [fix.edit] } },
      })),
    ),
  );
  connection.languages.semanticTokens.on(({ textDocument }) => {
    const analysis = workspace.analysisOf(textDocument.uri);
    return { data: analysis ? encodedTokens(analysis) : [] };
  });
  return { diagnostic };
}
