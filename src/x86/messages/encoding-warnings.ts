import { Problem } from "../../diagnostics/problem.js";
import type { Int } from "../../primitives/integer.js";
import { type Form, ImmediateKind } from "../form.js";
import { type Instruction, OperandKind } from "../instruction.js";
import { type Register, RegisterClass } from "../registers.js";
import { formatValue, sizeKeyword } from "./words.js";

// These warnings are for instructions that get encoded, but whose bytes may not do what was meant.

function range(bytes: number, signed: boolean): string {
  const half = 2 ** (bytes * 8 - 1);
  return `${formatValue(-half)} to ${formatValue((signed ? half : 2 * half) - 1)}`;
}

function overflow(value: Int, bytes: number, signed: boolean, field: string): string {
  const extension = signed ? ", sign-extended" : "";
  return `${formatValue(value)} does not fit: the ${field} is ${bytes * 8} bits${extension} (${range(bytes, signed)})`;
}

export function immediateOverflow(form: Form, position: number, value: Int): Problem {
  const { immediate, immediateSize } = form.operands[position];
  const { operandSize } = form.opcode;
  const shrunk = immediate === ImmediateKind.Signed && immediateSize === 1;
  // If the optimizer chose the one-byte immediate, the limit to report is that of the full immediate.
  const bytes = shrunk && (value > 0xffff || value < -0x8000) ? Math.min(operandSize >> 3, 4) : immediateSize;
  const signed = immediate === ImmediateKind.Signed && bytes * 8 < operandSize;
  const viaRegister = `go through a register: \`mov rax, ${formatValue(value)}\`, then use \`rax\` here`;
  let help = signed ? (bytes === 4 ? viaRegister : "leave out `byte`") : undefined;
  if (form.mnemonic === "in" || form.mnemonic === "out") help = "put a port above 255 in `dx`";
  return new Problem("immediate-overflow", overflow(value, bytes, signed, "field"), {
    focus: [{ operand: position }],
    help,
  });
}

export function displacementOverflow(
  position: number,
  value: Int,
  bytes: number,
  signed: boolean,
  peersAreSilent: boolean = false,
): Problem {
  return new Problem("displacement-overflow", overflow(value, bytes, signed, "displacement"), {
    focus: [{ operand: position }],
    help: bytes === 1 ? "leave out `byte`" : signed ? "load the value into a register, and use that" : undefined,
    peersAreSilent,
  });
}

export function relWithRegister(
  position: number,
  base: Register | undefined,
  index: Register | undefined,
  scale: number,
): Problem {
  const scaled = index === undefined ? undefined : scale === 1 ? index.name : `${index.name}*${scale}`;
  const spare = [base?.name, index?.name].includes("r11") ? "r10" : "r11";
  const sum = [spare, base?.name, scaled].filter((term) => term !== undefined);
  const use = sum.length === 2 ? `then use \`[${sum.join("+")}]\`` : "then add the registers to it";
  return new Problem("rel-with-register", "a RIP-relative address cannot have a register", {
    focus: [{ operand: position }],
    help: `load the address first, as in \`lea ${spare}, [rel label]\`, ${use}`,
  });
}

export function relOfConstant(position: number): Problem {
  return new Problem("rel-of-constant", "an absolute address cannot be RIP-relative, so `rel` is ignored", {
    focus: [{ operand: position }],
  });
}

export function displacementSizeIgnored(position: number): Problem {
  return new Problem("displacement-size-ignored", "this address cannot have a displacement of that size", {
    focus: [{ operand: position }],
    help: "to give the size of the data, write the keyword before the brackets",
  });
}

export function registerSizeIgnored(position: number, { name, size }: Register): Problem {
  return new Problem("register-size-ignored", `\`${name}\` has ${size * 8} bits, so the size keyword is ignored`, {
    focus: [{ operand: position }],
  });
}

export function sizeAssumed({ mnemonic, operands }: Form, position: number): Problem {
  const { memorySize } = operands[position];
  return new Problem("size-assumed", `\`${mnemonic}\` needs the size of its memory operand`, {
    focus: [{ operand: position, label: `NASM takes it as ${memorySize * 8} bits` }],
    help: `write \`${sizeKeyword(memorySize)}\`, or the size that you mean, before it`,
  });
}

/** NASM's `kadd k1, k2, k3` has a form for each width, and mask registers do not show which is meant. */
export function checkMaskWidth(form: Form, { mnemonic, operands, count }: Instruction, warnings: Problem[]): void {
  const startsWithMask = (each: Form): boolean => each.operands[0]?.registers[0] === RegisterClass.Mask;
  if (!startsWithMask(form)) return;
  const showsWidth = ({ kind, size, register }: Instruction["operands"][number]): boolean =>
    kind !== OperandKind.Immediate &&
    (size !== 0 || kind === OperandKind.Memory || register?.class !== RegisterClass.Mask);
  if (operands.slice(0, count).some(showsWidth)) return;
  const { text } = form.operands[0];
  if (!mnemonic?.forms.some((other) => startsWithMask(other) && other.operands[0].text !== text)) return;
  warnings.push(
    new Problem("size-assumed", `\`${form.mnemonic}\` needs the width of its masks`, {
      focus: [{ operand: 0, label: `NASM takes it as ${text.slice(1)} bits` }],
      help: "write `byte`, `word`, `dword` or `qword` before it",
    }),
  );
}

export function memorySizeIgnored({ mnemonic, operands, rm }: Form): Problem {
  const { memorySize } = operands[rm];
  return new Problem("memory-size-ignored", `the memory operand of this \`${mnemonic}\` has ${memorySize * 8} bits`, {
    focus: [{ operand: rm, label: "has another size keyword" }],
    help: `write \`${sizeKeyword(memorySize)}\`, or no size`,
  });
}

export function tooLong(length: number): Problem {
  return new Problem("instruction-too-long", `this instruction has ${length} bytes, and the processor's limit is 15`);
}
