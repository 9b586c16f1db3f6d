import { Reporter } from "../diagnostics/reporter.js";
import { assembleFile, type Input, type Outcome } from "../driver/assemble.js";
import type { ObjectSection } from "../object/model.js";
import { FORMATS } from "../output/formats.js";
import { encodeUtf8, fromByteString } from "../primitives/bytes.js";
import { isRepeat } from "../report/explained.js";
import type { FileReader, Settings } from "../settings/settings.js";
import { fileOf, writtenAt } from "../source/locate.js";
import type { Position, SourceFile } from "../source/positions.js";
import { comparePoints, type Edit } from "./places.js";
import { Recorder } from "./recorder.js";
import { SourceText } from "./source-text.js";
import type { StatementCache, Syntax } from "./statement-cache.js";

/** What to inspect. */
export interface Subject {
  readonly input: Input;
  readonly settings: Settings;
  readonly read: FileReader;
  /** Gives the one path by which a file is known, from a name by which the source reached it. By default, that name. */
  readonly pathOf?: (name: string) => string;
  /** How many byte-order marks the editor's text of a file starts with. By default none, as most editors hide them. */
  readonly byteOrderMarksIn?: (path: string) => number;
  /** It is asked many times during a run. If it says so, the run ends, and what it has found so far is kept. */
  readonly shouldStop?: () => boolean;
}

/** A logical line of a file, and the offset within the file at which a statement on it starts. */
export interface Place {
  readonly file: SourceText;
  readonly line: number;
  readonly offset: number;
}

/** One run over a source with everything recorded, and the way from its positions to places in files. */
export class ObservedRun {
  readonly outcome: Outcome<Recorder>;
  readonly record: Recorder;
  readonly syntax: Syntax;
  private readonly texts = new Map<string, SourceText>();
  private readonly paths = new Map<SourceFile, string>();
  private addresses: ReadonlyMap<ObjectSection, bigint> | undefined = undefined;

  constructor(
    readonly subject: Subject,
    private readonly caches: Readonly<Record<Syntax, StatementCache>>,
  ) {
    const { input, settings, read, shouldStop, pathOf } = subject;
    this.outcome = assembleFile(input, settings, read, () => new Recorder(shouldStop));
    this.record = this.outcome.observer as Recorder;
    this.syntax = this.outcome.sources.syntax;
    for (const [index, file] of this.outcome.sources.files.entries()) {
      // Names such as `<command line>` are no files.
      if (index === 0 || !file.name.startsWith("<")) this.paths.set(file, pathOf?.(file.name) ?? file.name);
    }
  }

  /** The path of each inclusion of a file, the input first. */
  get inclusions(): string[] {
    return [...this.paths.values()];
  }

  get files(): SourceText[] {
    return [...new Set(this.inclusions)].map((path) => this.file(path) as SourceText);
  }

  file(path: string): SourceText | undefined {
    if (!this.texts.has(path)) {
      const file = [...this.paths].find(([, each]) => each === path)?.[0];
      const marks = this.subject.byteOrderMarksIn?.(path) ?? 0;
      if (file !== undefined) this.texts.set(path, new SourceText(path, file.bytes, this.caches[this.syntax], marks));
    }
    return this.texts.get(path);
  }

  /** The paths of the files that a line has included. */
  includedBy(file: SourceText, line: number): string[] {
    const included = [...this.paths].slice(1).filter(([{ includedAt }]) => {
      const place = this.placeOf(includedAt);
      return place?.file === file && place.line === line;
    });
    return [...new Set(included.map(([, path]) => path))];
  }

  /** Where a position's text stands; for a line of an expansion, in the macro's definition. */
  placeOf(at: Position): Place | undefined {
    const { sources } = this.outcome;
    const position = writtenAt(sources, at);
    const source = fileOf(sources, position);
    const path = source && this.paths.get(source);
    if (source === undefined || path === undefined) return undefined;
    const file = this.file(path) as SourceText;
    const offset = position - source.base;
    return { file, line: file.logicalLineOf(offset), offset };
  }

  /** The written lines that led to a position: its own, and then each call outwards. */
  chainOf(at: Position): Position[] {
    const { sources } = this.outcome;
    const chain: Position[] = [];
    let position = at;
    for (let step = sources.expansionOf(at); step !== undefined; step = sources.expansionOf(position)) {
      chain.push(step.line);
      position = step.calledAt;
    }
    return [...chain, position];
  }

  /** The line outside any macro's definition that a position comes from. A line in a repeat stands for itself. */
  originOf(at: Position): Position {
    const { sources } = this.outcome;
    let [position, repeated]: [Position, Position | undefined] = [at, undefined];
    for (let step = sources.expansionOf(at); step !== undefined; step = sources.expansionOf(position)) {
      repeated = isRepeat(step.macro) ? (repeated ?? step.line) : undefined;
      position = step.calledAt;
    }
    return repeated ?? position;
  }

  /** The address of a section's start if the format decides it, and otherwise 0. A source with errors has none. */
  addressOf(section: ObjectSection): bigint {
    const { object } = this.outcome;
    const { settings } = this.subject;
    this.addresses ??= object && FORMATS[settings.format].sectionAddresses?.(object, new Reporter(settings));
    return this.addresses?.get(section) ?? 0n;
  }

  /** Runs the source again as it would be after these edits, which must not overlap. */
  withEdits(edits: readonly Edit[]): ObservedRun {
    const { input, read, pathOf = (name: string): string => name } = this.subject;
    const edited = (name: string): Uint8Array | undefined => {
      const own = edits.filter(({ path }) => path === pathOf(name));
      const file = own.length > 0 ? this.file(own[0].path) : undefined;
      return file && applyEdits(file, own);
    };
    const changed = { name: input.name, bytes: edited(input.name) ?? input.bytes };
    const settings = { ...this.subject.settings, syntax: this.syntax };
    return new ObservedRun(
      { ...this.subject, settings, input: changed, read: (name) => edited(name) ?? read(name) },
      this.caches,
    );
  }
}

function applyEdits(file: SourceText, edits: readonly Edit[]): Uint8Array {
  let [text, from] = ["", 0];
  for (const edit of edits.toSorted((a, b) => comparePoints(a.range.start, b.range.start))) {
    text += file.text.slice(from, file.offsetAt(edit.range.start)) + encodeUtf8(edit.text);
    from = file.offsetAt(edit.range.end);
  }
  return fromByteString(text + file.text.slice(from));
}
