import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type CancellationToken,
  createMessageConnection,
  type Diagnostic,
  type InitializeParams,
  type InitializeResult,
  type MessageConnection,
  type PublishDiagnosticsParams,
} from "vscode-languageserver/node";

/** An editor's side of the Language Server Protocol, for the benchmark and the tests. Names are within one folder. */
export class Editor {
  readonly connection: MessageConnection;
  /** Everything that the server has published, oldest first. */
  readonly published: PublishDiagnosticsParams[] = [];
  private readonly server: ChildProcessWithoutNullStreams;
  private readonly versions = new Map<string, number>();
  private readonly listeners = new Set<() => void>();

  constructor(
    command: readonly string[],
    readonly folder: string,
  ) {
    this.server = spawn(command[0], [...command.slice(1), "--stdio"], { cwd: folder });
    this.server.stderr.pipe(process.stderr);
    this.connection = createMessageConnection(this.server.stdout, this.server.stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => {
      this.published.push(params);
      for (const listener of this.listeners) listener();
    });
    this.connection.listen();
  }

  uriOf(name: string): string {
    return name.startsWith("untitled:") ? name : pathToFileURL(join(this.folder, name)).href;
  }

  async initialize(params: Partial<InitializeParams> = {}): Promise<InitializeResult> {
    const all = { processId: null, rootUri: this.uriOf("."), capabilities: {}, ...params };
    const result: InitializeResult = await this.connection.sendRequest("initialize", all);
    await this.connection.sendNotification("initialized", {});
    return result;
  }

  /** Opens a file with a text, or changes it to that, and gives the new version. */
  type(name: string, text: string): number {
    const [uri, version] = [this.uriOf(name), (this.versions.get(name) ?? 0) + 1];
    this.versions.set(name, version);
    if (version === 1)
      void this.connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri, version, text, languageId: "asm" },
      });
    else
      void this.connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
    return version;
  }

  /** As `type`, and waits for the diagnostics of that version. */
  check(name: string, text: string): Promise<Diagnostic[]> {
    const version = this.type(name, text);
    return this.next(name, (params) => params.version === version);
  }

  close(name: string): void {
    this.versions.delete(name);
    void this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
  }

  /** Waits until diagnostics that pass a test are published for a file. */
  next(name: string, passes: (params: PublishDiagnosticsParams) => boolean = () => true): Promise<Diagnostic[]> {
    return new Promise((resolve) => {
      const listener = (): void => {
        const params = this.published[this.published.length - 1];
        if (params.uri !== this.uriOf(name) || !passes(params)) return;
        this.listeners.delete(listener);
        resolve(params.diagnostics);
      };
      this.listeners.add(listener);
    });
  }

  ask<Result>(request: string, name: string, params: object = {}, token?: CancellationToken): Promise<Result> {
    const [method, all] = [`textDocument/${request}`, { textDocument: { uri: this.uriOf(name) }, ...params }];
    return token === undefined
      ? this.connection.sendRequest(method, all)
      : this.connection.sendRequest(method, all, token);
  }

  /** Ends the session as the protocol says, and gives the server's exit status. */
  async quit(): Promise<number | null> {
    const exited = new Promise<number | null>((resolve) => this.server.once("exit", resolve));
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    const status = await exited;
    this.connection.dispose();
    return status;
  }
}
