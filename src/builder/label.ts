import { add, type Int } from "../primitives/integer.js";
import type { Sym } from "../unit/symbol.js";
import { expected } from "./errors.js";
import { field } from "./numbers.js";

/** A label, or a global label's name. */
export type Target = Label | string;

const ELF_RELOCATIONS = ["plt", "got", "gotpc", "gotpcrel", "gotoff", "gottpoff", "tlsie", "sym"] as const;

/** @internal The relocations that ELF lacks: three of COFF's, and one of Mach-O's. */
export const OTHER_RELOCATIONS = ["imagebase", "secrel32", "secidx", "tlvp"] as const;

const RELOCATIONS: readonly Relocation[] = [...ELF_RELOCATIONS, ...OTHER_RELOCATIONS];

/**
 * NASM's `wrt ..name`: asks for a special relocation. `imagebase`, `secrel32` and `secidx` are COFF's. Mach-O has
 * `gotpcrel` and `tlvp`.
 */
export type Relocation =
  | "plt"
  | "got"
  | "gotpc"
  | "gotpcrel"
  | "gotoff"
  | "gottpoff"
  | "tlsie"
  | "sym"
  | "imagebase"
  | "secrel32"
  | "secidx"
  | "tlvp";

/** @internal What a label refers to. A dynamic one has its symbol, and the table that made it. */
export type Referent =
  | { readonly kind: "global" | "forward" | "backward"; readonly name: string }
  | { readonly kind: "dynamic"; readonly name: string; readonly symbol: Sym; readonly owner: unknown };

/** A reference to a place in the code. It may be used before the place is known. */
export class Label {
  /** @internal */
  readonly referent: Referent;
  /** @internal */
  readonly addend: Int;
  /** @internal */
  readonly relocation: Relocation | undefined;

  /** @internal */
  constructor(referent: Referent, addend: Int = 0, relocation: Relocation | undefined = undefined) {
    this.referent = referent;
    this.addend = addend;
    this.relocation = relocation;
  }

  /** The place so many bytes further on. */
  plus(offset: number | bigint): Label {
    return new Label(this.referent, add(this.addend, field(offset, 8)), this.relocation);
  }

  wrt(relocation: Relocation): Label {
    if (!RELOCATIONS.includes(relocation)) throw expected(`one of ${RELOCATIONS.join(", ")}`, relocation);
    return new Label(this.referent, this.addend, relocation);
  }

  toString(): string {
    const { referent, addend, relocation } = this;
    const { kind, name } = referent;
    const base = kind === "global" || kind === "dynamic" ? name : `${kind}(${name})`;
    return `${base}${signed(addend)}${relocation === undefined ? "" : ` wrt ..${relocation}`}`;
  }
}

/** @internal Formats an addend with its sign, to follow a name. Zero gives an empty string. */
export const signed = (value: Int): string => (value === 0 ? "" : value < 0 ? `${value}` : `+${value}`);

/** @internal */
export function checkName(name: unknown): string {
  if (typeof name !== "string" || name === "" || name.includes("\0")) throw expected("a name", name);
  return name;
}

/** The global label of this name. Outside a template, the name alone does as well. */
export const named = (name: string): Label => new Label({ kind: "global", name: checkName(name) });

/** The next definition of a local label. */
export const forward = (name: string): Label => new Label({ kind: "forward", name: checkName(name) });

/** The latest definition of a local label. */
export const backward = (name: string): Label => new Label({ kind: "backward", name: checkName(name) });
