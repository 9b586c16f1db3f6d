import * as lsp from "vscode-languageserver";
import type { Completion } from "../inspect/completion.js";
import type { HoverPart } from "../inspect/hover.js";
import type { Inspection } from "../inspect/inspection.js";
import type { OutlineItem } from "../inspect/navigation.js";
import type { Edit, Location } from "../inspect/places.js";
import { RenameRefusal } from "../inspect/rename.js";
import type { NameKind } from "../inspect/written-definitions.js";
import { allReferences, renameEverywhere } from "./across-sources.js";
import { pathOfUri } from "./files.js";
import { diagnosticOf } from "./publisher.js";
import { encodeTokens } from "./semantic-tokens.js";
import type { RequestName } from "./worker-protocol.js";
import type { Workspace } from "./workspace.js";

/** The file that a request is about, and the source that it is a part of. */
interface Document {
  readonly workspace: Workspace;
  readonly path: string;
  readonly inspection: Inspection;
}

const SYMBOL_KINDS: Readonly<Record<NameKind, lsp.SymbolKind>> = {
  label: lsp.SymbolKind.Function,
  constant: lsp.SymbolKind.Constant,
  structure: lsp.SymbolKind.Struct,
  field: lsp.SymbolKind.Field,
  extern: lsp.SymbolKind.Interface,
  macro: lsp.SymbolKind.Method,
};

const COMPLETION_KINDS: Readonly<Record<Completion["kind"], lsp.CompletionItemKind>> = {
  label: lsp.CompletionItemKind.Function,
  constant: lsp.CompletionItemKind.Constant,
  structure: lsp.CompletionItemKind.Struct,
  field: lsp.CompletionItemKind.Field,
  extern: lsp.CompletionItemKind.Interface,
  macro: lsp.CompletionItemKind.Method,
  mnemonic: lsp.CompletionItemKind.Operator,
  directive: lsp.CompletionItemKind.Keyword,
  register: lsp.CompletionItemKind.Variable,
  keyword: lsp.CompletionItemKind.Keyword,
};

const locationOf = ({ files }: Workspace, { path, range }: Location): lsp.Location => ({
  uri: files.uriOf(path),
  range,
});

function workspaceEdit({ files }: Workspace, edits: readonly Edit[]): lsp.WorkspaceEdit {
  const changes: Record<string, lsp.TextEdit[]> = {};
  for (const { path, range, text } of edits) {
    changes[files.uriOf(path)] ??= [];
    changes[files.uriOf(path)].push({ range, newText: text });
  }
  return { changes };
}

