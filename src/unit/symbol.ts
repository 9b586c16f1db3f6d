import { Binding, Home, type ObjectSymbol, SymbolType, Visibility } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import { NOWHERE, type Position } from "../source/positions.js";
import type { Fragment } from "./fragment.js";
import type { Linear } from "./linear.js";
import type { Section } from "./section.js";
import type { Value } from "./value.js";

export const enum SymbolState {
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
class RareFields {
  binding: Binding = Binding.Local;
  type: SymbolType = SymbolType.None;
  visibility: Visibility = Visibility.Default;
  size: Int = 0;
  isLarge = false;
  isStatic = false;
  value: Int = 0;
  estimate: Linear | undefined = undefined;
  definition: Value | undefined = undefined;
}

const DEFAULT_FIELDS: Readonly<RareFields> = new RareFields();

/** A symbol. The unit does not look symbols up by name, because each front end has its own rules of scope. */
export class Sym implements ObjectSymbol {
  state: SymbolState = SymbolState.Undefined;
  /** For a label, the last fragment before it. */
  anchor: Fragment | undefined = undefined;
  /** A label's offset among its section's settled bytes. */
  settledOffset = 0;
  /** The line of the definition, or of the declaration if there is no definition. */
  at: Position = NOWHERE;
  /** The line of the first use, if there is one. */
  usedAt: Position = NOWHERE;
  used = false;
  /** In NASM's syntax, the label that `.local` names belonged to just after this symbol was defined. */
  scope: Sym | undefined = undefined;
  private rare: RareFields = DEFAULT_FIELDS;

  constructor(
    public name: ByteString,
    /** Whether the symbol belongs in the object's symbol table. */
    public inSymbolTable: boolean,
  ) {}

  private get writable(): RareFields {
    if (this.rare === DEFAULT_FIELDS) this.rare = new RareFields();
    return this.rare;
  }

  get isDefined(): boolean {
    return this.state >= SymbolState.Common;
  }

  /** Whether the symbol is declared or defined, or was defined in the previous run. */
  get isKnown(): boolean {
    return this.state !== SymbolState.Undefined || this.estimate !== undefined;
  }

  /** Whether the symbol is local and no indirect function, so that a jump from its own section needs no relocation. */
  get isPlainLocal(): boolean {
    return this.rare.binding === Binding.Local && this.rare.type !== SymbolType.IndirectFunction;
  }

  /** A label's offset in the latest layout. */
  get offset(): number {
    return this.settledOffset + (this.anchor as Fragment).totalSize;
  }

  /** A label's section. An equate that is an alias of a label is given an anchor just so that it has a section too. */
  get section(): Section | undefined {
    return this.anchor?.section;
  }

  get home(): Home {
    if (this.anchor !== undefined) return Home.Section;
    return this.state === SymbolState.Common ? Home.Common : this.isDefined ? Home.Absolute : Home.Undefined;
  }

  /** The value in the latest layout. Only a constant's value and a common block's alignment can be set. */
  get value(): Int {
    if (this.state === SymbolState.Label) return this.offset;
    return this.state === SymbolState.Equate ? (this.estimate?.offset ?? 0) : this.rare.value;
  }
  set value(value: Int) {
    if (value !== this.rare.value) this.writable.value = value;
  }

  /** An equate's value in the latest layout. For a symbol that is not defined yet, its value in the previous run. */
  get estimate(): Linear | undefined {
    return this.rare.estimate;
  }
  set estimate(estimate: Linear | undefined) {
    if (estimate !== this.estimate) this.writable.estimate = estimate;
  }

  /** An equate's expression. */
  get definition(): Value | undefined {
    return this.rare.definition;
  }
  set definition(definition: Value | undefined) {
    this.writable.definition = definition;
  }

  get binding(): Binding {
    return this.rare.binding;
  }
  set binding(binding: Binding) {
    this.writable.binding = binding;
  }

  get type(): SymbolType {
    return this.rare.type;
  }
  set type(type: SymbolType) {
    this.writable.type = type;
  }

  get visibility(): Visibility {
    return this.rare.visibility;
  }
  set visibility(visibility: Visibility) {
    this.writable.visibility = visibility;
  }

  get isStatic(): boolean {
    return this.rare.isStatic;
  }
  set isStatic(isStatic: boolean) {
    this.writable.isStatic = isStatic;
  }

  get isLarge(): boolean {
    return this.rare.isLarge;
  }
  set isLarge(isLarge: boolean) {
    this.writable.isLarge = isLarge;
  }

  get size(): Int {
    return this.rare.size;
  }
  set size(size: Int) {
    this.writable.size = size;
  }
}
