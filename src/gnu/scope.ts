import type { Expression } from "../../grammar/gnu/ast.js";
import { typographic } from "../../grammar/gnu/syntax-errors.js";
import { Keyword, type Word, type Words } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { Binding, SectionFlag, SymbolType } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import { estimate } from "../unit/linear.js";
import type { Section } from "../unit/section.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import { redefined } from "../unit/symbols.js";
import type { Unit } from "../unit/unit.js";
import { isInt, type Value } from "../unit/value.js";
import { Aliases } from "./aliases.js";
import { attSyntax } from "./att-syntax.js";
import { CountedLabels } from "./counted-labels.js";
import type { RegisterNames } from "./register-names.js";
import { applyVersions, type Version } from "./symbol-versions.js";

/**
 * The definitions of a label such as `1:` that `1b` and `1f` refer to. The next one exists only once it has been used.
 */
interface NumericLabel {
  last: Sym | undefined;
  next: Sym | undefined;
}

/** `.L` names stay out of the symbol table. */
const isTemporary = (name: ByteString): boolean => name[0] === "." && (name[1] === "L" || name[1] === ".");

/** GNU's rules for names: one flat scope, numeric labels, symbols that `.set` changes, and externs that need no declaring. */
export class Scope {
  /** The expressions of `.eqv`, which are evaluated at each use. */
  readonly formulas = new Map<Sym, Expression>();
  /** The symbols that `.local` has named. */
  readonly locals = new Set<Sym>();
  readonly countedLabels: CountedLabels;
  /** Whether `.eqv` has made some name stand for an expression, or `.set` for a register. Compilers do neither. */
  hasIndirectNames = false;
  readonly aliases: Aliases;
  private readonly versions = new Map<Sym, Version[]>();
  /** Actions that must wait until it is known which symbols are used and defined. */
  private readonly atEndOfSource: (() => void)[] = [];
  private readonly numbered = new Map<number, NumericLabel>();
  /** The symbols that `.set` has defined, and so may define again. */
  private readonly assigned = new Set<Sym>();
  /** For each symbol that was taken for an address before its definition, the first such line. */
  private readonly takenForAddress = new Map<Sym, Position>();

  constructor(
    private readonly unit: Unit,
    readonly words: Words,
    readonly registerNames: RegisterNames,
  ) {
    this.aliases = new Aliases(unit.symbols);
    this.countedLabels = new CountedLabels(unit.symbols, unit.settings.keepsTemporaryLabels === true);
  }

  /** The symbol that a statement refers to. */
  refer(word: Word): Sym {
    const symbol = this.symbol(word);
    this.unit.observer.reference?.(symbol, this.unit.at, word.text);
    return symbol;
  }

  symbol(word: Word): Sym {
    word.symbol ??= this.existing(word) ?? this.create(word);
    return word.symbol;
  }

  /** The word's symbol, if it has one yet. */
  existing({ symbol, text }: Word): Sym | undefined {
    return symbol ?? (this.countedLabels.scanName(text) ? this.countedLabels.existing() : undefined);
  }

  private create({ text }: Word): Sym {
    const { symbols, settings } = this.unit;
    if (this.countedLabels.scanName(text)) return this.countedLabels.create();
    return symbols.create(text, !isTemporary(text) || settings.keepsTemporaryLabels === true);
  }

  defineLabel(word: Word): void {
    const symbol = this.assigned.size > 0 ? this.renew(word) : this.symbol(word);
    if (word.register !== undefined || word.keyword !== Keyword.None) this.warnOfReserved(word);
    this.placeLabel(symbol);
  }

  placeLabel(symbol: Sym): void {
    const { unit } = this;
    unit.symbols.defineLabel(symbol);
    if (unit.section.flags & SectionFlag.ThreadLocal) symbol.type = SymbolType.Tls;
  }

  private warnOfReserved(word: Word): void {
    const { text, keyword, register } = word;
    if (this.registerNames.mayBeSymbol(word)) return;
    if (keyword === Keyword.Operator || keyword === Keyword.Ptr || keyword === Keyword.Bcst) return;
    const what = register !== undefined || keyword === Keyword.Rip || keyword === Keyword.St ? "register" : "keyword";
    this.unit.reporter.report(
      "gnu-reserved-name",
      this.unit.at,
      `in an operand, \`${text}\` is a ${what}, not this symbol`,
      {
        focus: [{ text }],
        help: `rename it, or write \`"${text}"\` in quotes wherever the symbol is meant`,
      },
    );
  }

  defineNumbered(number: number): void {
    const label = this.numberedLabel(number);
    label.last = label.next ?? new Sym(`${number}`, false);
    label.next = undefined;
    this.unit.symbols.defineLabel(label.last);
  }

  private numberedLabel(number: number): NumericLabel {
    let label = this.numbered.get(number);
    if (label === undefined) {
      label = { last: undefined, next: undefined };
      this.numbered.set(number, label);
    }
    return label;
  }

  backward(digits: ByteString): Sym {
    const { last } = this.numberedLabel(Number(digits));
    if (last === undefined) {
      throw new Problem("gnu-undefined-label", `no label \`${digits}:\` comes before this line`, {
        focus: [{ text: `${digits}b` }],
        help: /^[01]{2,}$/.test(digits) ? `a binary number is written \`0b${digits}\`` : undefined,
      });
    }
    this.unit.observer.reference?.(last, this.unit.at, `${digits}b`);
    return last;
  }

