import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import { Address } from "../x86/address.js";
import { type Form, MemoryKind } from "../x86/form.js";
import { OperandKind } from "../x86/instruction.js";

/** The names of the registers that the fields of an encoding hold. A field that holds none is undefined. */
export interface FieldRegisters {
  readonly reg?: string;
  /** Set only if ModRM.r/m is a register, and not an address. */
  readonly rm?: string;
  readonly vvvv?: string;
  readonly inOpcode?: string;
  /** The register in the upper half of an immediate byte. */
  readonly is4?: string;
  /** These two are as they are encoded, which for `[rax*2]` or `[rax+rsp]` is not as they are written. */
  readonly base?: string;
  readonly index?: string;
}

export function fieldRegisters({ instruction: { operands }, bits }: EmittedInstruction, form: Form): FieldRegisters {
  const nameAt = (index: number): string | undefined =>
    operands[index]?.kind === OperandKind.Register ? operands[index].register?.name : undefined;
  const address = new Address();
  if (operands[form.rm]?.kind === OperandKind.Memory && form.operands[form.rm].memory !== MemoryKind.Offset) {
    address.arrange(operands[form.rm], form.rm, form.operands[form.rm].memory, bits, 0);
  }
  return {
    reg: nameAt(form.reg),
    rm: nameAt(form.rm),
    vvvv: nameAt(form.vvvv),
    inOpcode: nameAt(form.inOpcode),
    is4: nameAt(form.is4),
    base: address.base?.name,
    index: nameAt(form.mibIndex) ?? address.index?.name,
  };
}

export function disp8Scale({ instruction: { operands } }: EmittedInstruction, form: Form): number | undefined {
  return operands[form.rm]?.broadcast ? undefined : form.disp8Scale;
}
