import type { Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { type ByteString, hashOf } from "../primitives/bytes.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import type { Value } from "../unit/value.js";
import { SymbolTable } from "./symbol-table.js";

/** Gives the values of the names in an expression. */
export interface NameResolver {
  valueOf(name: Token): Value;
  /** Whether a name that could be a keyword, such as `ptr`, is one of the source's symbols. */
  isSymbol(name: Token): boolean;
}

const DOT = 0x2e;
const DOLLAR = 0x24;

/** Finds symbols by NASM's rules: `.name` belongs to the last ordinary label, and `$name` is `name`. */
export class LabelScope implements NameResolver {
  /** The last label that is not local, to which local labels belong. */
  label: Sym | undefined = undefined;
  private labelHash = 0;
  private readonly table: SymbolTable;
  /** The names that were taken for keywords. If one is later defined as a symbol, the source must be run again. */
  private readonly takenForKeywords = new Set<Sym>();

  constructor(private readonly unit: Unit) {
    this.table = new SymbolTable(unit.symbols);
  }

  valueOf(name: Token): Value {
    return this.unit.symbols.use(this.find(name));
  }

  isSymbol(name: Token): boolean {
    const symbol = this.lookUp(name);
    if (symbol.isKnown) return true;
    this.takenForKeywords.add(symbol);
    return false;
  }

  get misreadKeyword(): boolean {
    return [...this.takenForKeywords].some((symbol) => symbol.isKnown);
  }

  /** Returns the symbol that a name on the current line refers to. */
  find(token: Token): Sym {
    const symbol = this.lookUp(token);
    this.unit.observer.reference?.(symbol, this.unit.at, token.text);
    return symbol;
  }

  private lookUp(token: Token): Sym {
    if (token.symbol !== undefined && (token.scope === undefined || token.scope === this.label)) return token.symbol;
    const name = unescaped(token.text);
    if (!this.isLocal(name)) {
      token.symbol = this.named(name);
      return token.symbol;
    }
    // Before the first label the symbol is not cached on the token, since no scope would show when it became stale.
    if (this.label === undefined) return this.named(name);
    token.scope = this.label;
    token.symbol = this.table.get(this.label.name + name, hashOf(name, this.labelHash));
    return token.symbol;
  }

  named(name: ByteString): Sym {
    return this.table.get(name, hashOf(name));
  }

  /** Returns the symbol that a line defines. A non-local label, unlike an `equ`, becomes the scope of local labels. */
  define(token: Token, isLabel: boolean): Sym {
    const name = unescaped(token.text);
    const isSpecial = name.charCodeAt(0) === DOT && name.charCodeAt(1) === DOT;
    if (isSpecial && name[2] !== "@") {
      throw new Problem("reserved-name", `names that start with \`..\` are the assembler's own`, {
        focus: [{ text: token.text }],
        help: `for a label that leaves local labels alone, write \`..@${name.slice(2)}\``,
      });
    }
    const symbol = this.lookUp(token);
    if (isLabel && !isSpecial && !this.isLocal(name)) {
      this.label = symbol;
      this.labelHash = hashOf(name);
    }
    symbol.scope = this.label;
    return symbol;
  }

  /** Runs `action` with local names belonging to another label. */
  within<T>(other: Sym | undefined, action: () => T): T {
    const { label, labelHash } = this;
    this.label = other;
    this.labelHash = hashOf(other?.name ?? "");
    try {
      return action();
    } finally {
      this.label = label;
      this.labelHash = labelHash;
    }
  }

  private isLocal(name: ByteString): boolean {
    if (name.charCodeAt(0) === DOT) return name.charCodeAt(1) !== DOT;
    return this.unit.settings.tasm && name.startsWith("@@");
  }
}

const unescaped = (text: ByteString): ByteString => (text.charCodeAt(0) === DOLLAR ? text.slice(1) : text);
