import { Binding, Home, type ObjectSymbol, SymbolType, Visibility } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import { NOWHERE, type Position } from "../source/positions.js";
import type { Fragment } from "./fragment.js";
import type { Linear } from "./linear.js";
import type { Section } from "./section.js";
import type { Value } from "./value.js";

export const enum State {
  Undefined,
  /** The symbol is declared to be in another file, though a definition may still follow. */
  Extern,
  Common,
  Label,
  Constant,
  /** The symbol is defined by an expression whose value depends on layout or on later symbols. */
  Equate,
}

/**
 * The fields that only exported symbols and constants need. They are kept apart because plain labels are most of a
 * large file's heap, and of its time in the garbage collector.
 */
class Details {
  binding: Binding = Binding.Local;
  type: SymbolType = SymbolType.None;
  visibility: Visibility = Visibility.Default;
  size: Int = 0;
  isLarge = false;
  value: Int = 0;
  estimate: Linear | undefined = undefined;
  definition: Value | undefined = undefined;
}

const NO_DETAILS: Readonly<Details> = new Details();

/** A symbol. The unit does not look symbols up by name, because each front end has its own rules of scope. */
export class Sym implements ObjectSymbol {
  state: State = State.Undefined;
  /** For a label, the last fragment before it. */
  anchor: Fragment | undefined = undefined;
  /** A label's offset among its section's settled bytes. */
  raw = 0;
  /** The line of the definition, or of the declaration if there is no definition. */
  at: Position = NOWHERE;
  /** The line of the first use, if there is one. */
  usedAt: Position = NOWHERE;
  used = false;
  /** In NASM's syntax, the label that `.local` names belonged to just after this symbol was defined. */
  scope: Sym | undefined = undefined;
  private details: Details = NO_DETAILS;

  constructor(
    public name: ByteString,
    /** Whether the symbol belongs in the object's symbol table. */
    public listed: boolean,
  ) {}

  private get own(): Details {
    if (this.details === NO_DETAILS) this.details = new Details();
    return this.details;
  }

  get isDefined(): boolean {
    return this.state >= State.Common;
  }

  /** Whether the symbol is declared or defined, or was defined in the previous run. */
  get isKnown(): boolean {
    return this.state !== State.Undefined || this.estimate !== undefined;
  }

  /** Whether the symbol is local and no indirect function, so that a jump from its own section needs no relocation. */
  get isPlainLocal(): boolean {
    return this.details.binding === Binding.Local && this.details.type !== SymbolType.IndirectFunction;
  }

  /** A label's offset in the latest layout. */
  get offset(): number {
    return this.raw + (this.anchor as Fragment).shift;
  }

  /** A label's section. An equate that is an alias of a label is given an anchor just so that it has a section too. */
  get section(): Section | undefined {
    return this.anchor?.section;
  }

  get home(): Home {
    if (this.anchor !== undefined) return Home.Section;
    return this.state === State.Common ? Home.Common : this.isDefined ? Home.Absolute : Home.Undefined;
  }

  /** The value in the latest layout. Only a constant's value and a common block's alignment can be set. */
  get value(): Int {
    if (this.state === State.Label) return this.offset;
    return this.state === State.Equate ? (this.estimate?.offset ?? 0) : this.details.value;
  }
  set value(value: Int) {
    this.own.value = value;
  }

  /** An equate's value in the latest layout. For a symbol that is not defined yet, its value in the previous run. */
  get estimate(): Linear | undefined {
    return this.details.estimate;
  }
  set estimate(estimate: Linear | undefined) {
    if (estimate !== this.estimate) this.own.estimate = estimate;
  }

  /** An equate's expression. */
  get definition(): Value | undefined {
    return this.details.definition;
  }
  set definition(definition: Value | undefined) {
    this.own.definition = definition;
  }

  get binding(): Binding {
    return this.details.binding;
  }
  set binding(binding: Binding) {
    this.own.binding = binding;
  }

  get type(): SymbolType {
    return this.details.type;
  }
  set type(type: SymbolType) {
    this.own.type = type;
  }

  get visibility(): Visibility {
    return this.details.visibility;
  }
  set visibility(visibility: Visibility) {
    this.own.visibility = visibility;
  }

  get isLarge(): boolean {
    return this.details.isLarge;
  }
  set isLarge(isLarge: boolean) {
    this.own.isLarge = isLarge;
  }

  get size(): Int {
    return this.details.size;
  }
  set size(size: Int) {
    this.own.size = size;
  }
}