  forward(digits: ByteString): Sym {
    const label = this.numberedLabel(Number(digits));
    label.next ??= new Sym(digits, false);
    this.unit.observer.reference?.(label.next, this.unit.at, `${digits}f`);
    return label.next;
  }

  /** Gives a name a new value, for `.set`. Earlier lines keep the value that they saw. */
  assign(word: Word, value: Value): void {
    const old = word.symbol;
    // A counter needs no new symbol each time round, unless some line holds the symbol and not its value.
    if (old?.state === SymbolState.Constant && !old.used && isInt(value) && this.assigned.has(old)) {
      old.value = value;
      this.unit.observer.definition?.(old, this.unit.at, "constant");
      return;
    }
    const symbol = this.renew(word);
    this.define(symbol, value);
    this.assigned.add(symbol);
    if (word.keyword !== Keyword.None) this.warnOfReserved(word);
  }

  /** Defines a symbol that must not be defined already, as `.equiv` does. */
  define(symbol: Sym, value: Value): void {
    if (symbol.isDefined) throw redefined(symbol);
    this.unit.symbols.define(symbol, value);
    this.aliases.add(symbol, value);
  }

  /** The word's symbol, or a new one in its place if `.set` gave it its value. */
  private renew(word: Word): Sym {
    const old = this.symbol(word);
    if (!old.isDefined || !this.assigned.has(old)) return old;
    const symbol = this.create(word);
    word.symbol = symbol;
    symbol.binding = old.binding;
    symbol.visibility = old.visibility;
    symbol.type = old.type;
    old.inSymbolTable = false;
    old.binding = Binding.Local;
    return symbol;
  }

  /** Defines an alias for `.weakref`. The target becomes weak if the source names it only through such aliases. */
  addWeakReference(alias: Sym, target: Sym): void {
    this.define(alias, target);
    this.aliases.weakReferences.set(alias, target);
    this.atEndOfSource.push(() => {
      if (target.isDefined || target.used) return;
      if (target.binding === Binding.Local) target.binding = Binding.Weak;
      target.used = alias.used;
    });
  }

  /** Records a `.symver`, which is applied at the end of the source. */
  addVersion(symbol: Sym, version: Version): void {
    this.versions.set(symbol, [...(this.versions.get(symbol) ?? []), version]);
  }

  noteTakenForAddress(symbol: Sym): void {
    if (!this.takenForAddress.has(symbol)) this.takenForAddress.set(symbol, this.unit.at);
  }

  /** Decides at the end of the source what each undefined name is. A section's name stands for the section's start. */
  finish(sectionNamed: (name: ByteString) => Section | undefined): void {
    this.registerNames.finish();
    this.aliases.finish();
    for (const step of this.atEndOfSource) step();
    for (const [symbol, versions] of this.versions) applyVersions(symbol, versions, this.unit.symbols, this.aliases);
    for (const symbol of this.unit.symbols.all) {
      if (symbol.state !== SymbolState.Undefined) continue;
      const section = symbol.used ? sectionNamed(symbol.name) : undefined;
      if (section === undefined) {
        this.finishUndefined(symbol);
      } else {
        this.unit.symbols.define(symbol, section.start);
        symbol.inSymbolTable = false;
      }
    }
    for (const { next } of this.numbered.values()) {
      if (next === undefined) continue;
      this.unit.reporter.report("gnu-undefined-label", next.usedAt, `no label \`${next.name}:\` follows this line`, {
        focus: [{ text: `${next.name}f` }],
      });
    }
    this.unit.afterLayout.push(() => this.reportLateNumbers());
  }

  private finishUndefined(symbol: Sym): void {
    const { name, usedAt, used } = symbol;
    if (this.formulas.has(symbol) && !used) return;
    const problem = /^\$\d/.test(name) ? attSyntax() : typographic(name);
    if (problem !== undefined) this.unit.reporter.caught(problem, usedAt);
    else if (this.formulas.has(symbol)) this.reportUndefined(symbol, "is used before its `.eqv`");
    else if (used && (isTemporary(name) || this.locals.has(symbol)) && symbol.binding === Binding.Local) {
      this.reportUndefined(symbol, "is not defined, and is local to this file");
    } else if (used || (symbol.inSymbolTable && symbol.binding !== Binding.Weak)) {
      symbol.state = SymbolState.Extern;
      symbol.used = true;
      if (symbol.binding === Binding.Local) symbol.binding = Binding.Global;
    }
  }

  private reportUndefined({ name, usedAt }: Sym, complaint: string): void {
    const defined = this.unit.symbols.all.filter((symbol) => symbol.isDefined).map((symbol) => symbol.name);
    const near = nearest(name, defined);
    this.unit.reporter.report("gnu-undefined-label", usedAt, `\`${name}\` ${complaint}`, {
      focus: [{ text: name }],
      help: didYouMean(near),
    });
  }

  private reportLateNumbers(): void {
    for (const [symbol, at] of this.takenForAddress) {
      if (symbol.state < SymbolState.Constant || !estimate(symbol)?.isNumber) continue;
      const { name } = symbol;
      this.unit.reporter.report(
        "gnu-late-constant",
        at,
        `\`${name}\` is taken for an address, since it is only later defined as a number`,
        {
          focus: [{ text: name }],
          notes: [{ message: "it is defined here", at: symbol.at }],
          help: `for the number, move the definition up or write \`offset ${name}\`; for memory, write \`[${name}]\``,
        },
      );
    }
  }
}
