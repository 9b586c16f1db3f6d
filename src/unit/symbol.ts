import type { ByteString } from "../bytes.js";
import type { Int } from "../integer.js";
import { Binding, Home, type ObjectSymbol, SymbolType, Visibility } from "../output/object.js";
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

/** A symbol. The unit does not find symbols by name: each front end has its own rules of scope. */
export class Sym implements ObjectSymbol {
  state: State = State.Undefined;
  section: Section | undefined = undefined;
  /** The last fragment before a label. */
  anchor: Fragment | undefined = undefined;
  /** A label's offset among its section's settled bytes. */
  raw = 0;
  /** A constant's value and a common block's alignment; for the others, set once layout is done. */
  value: Int = 0;
  /** An equate's value in the latest layout; for a symbol not yet defined, its value in the run before. */
  estimate: Linear | undefined = undefined;
  /** An equate's expression. */
  definition: Value | undefined = undefined;
  home: Home = Home.Undefined;
  binding: Binding = Binding.Local;
  type: SymbolType = SymbolType.None;
  visibility: Visibility = Visibility.Default;
  size: Int = 0;
  /** The definition, or else the declaration. */
  at: Position = NOWHERE;
  used = false;
  usedAt: Position = NOWHERE;

  constructor(
    public name: ByteString,
    /** Whether the symbol table shows it. */
    public listed: boolean,
  ) {}

  get isDefined(): boolean {
    return this.state >= State.Common;
  }

  /** Whether it is declared or defined, or was in the run before. */
  get isKnown(): boolean {
    return this.state !== State.Undefined || this.estimate !== undefined;
  }

  /** Whether no dialect would leave a reference from its own section to the linker. */
  get isPlainLocal(): boolean {
    return this.binding === Binding.Local && this.type !== SymbolType.IndirectFunction;
  }

  /** A label's offset in the latest layout. */
  get offset(): number {
    return this.raw + (this.anchor as Fragment).shift;
  }
}
