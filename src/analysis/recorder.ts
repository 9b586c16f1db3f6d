import { SectionFlag } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import type { DefinitionKind, Observer } from "../unit/observer.js";
import type { Section } from "../unit/section.js";
import type { Span } from "../unit/span.js";
import type { Sym } from "../unit/symbol.js";

/** An instruction, a statement of data, or the padding of an alignment. */
export interface Item {
  readonly span: Span;
  readonly instruction: EmittedInstruction | undefined;
  /** The size of each value in a statement of data, and otherwise 0. */
  readonly valueSize: number;
  /** The symbols that its line names, in order. They are here even if the expression was reduced to a number. */
  readonly mentions: readonly Sym[];
}

export interface Pragma {
  readonly text: ByteString;
  readonly at: Position;
}

export const NO_MENTIONS: readonly Sym[] = [];

/** Gathers what the analysis needs while a source is read. */
export class CodeRecorder implements Observer {
  readonly items = new Map<Section, Item[]>();
  readonly symbols: Sym[] = [];
  /** The symbols that an expression defines, which may be another name for a label. */
  readonly aliases = new Set<Sym>();
  readonly pragmas: Pragma[] = [];
  /** Set once there were more items than the limit. What was gathered is then incomplete. */
  isOverLimit = false;
  private count = 0;
  private readonly mentions: Sym[] = [];
  private mentionsAt: Position = 0;

  /** `onOverLimit` should disconnect the recorder, so that the rest of the source is read at full speed. */
  constructor(
    private readonly limit: number = Number.POSITIVE_INFINITY,
    private readonly onOverLimit: () => void = () => undefined,
  ) {}

  definition(symbol: Sym, _at: Position, kind: DefinitionKind): void {
    if (kind === "constant") this.aliases.add(symbol);
    else if (kind === "label") this.symbols.push(symbol);
  }

  reference(symbol: Sym, at: Position): void {
    if (at !== this.mentionsAt && this.mentions.length > 0) this.mentions.length = 0;
    this.mentionsAt = at;
    this.mentions.push(symbol);
  }

  instruction(instruction: EmittedInstruction): void {
    this.add(instruction.span, instruction, 0);
  }

  data(span: Span, itemSize: number): void {
    if (span.section.flags & SectionFlag.Loaded) this.add(span, undefined, itemSize);
  }

  padding(span: Span): void {
    this.add(span, undefined, 0);
  }

  pragma(text: ByteString, at: Position): void {
    this.pragmas.push({ text, at });
  }

  private add(span: Span, instruction: EmittedInstruction | undefined, valueSize: number): void {
    let mentions = NO_MENTIONS;
    if (this.mentionsAt === span.at && this.mentions.length > 0) mentions = this.mentions.splice(0);
    const item = { span, instruction, valueSize, mentions };
    const items = this.items.get(span.section);
    if (items === undefined) this.items.set(span.section, [item]);
    else items.push(item);
    if (++this.count <= this.limit) return;
    this.isOverLimit = true;
    this.onOverLimit();
  }
}
