import type { Word } from "../../grammar/gnu/words.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Run } from "../unit/front-end.js";
import type { Unit } from "../unit/unit.js";
import { type Register, RegisterClass } from "../x86/registers.js";
import { Trait } from "../x86/traits.js";

const NOTE_PREFIX = "\0symbol ";

/** The name of the unlisted constant by which one run tells the next that a word is a symbol. */
const noteName = ({ text }: Word): ByteString => NOTE_PREFIX + text;

/**
 * Decides whether a name such as `r16` is a register or a symbol.
 *
 * Compilers print a C name as it is if GNU as has no register of that name: `r16` to `r31`, `tr3`, and in 32-bit code
 * `r8` or `xmm9`. Such a name is a symbol throughout a source that defines it, declares it, or uses it as no register
 * can be used. If that comes to light after the name has been read as a register, the source is read again.
 */
export class RegisterNames {
  private readonly readAsRegisters = new Set<Word>();

  constructor(
    private readonly unit: Unit,
    private readonly memory: Run["previousValues"],
  ) {}

  /** A quick test that rules out the usual registers. */
  isContested({ traits, class: kind }: Register): boolean {
    if (traits & Trait.ExtendedGeneral || kind === RegisterClass.Test) return true;
    return (traits & Trait.Only64Register) !== 0 && this.unit.code.encoder.bits !== 64;
  }

  /** Whether the word is a register's own name, and one that a symbol may take. */
  mayBeSymbol({ register, text }: Word): boolean {
    return register !== undefined && this.isContested(register) && register.name === text.toLowerCase();
  }

  /** For a word that may be a symbol, at a place where a register can stand too. */
  isSymbolHere(word: Word): boolean {
    if (word.symbol !== undefined || this.memory?.has(noteName(word))) return true;
    this.readAsRegisters.add(word);
    return false;
  }

  /** At the end of the source. */
  finish(): void {
    const { unit, memory } = this;
    const misread = [...this.readAsRegisters].filter((word) => word.symbol !== undefined).map(noteName);
    if (misread.length > 0) unit.needsAnotherRun = true;
    const earlier = [...(memory?.keys() ?? [])].filter((name) => name.startsWith(NOTE_PREFIX));
    for (const name of [...earlier, ...misread]) unit.symbols.define(unit.symbols.create(name, false), 0);
  }
}
