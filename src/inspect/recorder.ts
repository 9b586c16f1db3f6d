import { Abort } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";
import type { MacroDefinition } from "../source/macro-observer.js";
import type { Position } from "../source/positions.js";
import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import type { DefinitionKind, Observer } from "../unit/observer.js";
import type { Span } from "../unit/span.js";
import type { Sym } from "../unit/symbol.js";

export interface SymbolEvent {
  readonly symbol: Sym;
  /** The symbol's name at the time, before flags such as `--prefix` have changed it. */
  readonly name: ByteString;
  readonly at: Position;
  /** Undefined for a reference. */
  readonly kind: DefinitionKind | undefined;
  readonly spelling: ByteString;
}

export interface MacroUse {
  readonly at: Position;
  readonly spelling: ByteString;
  /** The definition that was in force. */
  readonly definition: MacroDefinition;
}

/** A statement that reached the assembler. */
export interface RecordedStatement {
  readonly at: Position;
  readonly span: Span | undefined;
  /** Its text with the macros expanded. */
  readonly text: ByteString;
  readonly instructions: readonly EmittedInstruction[];
}

/** Why a run was ended before its source was. */
export type StopReason = "asked" | "too-large";

/** Each event is kept, so a source that would give more than this many is stopped before the memory is full. */
const MOST_EVENTS = 1_500_000;
const EVENTS_BETWEEN_POLLS = 256;
const NO_INSTRUCTIONS: readonly EmittedInstruction[] = [];

/** Keeps what one run tells its observer. It does no more than keep it, since most runs are asked only for messages. */
export class Recorder implements Observer {
  readonly symbolEvents: SymbolEvent[] = [];
  /** Each macro's latest definition on each line that defines it. A macro that ignores case is in lower case. */
  readonly macros = new Map<ByteString, Map<Position, MacroDefinition>>();
  readonly macroUses: MacroUse[] = [];
  readonly statements: RecordedStatement[] = [];
  readonly skips: (readonly [opening: Position, closing: Position])[] = [];
  stopped: StopReason | undefined = undefined;
  private readonly inForce = new Map<ByteString, MacroDefinition>();
  private instructions = NO_INSTRUCTIONS;
  private untilPoll = 1;

  constructor(private readonly shouldStop: (() => boolean) | undefined) {}

  definition(symbol: Sym, at: Position, kind: DefinitionKind): void {
    this.symbolEvents.push({ symbol, name: symbol.name, at, kind, spelling: symbol.name });
  }

  reference(symbol: Sym, at: Position, spelling: ByteString): void {
    this.symbolEvents.push({ symbol, name: symbol.name, at, kind: undefined, spelling });
  }

  macroDefinition(definition: MacroDefinition): void {
    this.poll();
    const { name, ignoresCase, at } = definition;
    // The directives keep their state in macros with such names.
    if (name.startsWith("__?") || name[0] === "%") return;
    const key = ignoresCase ? name.toLowerCase() : name;
    this.inForce.set(key, definition);
    const sites = this.macros.get(key);
    if (sites === undefined) this.macros.set(key, new Map([[at, definition]]));
    else sites.set(at, definition);
  }

  macroReference(spelling: ByteString, at: Position): void {
    const definition = this.inForce.get(spelling) ?? this.inForce.get(spelling.toLowerCase());
    if (definition !== undefined) this.macroUses.push({ at, spelling, definition });
  }

  skipped(opening: Position, closing: Position): void {
    this.skips.push([opening, closing]);
  }

  instruction(instruction: EmittedInstruction): void {
    this.instructions = [...this.instructions, instruction];
  }

  line(at: Position, span: Span | undefined, text: () => ByteString): void {
    this.statements.push({ at, span, text: text(), instructions: this.instructions });
    this.instructions = NO_INSTRUCTIONS;
    this.poll();
  }

  private poll(): void {
    if (--this.untilPoll > 0) return;
    if (this.statements.length + this.symbolEvents.length > MOST_EVENTS) this.stopped ??= "too-large";
    else if (this.shouldStop?.()) this.stopped ??= "asked";
    if (this.stopped !== undefined) throw new Abort();
    this.untilPoll = EVENTS_BETWEEN_POLLS;
  }
}