/** The text comes from the source, so none of it may be taken for markup. */
function markdownOf({ isCode, text }: HoverPart, language: string): string {
  if (!isCode) return text.replace(/[\\`*_[\]<>#&|~]/g, "\\$&").replaceAll("\n", "  \n");
  const fence = "`".repeat(Math.max(2, ...Array.from(text.matchAll(/`+/g), ([run]) => run.length)) + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

function documentSymbol({ name, kind, range, nameRange, children }: OutlineItem): lsp.DocumentSymbol {
  return {
    name,
    detail: kind,
    kind: SYMBOL_KINDS[kind],
    range,
    selectionRange: nameRange,
    children: children.map(documentSymbol),
  };
}

function unlessRefused<Result>(result: Result | RenameRefusal): Result {
  if (result instanceof RenameRefusal) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, result.reason);
  return result;
}

function hover({ workspace, path, inspection }: Document, { position }: lsp.HoverParams): lsp.Hover | undefined {
  const found = inspection.hover(path, position);
  if (found === undefined) return undefined;
  const { showsMarkdown } = workspace.configuration;
  const language = inspection.syntax === "gnu" ? "asm" : "nasm";
  const value = found.parts.map((part) => (showsMarkdown ? markdownOf(part, language) : part.text)).join("\n\n");
  return {
    range: found.range,
    contents: { kind: showsMarkdown ? lsp.MarkupKind.Markdown : lsp.MarkupKind.PlainText, value },
  };
}

function completion(
  { path, inspection }: Document,
  { position }: lsp.CompletionParams,
): lsp.CompletionList | undefined {
  const found = inspection.completions(path, position);
  if (found === undefined) return undefined;
  const { range } = found;
  const items = found.items.map(({ text, kind }) => ({
    label: text,
    kind: COMPLETION_KINDS[kind],
    detail: kind,
    textEdit: { range, newText: text },
  }));
  return { isIncomplete: false, items };
}

function signatureHelp(
  { path, inspection }: Document,
  { position }: lsp.SignatureHelpParams,
): lsp.SignatureHelp | undefined {
  const found = inspection.signatures(path, position);
  if (found === undefined) return undefined;
  const signatures = found.signatures.map(({ text, parameters, documentation }) => ({
    label: text,
    documentation: documentation || undefined,
    parameters: parameters.map(([start, end]): lsp.ParameterInformation => ({ label: [start, end] })),
  }));
  return { signatures, activeSignature: found.active, activeParameter: found.operand };
}

/** The fixes are offered anywhere on a message's line. */
function codeActions({ workspace, path, inspection }: Document, { range }: lsp.CodeActionParams): lsp.CodeAction[] {
  const isInRange = (location: Location | undefined): boolean =>
    location?.path === path &&
    location.range.start.line <= range.end.line &&
    location.range.end.line >= range.start.line;
  return inspection
    .messages()
    .filter(({ location }) => isInRange(location))
    .flatMap((message) => {
      const fixes = workspace.guard.run(() => inspection.quickFixes(message));
      return fixes.map(({ title, edit }) => ({
        title,
        kind: lsp.CodeActionKind.QuickFix,
        diagnostics: [diagnosticOf(message, workspace.files)],
        isPreferred: fixes.length === 1,
        edit: workspaceEdit(workspace, [edit]),
      }));
    });
}

const HANDLERS: Readonly<Record<RequestName, (document: Document, params: never) => unknown>> = {
  "textDocument/hover": hover,
  "textDocument/completion": completion,
  "textDocument/signatureHelp": signatureHelp,
  "textDocument/codeAction": codeActions,
  "textDocument/definition": ({ workspace, path, inspection }, { position }: lsp.DefinitionParams): lsp.Location[] =>
    inspection.definitions(path, position).map((each) => locationOf(workspace, each)),
  "textDocument/references": ({ workspace, path }, { position, context }: lsp.ReferenceParams): lsp.Location[] =>
    allReferences(workspace, path, position)
      .filter(({ isDefinition }) => context.includeDeclaration || !isDefinition)
      .map((each) => locationOf(workspace, each)),
  "textDocument/documentHighlight": (
    { path, inspection },
    { position }: lsp.DocumentHighlightParams,
  ): lsp.DocumentHighlight[] =>
    inspection
      .references(path, position)
      .filter((each) => each.path === path)
      .map(({ range, isDefinition }) => ({
        range,
        kind: isDefinition ? lsp.DocumentHighlightKind.Write : lsp.DocumentHighlightKind.Read,
      })),
  "textDocument/prepareRename": (
    { path, inspection },
    { position }: lsp.PrepareRenameParams,
  ): lsp.PrepareRenameResult => {
    const { range, name } = unlessRefused(inspection.renameTarget(path, position));
    return { range, placeholder: name };
  },
  "textDocument/rename": ({ workspace, path }, { position, newName }: lsp.RenameParams): lsp.WorkspaceEdit =>
    workspaceEdit(workspace, unlessRefused(renameEverywhere(workspace, path, position, newName))),
  "textDocument/documentSymbol": ({ path, inspection }): lsp.DocumentSymbol[] =>
    inspection.outline(path).map(documentSymbol),
  "textDocument/semanticTokens/full": ({ path, inspection }): lsp.SemanticTokens => ({
    data: encodeTokens(inspection.tokens(path)),
  }),
};

/** Answers one request of the protocol. */
export function answer(workspace: Workspace, method: RequestName, params: unknown): unknown {
  const { textDocument, position } = (params ?? {}) as Partial<lsp.TextDocumentPositionParams>;
  if (typeof textDocument?.uri !== "string" || (position !== undefined && !lsp.Position.is(position))) {
    throw new lsp.ResponseError(
      lsp.ErrorCodes.InvalidParams,
      "The request names no document, or a place that cannot be in one.",
    );
  }
  const path = pathOfUri(textDocument.uri);
  return HANDLERS[method]({ workspace, path, inspection: workspace.sourceOf(path).inspection }, params as never);
}
