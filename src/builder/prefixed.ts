import { findMnemonic, type Mnemonic, mnemonicNames } from "../x86/mnemonics.js";
import { addPrefix, findBracedPrefix, findPrefix } from "../x86/prefixes.js";
import { findRegister } from "../x86/registers.js";
import type { Emitter, Prefixes } from "./emitter.js";
import { expected } from "./errors.js";
import type { Instructions } from "./methods.js";
import { publicError } from "./public-error.js";

export type Prefix =
  | ("lock" | "rep" | "repe" | "repne" | "xacquire" | "xrelease" | "bnd" | "notrack" | "wait")
  | ("o16" | "o32" | "o64" | "a16" | "a32" | "a64" | "cs" | "ds" | "es" | "fs" | "gs" | "ss")
  | ("rex" | "rex2" | "vex" | "vex2" | "vex3" | "evex" | "nf" | "zu" | "pt" | "pn");

export interface Prefixed extends Instructions {}

/**
 * A method for each mnemonic, which adds that instruction. A prefix is part of this object and never a pending
 * state, so an operand that throws cannot leave one behind for the next instruction.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `defineMethods` supplies them
export class Prefixed {
  /** @internal */
  protected readonly emitter: Emitter;
  private readonly prefixes: Prefixes;
  private readonly variants = new Map<string, Prefixed>();

  /** @internal */
  constructor(emitter: Emitter, prefixes: Prefixes) {
    this.emitter = emitter;
    this.prefixes = prefixes;
    if (!("mov" in this)) Prefixed.defineMethods();
  }

  /** The same instructions, with these prefixes: `a.with("evex").vaddps(…)`. */
  with(...prefixes: Prefix[]): Instructions {
    const key = prefixes.join();
    const variant = this.variants.get(key) ?? new Prefixed(this.emitter, prefixes.reduce(withPrefix, this.prefixes));
    this.variants.set(key, variant);
    return variant;
  }

  get lock(): Instructions {
    return this.with("lock");
  }

  get rep(): Instructions {
    return this.with("rep");
  }

  get repe(): Instructions {
    return this.with("repe");
  }

  get repne(): Instructions {
    return this.with("repne");
  }

  /** Runs when the first assembler is made, so that a program which only calls `assemble` does not pay for it. */
  private static defineMethods(): void {
    // V8 takes several times as long to add thousands of properties to what is already a prototype.
    const methods: Record<string, unknown> = {};
    for (const [i, name] of mnemonicNames().entries()) {
      let mnemonic: Mnemonic | undefined;
      methods[name] = function (this: Prefixed, ...operands: unknown[]): void {
        mnemonic ??= findMnemonic(name) as Mnemonic;
        this.emitter.call(i + 1, mnemonic, this.prefixes, operands);
      };
    }
    Object.setPrototypeOf(Prefixed.prototype, methods);
  }
}

function withPrefix({ bits, segment }: Prefixes, name: Prefix): Prefixes {
  if (/^[c-gs]s$/.test(name) && segment === undefined) return { bits, segment: findRegister(name) };
  const prefix = findPrefix(name) ?? findBracedPrefix(name);
  if (prefix === undefined) throw expected("a prefix, and at most one segment", name);
  try {
    return { bits: addPrefix(bits, prefix), segment };
  } catch (error) {
    throw publicError(error, "invalid-instruction");
  }
}
