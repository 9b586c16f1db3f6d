import { fileURLToPath } from "node:url";
import {
  CodeActionKind,
  type Connection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  MarkupKind,
  SemanticTokensRefreshRequest,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from "vscode-languageserver";
import { TOKEN_MODIFIERS, TOKEN_TYPES } from "./semantic-legend.js";
import { WorkerHost } from "./worker-host.js";
import { type Configuration, REQUESTS } from "./worker-protocol.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full, save: true },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  completionProvider: { triggerCharacters: ["%", "."] },
  signatureHelpProvider: { triggerCharacters: [" ", ",", "("] },
  semanticTokensProvider: {
    full: true,
    legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [...TOKEN_MODIFIERS] },
  },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
};

const DEFAULT_TIME_LIMIT = 5;

const fieldsOf = (value: unknown): Record<string, unknown> =>
  typeof value === "object" && value !== null ? { ...value } : {};

/** The settings may come within a section named `jas`, or bare. One of the wrong type is ignored. */
function configurationOf(
  { workspaceFolders, rootUri, capabilities }: InitializeParams,
  ...sources: unknown[]
): Configuration {
  const { flags, compileCommands, timeLimit } = Object.assign(
    {},
    ...sources.map((each) => fieldsOf(fieldsOf(each).jas ?? each)),
  );
  const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
  return {
    folders: uris.filter((uri) => uri.startsWith("file:///")).map((uri) => fileURLToPath(uri)),
    flags: Array.isArray(flags) ? flags.map(String) : undefined,
    compileCommands: typeof compileCommands === "string" ? compileCommands : undefined,
    timeLimit: typeof timeLimit === "number" && timeLimit > 0 ? timeLimit : DEFAULT_TIME_LIMIT,
    showsMarkdown: capabilities.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) ?? false,
  };
}

/** Talks to the editor. All work on sources is done by a worker thread, so that this one can always answer. */
export function serve(connection: Connection, workerScript: string, version: string): void {
  const host = new WorkerHost(workerScript, connection);
  let client: InitializeParams;
  const configure = (settings?: unknown): void =>
    host.change({
      kind: "configuration",
      configuration: configurationOf(client, client.initializationOptions, settings),
    });
  /** Flags and included files decide which branches are taken, and an editor cannot know that they matter. */
  const refreshTokens = (): void => {
    if (client.capabilities.workspace?.semanticTokens?.refreshSupport)
      connection.sendRequest(SemanticTokensRefreshRequest.type).catch(() => {});
  };
  const reconfigure = (settings: unknown): void => {
    configure(settings);
    refreshTokens();
  };
  const rereadDisk = (): void => {
    host.change({ kind: "disk" });
    refreshTokens();
  };
  const askForSettings = (): void => {
    if (client.capabilities.workspace?.configuration)
      connection.workspace.getConfiguration("jas").then(reconfigure, () => {});
  };

  connection.onInitialize((params) => {
    client = params;
    configure();
    return { capabilities: CAPABILITIES, serverInfo: { name: "jas-lsp", version } };
  });
  connection.onInitialized(() => {
    askForSettings();
    if (!client.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    const watchers = [{ globPattern: "**/*.{asm,nasm,s,S,inc,mac}" }, { globPattern: "**/compile_commands.json" }];
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
  });
  connection.onDidChangeConfiguration(({ settings }) =>
    fieldsOf(settings).jas === undefined && client.capabilities.workspace?.configuration
      ? askForSettings()
      : reconfigure(settings),
  );

  connection.onDidOpenTextDocument(({ textDocument: { uri, version, text } }) =>
    host.change({ kind: "text", uri, version, text }),
  );
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    const text = contentChanges.at(-1)?.text;
    if (text !== undefined) host.change({ kind: "text", uri, version, text });
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => host.change({ kind: "close", uri }));
  connection.onDidSaveTextDocument(rereadDisk);
  connection.onDidChangeWatchedFiles(rereadDisk);

  for (const method of REQUESTS) connection.onRequest(method, (params, token) => host.request(method, params, token));
  connection.listen();
}
