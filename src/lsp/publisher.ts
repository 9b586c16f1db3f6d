import { type Diagnostic, DiagnosticSeverity, type PublishDiagnosticsParams } from "vscode-languageserver";
import type { Message } from "../inspect/messages.js";
import { FILE_START, type Location } from "../inspect/places.js";
import type { Files } from "./files.js";
import type { Source, Workspace } from "./workspace.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

/** Notes that have a place become related information; the others and the help follow the message's own text. */
export function diagnosticOf(
  { code, severity, text, location, marks, notes, help }: Message,
  files: Files,
): Diagnostic {
  const related = [...marks.map((mark) => ({ text: mark.label, location: mark.location })), ...notes];
  const lines = notes.filter((note) => note.location === undefined).map((note) => `note: ${note.text}`);
  return {
    range: location?.range ?? FILE_START,
    severity: SEVERITIES[severity],
    code,
    source: "jas",
    message: [text, ...(help === undefined ? [] : [`help: ${help}`]), ...lines].join("\n"),
    relatedInformation: related.flatMap((each) =>
      each.text === undefined || each.location === undefined
        ? []
        : { message: each.text, location: { uri: files.uriOf(each.location.path), range: each.location.range } },
    ),
  };
}

/** An error in an included file is shown on the source's own include line too, since that file may not be open. */
function echoOf(message: Message, source: string): Message | undefined {
  const line = message.notes.findLast(
    ({ location, text }) => location?.path === source && text === "included from here",
  )?.location;
  if (line === undefined || message.severity !== "error") return undefined;
  const notes = [{ text: "the error is here", location: message.location as Location }];
  return {
    ...message,
    text: `in an included file: ${message.text}`,
    location: line,
    marks: [],
    notes,
    help: undefined,
  };
}

/** A source's diagnostics by the files that they are in. */
function diagnosticsOf(
  { path, inspection, complaints }: Source,
  { files, guard }: Workspace,
): Map<string, Diagnostic[]> {
  const remarks = [...complaints];
  if (inspection.stopped === "asked") remarks.push(`jas stopped reading this source after ${guard.timeLimit} s`);
  else if (inspection.stopped === "too-large")
    remarks.push("jas stopped reading this source, which expands to too many lines for an editor");
  const own: Diagnostic[] = remarks.map((message) => ({
    range: FILE_START,
    severity: DiagnosticSeverity.Warning,
    source: "jas",
    message,
  }));
  const byPath = new Map([[path, own]]);
  const echoedLines = new Set<number>();
  for (const message of inspection.messages()) {
    const where = message.location?.path ?? path;
    if (!byPath.has(where)) byPath.set(where, []);
    byPath.get(where)?.push(diagnosticOf(message, files));
    const echo = where === path ? undefined : echoOf(message, path);
    const line = echo?.location?.range.start.line;
    if (echo === undefined || line === undefined || echoedLines.has(line)) continue;
    echoedLines.add(line);
    own.push(diagnosticOf(echo, files));
  }
  return byPath;
}

/** Keeps the editor's diagnostics in step with the sources of its open files. */
export class Publisher {
  /** The open files that have not been checked since the last change, the most urgent first. */
  private queue: string[] = [];
  /** Those that are published again even if their diagnostics are the same, so that these carry the new version. */
  private readonly edited = new Set<string>();
  private readonly bySource = new Map<string, Map<string, Diagnostic[]>>();
  private readonly published = new Map<string, { uri: string; json: string }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly send: (params: PublishDiagnosticsParams) => void,
  ) {}

  get hasWork(): boolean {
    return this.queue.length > 0;
  }

  noteChange(edited: string | undefined): void {
    const open = this.workspace.files.openPaths;
    if (edited !== undefined) this.edited.add(edited);
    this.queue = open.toSorted((a, b) => Number(b === edited) - Number(a === edited));
    if (open.length === 0) this.publish(undefined);
  }

  publishNext(): void {
    const path = this.queue.shift();
    if (path === undefined) return;
    const source = this.workspace.sourceOf(path);
    this.bySource.set(source.path, diagnosticsOf(source, this.workspace));
    this.publish(this.edited.delete(path) ? path : undefined);
  }

  private publish(forced: string | undefined): void {
    const { files, sourcesInUse } = this.workspace;
    for (const path of this.bySource.keys()) if (!sourcesInUse.has(path)) this.bySource.delete(path);
    const all = [...this.bySource.values()];
    const paths = new Set([forced ?? [], ...this.published.keys(), ...all.flatMap((each) => [...each.keys()])].flat());
    for (const path of paths) {
      // Two sources that include one file may well have the same messages about it.
      const keyed = all
        .flatMap((each) => each.get(path) ?? [])
        .map((each) => [JSON.stringify([each.range, each.message]), each] as const);
      const diagnostics = [...new Map(keyed).values()];
      const [last, json, version] = [this.published.get(path), JSON.stringify(diagnostics), files.versionOf(path)];
      if (path !== forced && json === (last?.json ?? "[]")) continue;
      const uri = version === undefined ? (last?.uri ?? files.uriOf(path)) : files.uriOf(path);
      if (diagnostics.length > 0) this.published.set(path, { uri, json });
      else this.published.delete(path);
      this.send({ uri, version, diagnostics });
    }
  }
}
