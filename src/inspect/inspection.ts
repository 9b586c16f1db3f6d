import type { Outcome } from "../driver/assemble.js";
import { codeByLine, type LineCode } from "./code.js";
import { type Completions, completionsAt } from "./completion.js";
import { type Hover, hoverOf } from "./hover.js";
import { type Message, messagesOf } from "./messages.js";
import { type Meaning, NameIndex } from "./name-index.js";
import { definitionsOf, type OutlineItem, occurrencesOf, outlineOf } from "./navigation.js";
import { ObservedNames } from "./observed-names.js";
import { ObservedRun, type Subject } from "./observed-run.js";
import { type Edit, FILE_START, type Location, type Point } from "./places.js";
import { type QuickFix, quickFixes } from "./quick-fixes.js";
import type { StopReason } from "./recorder.js";
import { type RenameRefusal, type RenameTarget, rename, renameTarget } from "./rename.js";
import { type Signatures, signaturesAt } from "./signatures.js";
import type { TokenInFile } from "./source-text.js";
import { StatementCache, type Syntax } from "./statement-cache.js";
import { type RoledToken, tokensOf } from "./tokens.js";
import { addWrittenNames } from "./written-names.js";

/** Inspects sources. Keep one for as long as a source is being edited: it remembers the lines that it has parsed. */
export class Inspector {
  private readonly caches = { nasm: new StatementCache("nasm"), gnu: new StatementCache("gnu") };

  /** Assembles the source, and never throws for a bad one. */
  inspect(subject: Subject): Inspection {
    return new Inspection(new ObservedRun(subject, this.caches));
  }
}

/**
 * Answers questions about one state of a source, with or without errors. Each answer is worked out when it is first
 * asked for, and is plain data. A `path` is that of the input or of a file that it includes.
 */
export class Inspection {
  private knownMessages: Message[] | undefined = undefined;
  private readonly knownFixes = new Map<Message, readonly QuickFix[]>();
  private knownNames: NameIndex | undefined = undefined;

  constructor(private readonly run: ObservedRun) {}

  /** The assembler's own result. Its `bytes` are the output file, if there was no error. */
  get outcome(): Outcome {
    return this.run.outcome;
  }

  get syntax(): Syntax {
    return this.run.syntax;
  }

  /** Set if the run was ended early. The answers then hold only what it had found. */
  get stopped(): StopReason | undefined {
    return this.run.record.stopped;
  }

  /** The files that were read as source, the input first. */
  get paths(): string[] {
    return [...new Set(this.run.inclusions)];
  }

  messages(): readonly Message[] {
    this.knownMessages ??= messagesOf(this.run);
    return this.knownMessages;
  }

  /** The address and the bytes of each line that has any. */
  code(path: string): LineCode[] {
    return codeByLine(this.run, path);
  }

  tokens(path: string): RoledToken[] {
    const file = this.run.file(path);
    return file === undefined ? [] : tokensOf(this.names, file);
  }

  hover(path: string, point: Point): Hover | undefined {
    const found = this.tokenAt(path, point);
    return found && hoverOf(this.names, found);
  }

  /** For the name of an included file, it is that file. */
  definitions(path: string, point: Point): Location[] {
    const found = this.tokenAt(path, point);
    if (found?.token.role === "string")
      return this.run.includedBy(found.file, found.line.first).map((each) => ({ path: each, range: FILE_START }));
    const meaning = found && this.names.meaningOf(found);
    return meaning === undefined ? [] : definitionsOf(this.names, meaning);
  }

  /** Every place where the name at a point is written, its definitions included. */
  references(path: string, point: Point): (Location & { readonly isDefinition: boolean })[] {
    const occurrences = occurrencesOf(this.names, this.meaningAt(path, point)?.entities ?? []);
    return occurrences.map(({ path, range, isDefinition }) => ({ path, range, isDefinition }));
  }

  outline(path: string): OutlineItem[] {
    const file = this.run.file(path);
    return file === undefined ? [] : outlineOf(this.names, file);
  }

  completions(path: string, point: Point): Completions | undefined {
    const file = this.run.file(path);
    return file && completionsAt(this.names, file, point);
  }

  signatures(path: string, point: Point): Signatures | undefined {
    const file = this.run.file(path);
    return file && signaturesAt(this.names, file, point);
  }

  /** For one of `messages()`. Each fix is checked by assembling the source with it. */
  quickFixes(message: Message): readonly QuickFix[] {
    const fixes = this.knownFixes.get(message) ?? quickFixes(this.names, message);
    // A check that was stopped has found nothing, which says nothing about the fix.
    if (!this.run.subject.shouldStop?.()) this.knownFixes.set(message, fixes);
    return fixes;
  }

  /** The name that `rename` would change. */
  renameTarget(path: string, point: Point): RenameTarget | RenameRefusal {
    const found = this.tokenAt(path, point);
    return renameTarget(this.names, found, found?.file.offsetAt(point) ?? 0);
  }

  /** The edits are checked by assembling the source with them. */
  rename(path: string, point: Point, name: string): Edit[] | RenameRefusal {
    const found = this.tokenAt(path, point);
    return rename(this.names, found, found?.file.offsetAt(point) ?? 0, name);
  }

  private tokenAt(path: string, point: Point): TokenInFile | undefined {
    return this.run.file(path)?.tokenAt(point);
  }

  private meaningAt(path: string, point: Point): Meaning | undefined {
    const found = this.tokenAt(path, point);
    return found && this.names.meaningOf(found);
  }

  private get names(): NameIndex {
    if (this.knownNames !== undefined) return this.knownNames;
    const names = new NameIndex(this.run);
    new ObservedNames(names).addAll();
    for (const file of this.run.files) addWrittenNames(names, file);
    this.knownNames = names;
    return names;
  }
}
