import type { Token } from "../../../grammar/nasm/token.js";
import { nearest } from "../../diagnostics/suggest.js";
import { didYouMean } from "../../diagnostics/wording.js";
import { Binding } from "../../object/model.js";
import type { Position } from "../../source/positions.js";
import { type Sym, SymbolState } from "../../unit/symbol.js";
import type { Unit } from "../../unit/unit.js";
import { registerNames } from "../../x86/registers.js";
import { adviceForLoneWord } from "./foreign-syntax.js";
import { type HintSources, nearestStatement } from "./syntax.js";

const MOST_NAMES_SEARCHED = 200_000;

/** A misspelt size keyword shows up as an undefined symbol, because `dwrod [rax]` parses as a displacement. */
const SIZES = ["byte", "word", "dword", "qword"];

/** The checks that wait for the end of the source: undefined symbols, and lone words that nothing refers to. */
export class SymbolChecks {
  private readonly loneWords: { symbol: Sym; text: string; at: Position }[] = [];
  private namesSearched = 0;
  private readonly excused = new Set<Sym>();

  constructor(
    private readonly unit: Unit,
    private readonly hintSources: HintSources,
  ) {}

  /**
   * Records a word alone on its line, and returns whether to define it as a label. A typo that is made twice is defined
   * only once, so that it is not also reported as a redefinition.
   */
  noteLoneWord(symbol: Sym, { text }: Token): boolean {
    // A structure holds no instructions, so a lone `.size` in one is certainly a label.
    if (text[0] === "." && this.unit.section.base !== undefined) return true;
    const isRepeatedTypo = symbol.isDefined && !symbol.used && this.unit.settings.strict && text[0] !== ".";
    this.loneWords.push({ symbol, text, at: this.unit.at });
    return !isRepeatedTypo || this.unit.reporter.severityOf("lone-word", this.unit.at) !== "error";
  }

  /** Keeps a symbol from being reported as undefined, because its definition has had an error already. */
  excuse(symbol: Sym): void {
    this.excused.add(symbol);
  }

  report(): void {
    const { reporter, symbols, settings } = this.unit;
    let count = 0;
    for (const { symbol, text, at } of this.loneWords) {
      if (symbol.used || symbol.binding !== Binding.Local || reporter.severityOf("lone-word", at) === undefined)
        continue;
      // Spelling suggestions are slow, so none is computed for a message beyond the limit on messages.
      const guess = ++count > settings.limits.messages ? undefined : nearestStatement(text, this.hintSources);
      reporter.report("lone-word", at, `\`${text}\` is no instruction, and as a label nothing refers to it`, {
        focus: [{ text }],
        help: adviceForLoneWord(text) ?? didYouMean(guess) ?? `if it is a label, write \`${text}:\``,
      });
    }
    for (const symbol of symbols.all) {
      if (symbol.state !== SymbolState.Undefined || this.excused.has(symbol)) continue;
      if (this.unit.format.providesSymbol?.(symbol.name)) symbols.declareExtern(symbol);
      else if (symbol.used) this.reportUndefined(symbol);
      else if (symbol.binding !== Binding.Local) this.reportEmptyGlobal(symbol);
    }
  }

  private reportUndefined(symbol: Sym): void {
    const { name, usedAt } = symbol;
    const local = name.slice(Math.max(0, name.lastIndexOf(".")));
    this.unit.reporter.report("undefined-symbol", usedAt, `\`${name}\` is not defined`, {
      focus: local === name ? [{ text: name }] : [{ text: local }, { text: name }],
      help: this.helpFor(name),
    });
  }

  private reportEmptyGlobal({ name, at }: Sym): void {
    const guess = nearest(name, this.definedNames());
    this.unit.reporter.report("undefined-global", at, `\`${name}\` is declared global, but not defined`, {
      focus: [{ text: name }],
      help: didYouMean(guess),
    });
  }

  private helpFor(name: string): string | undefined {
    const lower = name.toLowerCase();
    if (lower === "rip") return "for an address relative to the instruction, write `[rel name]`, or `default rel` once";
    if (lower === "ptr") return "a size comes before `ptr`, as in `dword [rax]`; `ptr` itself is not needed";
    if (/^[a-f][\da-f]*h$/.test(lower)) return `a number starts with a digit: write \`0${name}\``;
    const names = this.definedNames();
    const dot = name.lastIndexOf(".");
    const elsewhere = dot >= 0 ? names.find((other) => other.endsWith(name.slice(dot))) : undefined;
    const sibling =
      dot > 0
        ? nearest(
            name,
            names.filter((other) => other.startsWith(name.slice(0, dot + 1))),
          )
        : undefined;
    if (elsewhere !== undefined && sibling === undefined) {
      return `a local label belongs to the last ordinary label before it; did you mean \`${elsewhere}\`?`;
    }
    const guess = sibling ?? nearest(name, names) ?? nearest(name, [...registerNames(), ...SIZES]);
    const mayBeExtern = this.unit.format.isLinked && dot < 0;
    const helps = [didYouMean(guess), mayBeExtern && `if it is in another file or a library, write \`extern ${name}\``];
    return helps.filter(Boolean).join(" or, ") || undefined;
  }

  /** Returns the names to suggest from, or none after many searches: a source may have thousands of misspelt names. */
  private definedNames(): string[] {
    const { all } = this.unit.symbols;
    if (this.namesSearched > MOST_NAMES_SEARCHED) return [];
    this.namesSearched += all.length;
    return all.filter(({ state }) => state !== SymbolState.Undefined).map(({ name }) => name);
  }
}
