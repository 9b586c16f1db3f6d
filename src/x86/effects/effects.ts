import { type Form, MemoryKind } from "../form.js";
import { type Instruction, type Operand, OperandKind, ValueKind } from "../instruction.js";
import { Prefix, requestedOperandSize } from "../prefixes.js";
import { findRegister, type Register, RegisterClass } from "../registers.js";
import { effectsOfForm, type FormEffects, Idiom } from "./form-effects.js";
import { Access, Direction, Flow } from "./kinds.js";
import { RegisterSet } from "./register-set.js";

export { Access, Direction, Flow } from "./kinds.js";
export { RegisterSet, wholeNumber } from "./register-set.js";

const constantOf = ({ value, valueKind }: Operand): number =>
  valueKind === ValueKind.Constant ? Number(value) : Number.NaN;

/** Turns a write that always happens into one of another kind. */
const withWrite = (access: Access, write: Access): Access =>
  access & Access.Write ? (access & ~Access.Write) | write : access;

/** Whether the instruction is written so that its result is the same whatever its source registers hold. */
function ignoresSources({ idiom, access }: FormEffects, { operands, count }: Instruction): boolean {
  const last = operands[count - 1];
  switch (idiom) {
    case Idiom.SameSources:
      for (let i = 0; i < count; i++) {
        const { kind, register } = operands[i];
        if (access[i] & Access.Read && (kind !== OperandKind.Register || register !== last.register)) return false;
      }
      return true;
    case Idiom.Zero:
      return constantOf(last) === 0;
    case Idiom.AllOnes:
      return constantOf(last) === -1;
    case Idiom.ConstantTruthTable:
      return constantOf(last) === 0 || (constantOf(last) & 0xff) === 0xff;
    default:
      return false;
  }
}

function stackChange({ stackSlots, flow }: FormEffects, form: Form, instruction: Instruction, bits: number): number {
  const { operands, count, prefixes } = instruction;
  const size = requestedOperandSize(prefixes, bits) || form.opcode.operandSize;
  // In 64-bit mode a slot has 16 or 64 bits, but for a far return, which has 32 unless it is told otherwise.
  const farReturn = flow === Flow.Return && stackSlots > 1;
  const slot = (bits === 64 && farReturn ? size || 32 : size || bits) >> 3;
  if (flow === Flow.Return && count === 1) return stackSlots * slot + constantOf(operands[0]);
  if (!form.mnemonic.startsWith("enter")) return stackSlots * slot;
  const nesting = count === 2 ? constantOf(operands[1]) % 32 : 0;
  return -slot * (1 + nesting) - constantOf(operands[0]);
}

/**
 * What one instruction reads and writes, and where it goes next. The status flags are not tracked. To avoid
 * allocating, one object is filled again for each instruction.
 */
export class Effects {
  /** The registers whose values it always uses, those of an address included. */
  readonly reads = new RegisterSet();
  /** The registers that it uses only sometimes, as `cpuid` does ecx. */
  readonly mayRead = new RegisterSet();
  /** The registers that it always replaces. For a vector register, that means at least the low 128 bits. */
  readonly overwrites = new RegisterSet();
  /** The registers of which it replaces only a part: `mov al, 1`, `pinsrw`, a merging mask. That is not a read. */
  readonly partlyWrites = new RegisterSet();
  /** The registers that it writes only sometimes, as `cmovz` does. That is not a read either. */
  readonly mayWrite = new RegisterSet();
  /** The union of `overwrites`, `partlyWrites` and `mayWrite`. */
  readonly changes = new RegisterSet();

  /** The index of the memory operand, or -1. */
  memoryOperand = -1;
  /** It is `Access.None` if only the address is used, as by `lea` and the prefetches. */
  memoryAccess: Access = Access.None;
  /** The bytes at the memory operand that it touches, or 0 if its row gives no size. A gather has one element's. */
  memoryWidth = 0;
  /** The access to memory that no operand names, as by `stosb`. Pushes and pops are not counted. */
  implicitMemory: Access = Access.None;

  /**
   * The bytes that a push, pop, call, return or `enter` adds to the stack pointer; NaN if that is not a constant, as
   * for `leave`. It is 0 for an instruction such as `sub rsp, 8`, which writes the register like any other.
   */
  stackChange = 0;
  direction: Direction = Direction.Unused;
  flow: Flow = Flow.Next;

