import type { Position } from "../source/positions.js";
import { estimate } from "../unit/linear.js";
import type { Section } from "../unit/section.js";
import type { Sym } from "../unit/symbol.js";
import type { Symbolic } from "../unit/value.js";
import { Access, Direction, type Effects, Flow } from "../x86/effects/effects.js";
import type { Form } from "../x86/form.js";
import type { Instruction, Operand } from "../x86/instruction.js";
import { NO_MENTIONS } from "./recorder.js";
import { GENERAL_REGISTERS, XMM0 } from "./registers.js";

export const enum NodeKind {
  Instruction,
  /** Bytes that run and do nothing that matters here: padding, a prefix on its own line, `endbr64` written as data. */
  Filler,
  /** Data, or code that is not 64-bit. */
  Opaque,
  /** The place just past a section's last byte. */
  End,
}

/** The nodes without labels share this array, so it is never changed. */
const NO_LABELS: Sym[] = [];
const NO_OPERANDS: readonly Operand<Symbolic>[] = [];

/** One instruction or other piece of a code section, at its final place. Sets of registers are masks. */
export class CodeNode {
  /** The node that follows it in its section. Only an `End` has none. */
  next: CodeNode = this;
  /** The labels that stand just before it. */
  labels: Sym[] = NO_LABELS;
  mentions: readonly Sym[] = NO_MENTIONS;
  /** Whether control can come here other than from the node before, so that paths may join. */
  isLeader = false;
  isJumpTarget = false;
  /** Whether the analysis of some function has come here. */
  isReached = false;
  /** Whether a function starts here. */
  isEntry = false;
  /** Whether the size that the source gives a function ends just before this node. */
  followsFunctionEnd = false;
  /** Whether it is labelled data, and not instructions that are written as data. */
  isVariable = false;

  mnemonic = "";
  operands: readonly Operand<Symbolic>[] = NO_OPERANDS;
  isMasked = false;
  flow: Flow = Flow.Next;
  /** Where a direct jump or call goes, if that is the start of a node. */
  target: CodeNode | undefined = undefined;
  /** The symbol that a jump or call names as its target, directly or through the GOT or an import table. */
  targetSymbol: Sym | undefined = undefined;
  reads = 0;
  changes = 0;
  stackChange = 0;
  direction: Direction = Direction.Unused;
  memory: Operand<Symbolic> | undefined = undefined;
  memoryAccess: Access = Access.None;
  memoryWidth = 0;
  writesImplicitMemory = false;

  constructor(
    /** Its place among all nodes, which are in the order of their addresses within each section. */
    readonly index: number,
    public kind: NodeKind,
    readonly section: Section,
    readonly offset: number,
    readonly size: number,
    readonly at: Position,
  ) {}

  /** `effects` is only a buffer, which all nodes share. */
  describe(form: Form, instruction: Instruction<Symbolic>, effects: Effects): void {
    const { reads, changes, memoryOperand } = effects.describe(form, instruction, 64);
    this.mnemonic = form.mnemonic;
    this.operands = instruction.operands;
    this.isMasked = instruction.mask !== undefined;
    this.flow = effects.flow;
    this.reads = (reads.general & GENERAL_REGISTERS) | (reads.vector << XMM0);
    this.changes = (changes.general & GENERAL_REGISTERS) | (changes.vector << XMM0);
    this.stackChange = effects.stackChange;
    this.direction = effects.direction;
    this.memory = memoryOperand < 0 ? undefined : instruction.operands[memoryOperand];
    this.memoryAccess = effects.memoryAccess;
    this.memoryWidth = effects.memoryWidth;
    this.writesImplicitMemory = (effects.implicitMemory & Access.AnyWrite) !== 0;
  }

  get isCall(): boolean {
    return this.flow === Flow.Call || this.flow === Flow.IndirectCall;
  }

  /** Whether the next node may run after this one. */
  get fallsThrough(): boolean {
    const { kind, flow } = this;
    if (kind !== NodeKind.Instruction) return kind === NodeKind.Filler;
    return flow !== Flow.Jump && flow !== Flow.IndirectJump && flow !== Flow.Return && flow !== Flow.Trap;
  }
}

/** The bytes of a node or a span in lower-case hexadecimal, for a pattern to match. */
export const hexDigitsOf = ({ section, offset, size }: Pick<CodeNode, "section" | "offset" | "size">): string =>
  Array.from(section.bytes.subarray(offset, offset + size), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** The final value of an immediate or a displacement, or NaN if it is an address. */
export function constantOf({ symbolic, value }: Operand<Symbolic>): number {
  if (symbolic === undefined) return Number(value);
  const final = estimate(symbolic);
  return final?.isNumber ? Number(final.offset) : Number.NaN;
}
