import type { Int } from "../primitives/integer.js";
import type { Mnemonic } from "./mnemonics.js";
import type { Register } from "./registers.js";

export const enum OperandKind {
  Register,
  Memory,
  /** A branch's target counts as an immediate too. */
  Immediate,
}

/** What is known of an immediate or a displacement. */
export const enum ValueKind {
  Constant,
  /** An address, which gets a field wide enough for a relocation. */
  Address,
  /** A forward reference, sized as NASM's first pass does: the smallest immediate, the widest displacement. */
  Unknown,
}

export const enum OperandFlag {
  Strict = 1 << 0,
  Short = 1 << 1,
  Near = 1 << 2,
  Far = 1 << 3,
  /** The keyword `to` was written, as in x87's `fadd to st1`. */
  To = 1 << 4,
  /** A colon follows, not a comma: `jmp 8:start`, `push2 rax:rbx`. */
  Colon = 1 << 5,
  /** `rel` was written, or `rip` was the base. */
  Rel = 1 << 6,
  /** `abs` was written, in an address or in `jmp abs`. */
  Abs = 1 << 7,
  /** `default rel` holds for this address. Unlike `Rel`, it is ignored without a warning if there is a register. */
  DefaultRel = 1 << 8,
  NoSplit = 1 << 9,
  /** The base and the index must be encoded as given, as in `[base, index*scale]`, and not swapped or split. */
  Exact = 1 << 10,
  /** The value is the displacement from the next instruction itself, not a target: GNU's `[rip+8]`. */
  RawRip = 1 << 11,
}

/**
 * One class for all kinds, so that the encoder's reads are monomorphic. `S` is the caller's symbolic form
 * of `value`; the encoder never looks at it.
 */
export class Operand<S = unknown> {
  kind: OperandKind = OperandKind.Register;
  flags = 0;
  /** The size keyword, in bytes; 0 if there was none. */
  size = 0;
  /** The register, or an address's base. */
  register: Register | undefined = undefined;
  /**
   * Unless `Exact`, the address is a sum: `register` is its first term of scale 1 that was written without
   * `*`, and `index * scale` is the other. The encoder swaps `[rax+rsp]` and splits `[rax*2]` and `[rax*5]`.
   */
  index: Register | undefined = undefined;
  scale = 1;
  segment: Register | undefined = undefined;
  /** A size keyword inside the brackets, in bytes. */
  displacementSize = 0;
  /** The N of `{1toN}`, 0 without a broadcast, or -1 for a broadcast whose count the form decides. */
  broadcast = 0;
  /** The immediate or the displacement. It is 0 unless `valueKind` is `Constant`. */
  value: Int = 0;
  valueKind: ValueKind = ValueKind.Constant;
  symbolic: S | undefined = undefined;

  reset(kind: OperandKind): this {
    this.kind = kind;
    this.flags = this.size = this.displacementSize = this.broadcast = this.value = 0;
    this.register = this.index = this.segment = this.symbolic = undefined;
    this.scale = 1;
    this.valueKind = ValueKind.Constant;
    return this;
  }

  copyFrom(other: Operand<S>): this {
    this.kind = other.kind;
    this.flags = other.flags;
    this.size = other.size;
    this.register = other.register;
    this.index = other.index;
    this.scale = other.scale;
    this.segment = other.segment;
    this.displacementSize = other.displacementSize;
    this.broadcast = other.broadcast;
    this.value = other.value;
    this.valueKind = other.valueKind;
    this.symbolic = other.symbolic;
    return this;
  }
}

export const copyOperand = <S>(operand: Operand<S>): Operand<S> => new Operand<S>().copyFrom(operand);

export const enum Rounding {
  None,
  Nearest,
  Down,
  Up,
  Zero,
  /** `{sae}` suppresses exceptions and keeps the current rounding mode. */
  Suppress,
}

/** An instruction as a front end gives it to the encoder. Front ends reuse one, and its operands, for every line. */
export class Instruction<S = unknown> {
  /** It is undefined on a line that has only prefixes. */
  mnemonic: Mnemonic | undefined = undefined;
  count = 0;
  /** A set of `Prefix` bits. */
  prefixes = 0;
  /** A segment register written as a prefix. */
  segment: Register | undefined = undefined;
  mask: Register | undefined = undefined;
  zeroing = false;
  rounding: Rounding = Rounding.None;

  constructor(
    /** Only the first `count` are valid. APX's `{dfv=…}` is given as an immediate before the other operands. */
    readonly operands: Operand<S>[] = [],
  ) {}

  reset(mnemonic: Mnemonic | undefined): this {
    this.mnemonic = mnemonic;
    this.count = this.prefixes = 0;
    this.segment = this.mask = undefined;
    this.zeroing = false;
    this.rounding = Rounding.None;
    return this;
  }

  /** Appends a blank operand. */
  add(kind: OperandKind): Operand<S> {
    if (this.count === this.operands.length) this.operands.push(new Operand<S>());
    return this.operands[this.count++].reset(kind);
  }

  clone(copyOf: (operand: Operand<S>) => Operand<S> = copyOperand): Instruction<S> {
    const operands = new Array<Operand<S>>(this.count);
    for (let i = 0; i < this.count; i++) operands[i] = copyOf(this.operands[i]);
    const copy = new Instruction<S>(operands);
    copy.mnemonic = this.mnemonic;
    copy.count = this.count;
    copy.prefixes = this.prefixes;
    copy.segment = this.segment;
    copy.mask = this.mask;
    copy.zeroing = this.zeroing;
    copy.rounding = this.rounding;
    return copy;
  }
}
