import { type Form, FormFlag, MemoryKind, ModRm, Scheme, Shape } from "../form.js";
import { RegisterClass } from "../registers.js";
import type { ParsedOpcode } from "./opcode.js";

function check(holds: boolean, message: string): void {
  if (!holds) throw new Error(message);
}

/** Throws if a form's columns contradict each other. */
export function validate(form: Form, { opcode, widths, takesRegister }: ParsedOpcode): void {
  const { operands } = form;
  const rm = form.rm < 0 ? undefined : operands[form.rm];
  const evex = opcode.scheme === Scheme.Evex;
  const hasModRm = opcode.modRm !== ModRm.None;
  check(operands.length <= 5, "there are too many operands");
  check(form.reg < 0 || opcode.modRm === ModRm.Register, "R needs /r");
  check(rm === undefined || hasModRm !== (rm.memory === MemoryKind.Offset), "M needs a ModRM byte, and A none");
  check(form.reg >= 0 || form.rm >= 0 || !hasModRm, "the ModRM byte has no operand");
  check(form.vvvv < 0 || opcode.scheme !== Scheme.Legacy, "V needs VEX, XOP or EVEX");
  check(form.is4 >= 0 === opcode.is4, "a second R and /is4 go together");
  check(form.inOpcode >= 0 === takesRegister, "O and +r go together");
  check(
    widths.length === form.immediates.length &&
      form.immediates.every((index, i) => operands[index].immediateSize === widths[i]),
    "the immediates differ from the opcode's",
  );
  check(!(form.flags & FormFlag.Lock) || !!rm?.memory, "lock needs a memory operand");
  check(evex || form.decorators === 0, "decorators need EVEX");
  check(!evex || !rm?.memory || form.disp8Scale > 0, "the disp8 scale is missing");
  for (let i = 0; i < operands.length; i++) {
    const { shapes, memory, broadcastSize, memorySize } = operands[i];
    check(memory === MemoryKind.None || i === form.rm, "only M or A can be memory");
    check(evex || !(shapes & ((1 << RegisterClass.Zmm) | (1 << Shape.Broadcast))), "zmm and broadcasts need EVEX");
    check(broadcastSize === 0 || memorySize > broadcastSize, "a broadcast needs a larger memory size");
  }
}
