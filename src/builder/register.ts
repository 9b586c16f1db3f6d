import {
  findRegister,
  isGeneral,
  isVector,
  type Register as MachineRegister,
  RegisterClass,
  registersOf,
} from "../x86/registers.js";
import { Trait } from "../x86/traits.js";
import { expected } from "./errors.js";

/** @internal The public name of each kind of register, indexed by the encoder's `RegisterClass`. */
export const REGISTER_KINDS: readonly RegisterKind[] = "r8 r16 r32 r64 sreg cr dr tr st mm k bnd tmm xmm ymm zmm".split(
  " ",
) as RegisterKind[];

export type GeneralKind = "r8" | "r16" | "r32" | "r64";
export type VectorKind = "xmm" | "ymm" | "zmm";
export type RegisterKind = GeneralKind | ("sreg" | "cr" | "dr" | "tr" | "st" | "mm" | "k" | "bnd" | "tmm") | VectorKind;

/** There is one object for each register, so registers compare with `===`. */
export class Register<Kind extends RegisterKind = RegisterKind, Index extends number = number> {
  readonly kind: Kind;
  /** The number that encodes the register in an instruction. */
  readonly number: Index;
  readonly name: string;
  /** @internal */
  readonly machine: MachineRegister;
  /** @internal A number from 1 to 1023 that no other register of any kind has. */
  readonly id: number;

  /** @internal */
  constructor(machine: MachineRegister) {
    this.kind = REGISTER_KINDS[machine.class] as Kind;
    this.number = machine.number as Index;
    this.name = machine.name;
    this.machine = machine;
    this.id = 1 + 32 * (machine.traits & Trait.HighByte ? REGISTER_KINDS.length : machine.class) + machine.number;
  }

  /** `zmm0{k1}`: the elements that the mask leaves out keep their values. */
  mask(mask: Register<"k">): Masked<Register<Kind>, false> {
    return new Masked(this, mask, false);
  }

  /** `zmm0{k1}{z}`: the elements that the mask leaves out become zero. */
  maskz(mask: Register<"k">): Masked<Register<Kind>, true> {
    return new Masked(this, mask, true);
  }

  /** The low byte of this general register: `al` for `rax`, and for `ah` too. */
  r8(this: Register<GeneralKind>): Register<"r8", Index> {
    return inWidth(this, RegisterClass.R8);
  }

  /** `ah`, `ch`, `dh` or `bh`, for the four registers that have such a byte. */
  r8High(this: Register<GeneralKind>): Register<"r8"> {
    const high = HIGH_BYTES[inWidth(this, RegisterClass.R8).number];
    if (high === undefined) throw expected("rax, rcx, rdx or rbx, in any width", this);
    return high;
  }

  r16(this: Register<GeneralKind>): Register<"r16", Index> {
    return inWidth(this, RegisterClass.R16);
  }

  r32(this: Register<GeneralKind>): Register<"r32", Index> {
    return inWidth(this, RegisterClass.R32);
  }

  r64(this: Register<GeneralKind>): Register<"r64", Index> {
    return inWidth(this, RegisterClass.R64);
  }

  /** This vector register in 128 bits: `xmm3` for `zmm3`. */
  xmm(this: Register<VectorKind>): Register<"xmm", Index> {
    return inWidth(this, RegisterClass.Xmm);
  }

  ymm(this: Register<VectorKind>): Register<"ymm", Index> {
    return inWidth(this, RegisterClass.Ymm);
  }

  zmm(this: Register<VectorKind>): Register<"zmm", Index> {
    return inWidth(this, RegisterClass.Zmm);
  }

  toString(): string {
    return this.name;
  }
}

/** @internal Every register but the high bytes, by `RegisterClass` and number. */
export const FAMILIES: readonly (readonly Register[])[] = REGISTER_KINDS.map((_, kind) =>
  registersOf(kind).map((machine) => new Register(machine)),
);

/** @internal */
export const HIGH_BYTES: readonly Register<"r8">[] = ["ah", "ch", "dh", "bh"].map(
  (name) => new Register(findRegister(name) as MachineRegister),
);

function inWidth<Kind extends RegisterKind, Index extends number>(
  register: Register,
  kind: RegisterClass,
): Register<Kind, Index> {
  const { class: own, number, traits } = register.machine;
  if (isGeneral(kind) ? !isGeneral(own) : !isVector(own)) {
    throw expected(`a ${isGeneral(kind) ? "general" : "vector"} register for \`${REGISTER_KINDS[kind]}()\``, register);
  }
  return FAMILIES[kind][traits & Trait.HighByte ? number - 4 : number] as Register<Kind, Index>;
}

/** A destination with an AVX-512 mask. */
export class Masked<Destination, Zeroing extends boolean = boolean> {
  readonly destination: Destination;
  readonly mask: Register<"k">;
  readonly zeroing: Zeroing;

  /** @internal */
  constructor(destination: Destination, mask: Register<"k">, zeroing: Zeroing) {
    if (!(mask instanceof Register) || mask.kind !== "k" || mask.number === 0) throw expected("a mask, k1 to k7", mask);
    this.destination = destination;
    this.mask = mask;
    this.zeroing = zeroing;
  }

  toString(): string {
    return `${this.destination}{${this.mask}}${this.zeroing ? "{z}" : ""}`;
  }
}
