import type { Register as MachineRegister } from "../x86/registers.js";
import { Trait } from "../x86/traits.js";
import { expected } from "./errors.js";

/** @internal The public name of each kind of register, indexed by the encoder's `RegisterClass`. */
export const REGISTER_KINDS: readonly RegisterKind[] = "r8 r16 r32 r64 sreg cr dr tr st mm k bnd tmm xmm ymm zmm".split(
  " ",
) as RegisterKind[];

export type VectorKind = "xmm" | "ymm" | "zmm";
export type RegisterKind =
  ("r8" | "r16" | "r32" | "r64") | ("sreg" | "cr" | "dr" | "tr" | "st" | "mm" | "k" | "bnd" | "tmm") | VectorKind;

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

  toString(): string {
    return this.name;
  }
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