  /** Describes an instruction that the encoder has matched with `form`. */
  describe(form: Form, instruction: Instruction, bits: number): this {
    const shared = effectsOfForm(form);
    this.clear();
    this.flow = shared.flow;
    this.direction = shared.direction;
    this.implicitMemory = shared.implicitMemory;
    this.stackChange = shared.stackSlots === 0 ? 0 : stackChange(shared, form, instruction, bits);
    this.addOperands(shared, form, instruction);

    // A repeated string instruction does nothing if its counter is zero.
    const repeats = shared.direction === Direction.Read && (instruction.prefixes & (Prefix.Rep | Prefix.Repne)) !== 0;
    if (repeats) this.add(findRegister("rcx") as Register, 1, Access.Read | Access.MayWrite, false);
    const { implicit } = shared;
    for (let i = 0; i < implicit.length; i++) {
      const { register, count, access } = implicit[i];
      this.add(register, count, repeats ? withWrite(access, Access.MayWrite) : access, false);
    }
    return this;
  }

  private clear(): void {
    this.reads.clear();
    this.mayRead.clear();
    this.overwrites.clear();
    this.partlyWrites.clear();
    this.mayWrite.clear();
    this.changes.clear();
    this.memoryOperand = -1;
    this.memoryAccess = Access.None;
    this.memoryWidth = 0;
  }

  private addOperands(shared: FormEffects, form: Form, instruction: Instruction): void {
    const { operands, count, mask, zeroing } = instruction;
    const kept = ignoresSources(shared, instruction) ? Access.AnyWrite : Access.AnyWrite | Access.AnyRead;
    for (let i = 0; i < count; i++) {
      const operand = operands[i];
      let access = shared.access[i];
      if (operand.kind === OperandKind.Memory) this.addMemory(form, instruction, i, access);
      else if (operand.kind === OperandKind.Register) {
        if (i === 0 && mask !== undefined && !zeroing && shared.maskMerges)
          access = withWrite(access, Access.PartWrite);
        if (access === Access.PartWrite && shared.loadClears && operands[1].kind === OperandKind.Memory)
          access = Access.Write;
        this.add(operand.register as Register, form.operands[i].group, access & kept, shared.zeroExtends);
      }
    }
    if (shared.memoryWidth !== 0) this.memoryWidth = shared.memoryWidth;
    if (mask === undefined) return;
    // A gather or a scatter clears each bit of its mask as it moves that element.
    const consumed = form.operands[form.rm]?.memory === MemoryKind.Vsib && this.memoryAccess !== Access.None;
    this.add(mask, 1, consumed ? Access.Read | Access.Write : Access.Read, false);
  }

  private addMemory(form: Form, { operands, mask }: Instruction, position: number, stated: Access): void {
    const { register, index, segment, broadcast } = operands[position];
    const { memory, memorySize, broadcastSize } = form.operands[position];
    if (register !== undefined) this.reads.add(register);
    if (index !== undefined) this.reads.add(index);
    if (segment !== undefined && stated !== Access.None) this.reads.add(segment);
    let access = stated;
    // The operand's own size is what a partial write replaces, so in memory it is a whole write.
    if (access & Access.PartWrite) access = (access & ~Access.PartWrite) | Access.Write;
    if (mask !== undefined || memory === MemoryKind.Vsib) {
      access = withWrite(access & Access.Read ? (access & ~Access.Read) | Access.MayRead : access, Access.MayWrite);
    }
    this.memoryOperand = position;
    this.memoryAccess = access;
    // A far pointer has a 16-bit selector after its offset.
    this.memoryWidth = broadcast !== 0 ? broadcastSize : memory === MemoryKind.Far ? memorySize + 2 : memorySize;
  }

  private add(register: Register, count: number, access: Access, zeroExtends: boolean): void {
    if (access & Access.Read) this.reads.add(register, count);
    if (access & Access.MayRead) this.mayRead.add(register, count);
    if (!(access & Access.AnyWrite)) return;
    this.changes.add(register, count);
    if (access & Access.MayWrite) this.mayWrite.add(register, count);
    else if (access & Access.PartWrite || (register.class <= RegisterClass.R16 && !zeroExtends)) {
      this.partlyWrites.add(register, count);
    } else this.overwrites.add(register, count);
  }
}
