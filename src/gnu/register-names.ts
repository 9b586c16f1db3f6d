import { type Expression, Kind } from "../../grammar/gnu/ast.js";
import type { Word } from "../../grammar/gnu/words.js";
import { type ByteString, toByteString } from "../primitives/bytes.js";
import { fileOf, writtenAt } from "../source/locate.js";
import type { Position, SourceFile, SourceMap } from "../source/positions.js";
import type { PreviousValues } from "../unit/symbols.js";
import type { Unit } from "../unit/unit.js";
import { type Register, RegisterClass } from "../x86/registers.js";
import { Trait } from "../x86/traits.js";
import { isCompilerOutput } from "./detect.js";

const NOTE_PREFIX = "\0symbol ";

/** One run tells the next that a word is a symbol by defining a hidden constant of this name. */
const noteName = ({ text }: Word): ByteString => NOTE_PREFIX + text;

/**
 * Decides whether a name such as `r16` is a register or a symbol.
 *
 * Compilers print a C name as it is if GNU as has no register of that name: `r16` to `r31`, `tr3`, and in 32-bit code
 * `r8` or `xmm9`. Such a name is a symbol throughout a source that defines it, declares it, or uses it as no register
 * can be used. If that comes to light after the name has been read as a register, the source is read again.
 *
 * `call r21` and `[4*rdi + r20]` are valid either way. A compiler never reads a register that it has not set, so in its
 * output a name that has only such uses is a symbol. Elsewhere it is the register, with a warning.
 */
export class RegisterNames {
  private readonly readAsRegisters = new Set<Word>();
  /** The first use of each name at which a register and a symbol's address are both valid. */
  private readonly ambiguousUses = new Map<Word, Position>();
  /** The numbers of the contested registers that some line uses as no symbol can be used. */
  private readonly certainRegisters = new Set<number>();

  constructor(
    private readonly unit: Unit,
    private readonly sources: SourceMap,
    private readonly previousValues: PreviousValues | undefined,
  ) {}

  /** Whether a symbol may have this register's name. It is a quick test, which rules out the usual registers. */
  isAlsoSymbolName({ traits, class: kind }: Register): boolean {
    if (traits & Trait.ExtendedGeneral || kind === RegisterClass.Test) return true;
    return (traits & Trait.Only64Register) !== 0 && this.unit.code.encoder.bits !== 64;
  }

  /** Whether the word is a register's own name, and one that a symbol may take. */
  mayBeSymbol({ register, text }: Word): boolean {
    return register !== undefined && this.isAlsoSymbolName(register) && register.name === text.toLowerCase();
  }

  /** Decides what a word that may be a symbol is, at a place where a register is allowed too. */
  isSymbolHere(word: Word): boolean {
    if (word.symbol !== undefined || this.previousValues?.has(noteName(word))) return true;
    this.readAsRegisters.add(word);
    return false;
  }

  /** Records an operand's register. `fitsAddress` says whether a symbol could stand in its place. */
  noteUse(expression: Expression, register: Register, fitsAddress: boolean): void {
    if (!this.isAlsoSymbolName(register)) return;
    const word = typeof expression === "object" && expression.kind === Kind.Name ? expression : undefined;
    if (!fitsAddress || word === undefined || !this.mayBeSymbol(word) || this.unit.code.encoder.cpu.asksForApx) {
      this.certainRegisters.add(register.number);
    } else if (!this.ambiguousUses.has(word) && /\d/.test(word.text)) {
      this.ambiguousUses.set(word, this.unit.at);
    }
  }

  /** Returns the names with only ambiguous uses that are symbols, and warns of those that stay registers. */
  private settleAmbiguous(): Word[] {
    const symbols: Word[] = [];
    const verdicts = new Map<SourceFile, boolean>();
    for (const [word, at] of this.ambiguousUses) {
      if (word.symbol !== undefined || this.certainRegisters.has((word.register as Register).number)) continue;
      const file = fileOf(this.sources, writtenAt(this.sources, at)) as SourceFile;
      if (!verdicts.has(file)) verdicts.set(file, isCompilerOutput(toByteString(file.bytes)));
      if (verdicts.get(file)) symbols.push(word);
      else this.warnOfAmbiguous(word, at);
    }
    return symbols;
  }

  private warnOfAmbiguous({ text }: Word, at: Position): void {
    // Outside 64-bit code the register is an error already.
    if (this.unit.reporter.failed) return;
    this.unit.reporter.report(
      "gnu-register-or-symbol",
      at,
      `\`${text}\` is read as a register of APX, but no line sets it`,
      {
        focus: [{ text }],
        help: `for a symbol, write \`.globl ${text}\`; for the register, write \`.arch .apx_f\` above`,
      },
    );
  }

  /** At the end of the source. */
  finish(): void {
    const { unit, previousValues } = this;
    const symbols = [...this.readAsRegisters].filter((word) => word.symbol !== undefined);
    const misread = [...symbols, ...this.settleAmbiguous()].map(noteName);
    if (misread.length > 0) unit.needsAnotherRun = true;
    const earlier = [...(previousValues?.keys() ?? [])].filter((name) => name.startsWith(NOTE_PREFIX));
    for (const name of [...earlier, ...misread]) unit.symbols.define(unit.symbols.create(name, false), 0);
  }
}
