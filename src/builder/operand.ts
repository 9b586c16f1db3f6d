import { Rounding as Mode, OperandFlag } from "../x86/instruction.js";
import { expected } from "./errors.js";
import type { Label, Target } from "./label.js";
import type { Memory, MemorySize, MemoryUse } from "./memory.js";
import type { Masked, Register } from "./register.js";

/** Anything that some instruction takes. */
export type Operand =
  | Register
  | Memory<MemorySize, MemoryUse>
  | Masked<Register | Memory<MemorySize, MemoryUse>>
  | Rounding
  | Fixed
  | Label
  | string
  | number
  | bigint;

/** An immediate or a jump's target whose encoding is not left to the assembler. */
export class Fixed<Form extends FixedForm = FixedForm> {
  readonly form: Form;
  readonly value: number | bigint | Target;
  /** @internal The size of the field in bytes, or 0 for a jump's target. */
  readonly size: number;
  /** @internal A set of the encoder's `OperandFlag` bits. */
  readonly flags: number;

  /** @internal */
  constructor(form: Form, value: number | bigint | Target, size: number, flags: number) {
    this.form = form;
    this.value = value;
    this.size = size;
    this.flags = flags;
  }

  toString(): string {
    return typeof this.form === "number" ? `imm(${this.value}, ${this.form})` : `${this.form} ${this.value}`;
  }
}

export type FixedForm = 8 | 16 | 32 | 64 | "short" | "near";

/** An immediate in a field of just this many bits, so that a patch can later put any value there. */
export function imm<Bits extends 8 | 16 | 32 | 64>(value: number | bigint | Target, bits: Bits): Fixed<Bits> {
  if (![8, 16, 32, 64].includes(bits)) throw expected("8, 16, 32 or 64 bits", bits);
  return new Fixed(bits, value, bits / 8, OperandFlag.Strict);
}

/** A target that the jump must reach with one byte. */
export const short = (target: Target): Fixed<"short"> => new Fixed("short", target, 0, OperandFlag.Short);

/** A target for the long form of a jump, however close it is. */
export const near = (target: Target): Fixed<"near"> => new Fixed("near", target, 0, OperandFlag.Near);

/** AVX-512's rounding control, as an instruction's last operand. */
export class Rounding<Name extends RoundingName = RoundingName> {
  readonly name: Name;
  /** @internal */
  readonly mode: Mode;

  /** @internal */
  constructor(name: Name, mode: Mode) {
    this.name = name;
    this.mode = mode;
  }

  toString(): string {
    return `{${this.name}}`;
  }
}

export type RoundingName = "rn-sae" | "rd-sae" | "ru-sae" | "rz-sae" | "sae";

export const rnSae: Rounding<"rn-sae"> = new Rounding("rn-sae", Mode.Nearest);
export const rdSae: Rounding<"rd-sae"> = new Rounding("rd-sae", Mode.Down);
export const ruSae: Rounding<"ru-sae"> = new Rounding("ru-sae", Mode.Up);
export const rzSae: Rounding<"rz-sae"> = new Rounding("rz-sae", Mode.Zero);
export const sae: Rounding<"sae"> = new Rounding("sae", Mode.Suppress);

const DEFAULT_FLAGS: readonly string[] = ["cf", "zf", "sf", "of"];

/** APX's `{dfv=…}`, the first operand of `ccmp` and `ctest`. */
export function dfv(...flags: ("cf" | "zf" | "sf" | "of")[]): number {
  let bits = 0;
  for (const flag of flags) {
    if (!DEFAULT_FLAGS.includes(flag)) throw expected("cf, zf, sf or of", flag);
    bits |= 1 << DEFAULT_FLAGS.indexOf(flag);
  }
  return bits;
}
