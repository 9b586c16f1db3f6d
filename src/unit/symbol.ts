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
  /** Declared to be elsewhere; a definition may still follow. */
  Extern,
  Common,
  Label,
  Constant,
  /** Defined by an expression that layout must settle. */
  Equate,
}

/** What a plain label lacks. Kept apart because labels are most of a large file's heap, and of its time in the collector. */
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

/** A symbol. The unit does not find symbols by name: each front end has its own rules of scope. */
export class Sym implements ObjectSymbol {
  state: State = State.Undefined;
  /** The last fragment before a label. */
  anchor: Fragment | undefined = undefined;
  /** A label's offset among its section's settled bytes. */
  raw = 0;
  /** The definition, or else the declaration. */
  at: Position = NOWHERE;
  /** The line of the first use, if there is one. */
  usedAt: Position = NOWHERE;
  used = false;
  /** In NASM's syntax, the label that local names belonged to once this symbol was defined. */
  scope: Sym | undefined = undefined;
  private details: Details = NO_DETAILS;

  constructor(
    public name: ByteString,
    /** Whether the symbol table shows it. */
    public listed: boolean,
  ) {}

  private get own(): Details {
    if (this.details === NO_DETAILS) this.details = new Details();
    return this.details;
  }

  get isDefined(): boolean {
    return this.state >= State.Common;
  }

  /** Whether it is declared or defined, or was in the run before. */
  get isKnown(): boolean {
    return this.state !== State.Undefined || this.estimate !== undefined;
  }

  /** Whether no dialect would leave a reference from its own section to the linker. */
  get isPlainLocal(): boolean {
    return this.details.binding === Binding.Local && this.details.type !== SymbolType.IndirectFunction;
  }

  /** A label's offset in the latest layout. */
  get offset(): number {
    return this.raw + (this.anchor as Fragment).shift;
  }

  /** An equate that is an alias of a label has an anchor too, for this alone. */
  get section(): Section | undefined {
    return this.anchor?.section;
  }

  get home(): Home {
    if (this.anchor !== undefined) return Home.Section;
    return this.state === State.Common ? Home.Common : this.isDefined ? Home.Absolute : Home.Undefined;
  }

  /** In the latest layout. Only a constant's value and a common block's alignment can be set. */
  get value(): Int {
    if (this.state === State.Label) return this.offset;
    return this.state === State.Equate ? (this.estimate?.offset ?? 0) : this.details.value;
  }
  set value(value: Int) {
    this.own.value = value;
  }

  /** An equate's value in the latest layout; for a symbol not yet defined, its value in the run before. */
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
