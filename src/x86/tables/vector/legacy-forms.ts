// The usual shapes of MMX and SSE instructions.
import { flagged, merge, type Row, type Table } from "../row.js";
import { type Element, each, family, type Opcodes, withImmediate } from "./family.js";
import { extremes, floatLogic, floatUnpacks, roundedArithmetic } from "./opcodes.js";

export const onMmx = (opcode: string): Row[] => [["mm, mm/m64", "RM", `NP ${opcode} /r`]];

export const onXmm = (opcode: string, memoryBits = 128): Row[] => [[`xmm, xmm/m${memoryBits}`, "RM", `${opcode} /r`]];

/** The XMM form of an integer operation is its MMX opcode after `66`. */
export const xmmIntegers = (opcodes: Opcodes): Table => each(opcodes, (opcode) => onXmm(`66 ${opcode}`));

export const xmmMove = (prefix: string, load: string, store: string, memoryBits = 128): Row[] => [
  [`xmm, xmm/m${memoryBits}`, "RM", `${prefix} 0F ${load} /r`],
  [`xmm/m${memoryBits}, xmm`, "MR", `${prefix} 0F ${store} /r`],
];

/** A 32-bit result is zero-extended anyway. NASM adds a `REX.W` for the 64-bit spelling, and GNU as does not. */
export const intoWholeRegister = (operands: string, encoding: string, prefix: string, opcode: string): Row[] => [
  [operands, encoding, `${prefix} REX.W ${opcode}`, "nasm"],
  [operands, encoding, `${prefix} ${opcode}`, "gnu alias"],
];

const halfMove = (prefix: string, load: string, store: string): Row[] => [
  ["xmm, m64", "RM", `${prefix} 0F ${load} /r`, "access=p"],
  ["m64, xmm", "MR", `${prefix} 0F ${store} /r`, "access=p"],
];

const arithmetic = (prefix: string, memoryBits: number): Table => ({
  ...each({ ...roundedArithmetic(), ...extremes() }, (opcode) => onXmm(`${prefix} 0F ${opcode}`, memoryBits)),
  "cmp*": withImmediate(onXmm(`${prefix} 0F C2`, memoryBits)),
});

/** What SSE has for single precision and SSE2 repeats for double. */
export const floatingPoint = (packed: Element, scalar: Element): Table =>
  merge(
    family([packed], ({ prefix }) => ({
      ...arithmetic(prefix, 128),
      "sqrt*": flagged("access=w", onXmm(`${prefix} 0F 51`)),
      ...each({ ...floatLogic(), ...floatUnpacks() }, (opcode) => onXmm(`${prefix} 0F ${opcode}`)),
      "shuf*": withImmediate(onXmm(`${prefix} 0F C6`)),
      "mova*": xmmMove(prefix, "28", "29"),
      "movu*": xmmMove(prefix, "10", "11"),
      "movl*": halfMove(prefix, "12", "13"),
      "movh*": halfMove(prefix, "16", "17"),
      "movnt*": [["m128, xmm", "MR", `${prefix} 0F 2B /r`]],
      "movmsk*": [["r32, xmm", "RM", `${prefix} 0F 50 /r`], ...intoWholeRegister("r64, xmm", "RM", prefix, "0F 50 /r")],
    })),
    family([scalar], ({ prefix, bits }) => ({
      ...arithmetic(prefix, bits),
      "sqrt*": flagged("access=p", onXmm(`${prefix} 0F 51`, bits)),
      "mov*": flagged("access=p", xmmMove(prefix, "10", "11", bits)),
      "comi*": flagged("access=r", onXmm(`${packed.prefix} 0F 2F`, bits)),
      "ucomi*": flagged("access=r", onXmm(`${packed.prefix} 0F 2E`, bits)),
      "cvtsi2*": [
        ["xmm, r/m32", "RM", `${prefix} 0F 2A /r`, "default access=p"],
        ["xmm, r/m64", "RM", `${prefix} REX.W 0F 2A /r`, "access=p"],
      ],
      "cvt*2si": [[`rY, xmm/m${bits}`, "RM", `${prefix} 0F 2D /r`]],
      "cvtt*2si": [[`rY, xmm/m${bits}`, "RM", `${prefix} 0F 2C /r`]],
    })),
  );
