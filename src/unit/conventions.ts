import type { ObjectConventions } from "../object/conventions.js";
import type { Modifier } from "../object/model.js";
import type { Int } from "../primitives/integer.js";
import type { EncodingConventions } from "../x86/conventions.js";
import type { Encoder } from "../x86/encoder.js";
import type { Form } from "../x86/form.js";
import type { Instruction } from "../x86/instruction.js";
import type { LayoutStep } from "./fragment.js";
import type { Sym } from "./symbol.js";

/** The choices in which assemblers differ although every result is correct. Each dialect follows its own assembler. */
export interface Conventions {
  readonly encoding: EncodingConventions;
  readonly object: ObjectConventions;
  /** Whether layout starts every jump short, even one that is known to be long. That can show in the padding. */
  readonly startsAllJumpsShort: boolean;
  /** Whether a declaration further down can leave a jump to a named label of the same section to the linker. */
  readonly declarationsRedirectJumps: boolean;
  /** Whether a RIP-relative address becomes an absolute one if its symbol proves to be a plain number. */
  readonly numbersAreNeverRelative: boolean;
  /** Whether zeros that are written into a zero-filled section get a warning. */
  readonly warnsOfReservedZeros: boolean;
  /** Whether the dialect's own assembler says nothing of an instruction in a section without contents. */
  readonly dropsCodeInSilence?: boolean;

  /**
   * Whether a relative reference to a symbol of the same section is still left to the linker.
   * `relaxed` marks a jump whose size layout chooses.
   */
  leavesToLinker(symbol: Sym, modifier: Modifier | undefined, relaxed: boolean): boolean;

  /** Returns the symbol to use in place of `symbol`, such as the target of a `.weakref`. Both have the same address. */
  referent?(symbol: Sym, modifier: Modifier | undefined): Sym;

  /** Whether a sign-extended field of this form gets the relocation of an unsigned one. */
  ignoresSignExtension?(form: Form): boolean;

  /** Throws the encoder's latest warning as an error, if the dialect's own assembler refuses such an instruction. */
  checkWarnings?(encoder: Encoder, instruction: Instruction): void;

  /** Throws if the dialect makes it an error that a value, known only after layout, does not fit its field. */
  checkLateOverflow?(value: Int, width: number, signed: boolean): void;

  /**
   * Sizes the fragments as the dialect's own assembler would, and says whether it reached a stable layout.
   * It may give up, and the smallest layout is then used.
   */
  layOut(steps: readonly LayoutStep[]): boolean;
}
