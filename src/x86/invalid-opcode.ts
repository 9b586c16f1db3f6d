import { Problem } from "../diagnostics/problem.js";
import type { Cpu } from "./cpu.js";
import { Decorator, type Form, FormFlag, MemoryKind, Scheme } from "./form.js";
import { type Instruction, type Operand, OperandKind, Rounding } from "./instruction.js";
import { isGeneral, isVector, type Register, RegisterClass } from "./registers.js";
import { Trait } from "./traits.js";

const CHECKED_FLAGS = FormFlag.Distinct | FormFlag.DistinctDestination | FormFlag.Obsolete | FormFlag.NotStackPointer;
const CHECKED_TRAITS = Trait.Mask | Trait.Zeroing | Trait.Rounding | Trait.Sae;
const LOAD_SEGMENT = 0x8e;

/** A quick test that spares nearly all instructions the checks below. */
export function mayBeInvalidOpcode(form: Form, traits: number): boolean {
  if (form.flags & CHECKED_FLAGS || traits & CHECKED_TRAITS) return true;
  if (form.opcode.scheme === Scheme.Evex) return form.rm >= 0 && form.operands[form.rm].memory === MemoryKind.Vsib;
  return form.opcode.bytes[0] === LOAD_SEGMENT && form.opcode.map === 0;
}

/** Gives the operand's register, or the vector index if it is an address. */
function registerOf({ kind, register, index }: Operand): Register | undefined {
  if (kind === OperandKind.Register) return register;
  return [index, register].find((each) => each !== undefined && isVector(each.class));
}

function overlap(a: Register | undefined, b: Register | undefined): boolean {
  if (a === undefined || b === undefined || a.number !== b.number) return false;
  return a.class === b.class || (isVector(a.class) && isVector(b.class));
}

function checkOverlap(form: Form, { operands, count }: Instruction, warnings: Problem[]): void {
  const all = (form.flags & FormFlag.Distinct) !== 0;
  const report = (first: number, second: number): void => {
    const rule = all ? "the registers of" : "the destination and the sources of";
    warnings.push(
      new Problem("register-overlap", `${rule} \`${form.mnemonic}\` must differ, or it faults`, {
        focus: [{ operand: second, label: "is the same register" }, { operand: first }],
      }),
    );
  };
  // The operand that was left out repeats the destination.
  if (form.shorthand && form.vvvv === form.reg) return void report(0, 0);
  for (let first = 0; first < (all ? count : 1); first++) {
    for (let second = first + 1; second < count; second++) {
      if (overlap(registerOf(operands[first]), registerOf(operands[second]))) return void report(first, second);
    }
  }
}

function alwaysFaults(message: string, operand: number, help?: string): Problem {
  return new Problem("always-faults", message, { focus: [{ operand }], help });
}

function checkDecorators(form: Form, instruction: Instruction, warnings: Problem[]): void {
  const { operands, mask, zeroing } = instruction;
  const inMemory = form.rm >= 0 && operands[form.rm].kind === OperandKind.Memory;
  if (instruction.rounding !== Rounding.None && inMemory) {
    throw new Problem("invalid-decorator", "rounding and `{sae}` cannot be used with a memory operand", {
      focus: [{ operand: form.rm }],
      help: "load the value into a register first",
    });
  }
  if (mask?.number === 0) {
    throw new Problem("invalid-decorator", "`k0` cannot be a mask, because its number means none", {
      focus: [{ operand: 0 }],
      help: "use one of `{k1}` to `{k7}`",
    });
  }
  const masked = mask !== undefined;
  if (zeroing && inMemory && form.rm === 0) {
    warnings.push(alwaysFaults("a store to memory cannot zero the masked elements", 0, "leave out `{z}`"));
  } else if (zeroing && !masked) {
    warnings.push(alwaysFaults("`{z}` needs a mask", 0, "write one of `{k1}` to `{k7}` before it"));
  } else if (
    !masked &&
    form.decorators & Decorator.Mask &&
    inMemory &&
    form.operands[form.rm].memory === MemoryKind.Vsib
  ) {
    warnings.push(
      alwaysFaults(`\`${form.mnemonic}\` needs a mask`, 0, "write one of `{k1}` to `{k7}` after this operand"),
    );
  }
}

/** Reports operands that can be encoded, but on which the processor raises the invalid-opcode exception. */
export function checkInvalidOpcode(form: Form, instruction: Instruction, cpu: Cpu, warnings: Problem[]): void {
  if (form.opcode.scheme === Scheme.Evex) checkDecorators(form, instruction, warnings);
  if (form.flags & (FormFlag.Distinct | FormFlag.DistinctDestination)) checkOverlap(form, instruction, warnings);
  if (form.flags & FormFlag.Obsolete && cpu.included === undefined) {
    warnings.push(
      new Problem("obsolete-instruction", `current processors do not have this \`${form.mnemonic}\``, {
        focus: [{ mnemonic: true }],
      }),
    );
  }
  for (let i = 0; i < instruction.count; i++) {
    const { kind, register } = instruction.operands[i];
    if (kind !== OperandKind.Register || register === undefined) continue;
    if (form.flags & FormFlag.NotStackPointer && isGeneral(register.class) && register.number === 4) {
      warnings.push(alwaysFaults(`\`${form.mnemonic}\` faults on the stack pointer`, i));
    } else if (i === form.reg && register.class === RegisterClass.Segment && register.name === "cs") {
      const details = { focus: [{ operand: i }], help: "use a far jump, call or return", peersAreSilent: true };
      warnings.push(new Problem("always-faults", "`mov` cannot load `cs`", details));
    }
  }
}
