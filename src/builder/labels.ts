import { nearest } from "../diagnostics/suggest.js";
import { decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import { Operator } from "../unit/arithmetic.js";
import type { Fixup } from "../unit/section.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import { Modified, operate, type Symbolic, symbolsIn } from "../unit/value.js";
import { findRegister } from "../x86/registers.js";
import { type CallSite, describeCallSite } from "./call-site.js";
import { AssemblerError, expected } from "./errors.js";
import { checkName, Label } from "./label.js";
import type { SectionBuilder } from "./section-builder.js";

/** A local label's definitions on either side of the present place. */
interface Local {
  last: Sym | undefined;
  next: Sym | undefined;
}

/** An error names no more labels than this. */
const MOST_SHOWN = 8;

/** The name of a dynamic label that was given none. */
export const UNNAMED = "(dynamic)";

/** An assembler's global, local and dynamic labels. */
export class Labels {
  readonly globals = new Map<string, Sym>();
  readonly externs = new Set<Sym>();
  /** Where `newLabel` was called for a label. */
  readonly callSites = new Map<Sym, CallSite>();
  /** Whether `newLabel` has made a label without noting where. */
  hasUntraced = false;
  /** The definitions that can still be undone, oldest first. */
  readonly undoLog: Sym[] = [];
  /** For each local label in `undoLog`, the earlier definition of its name, which `undo` brings back. */
  private readonly replaced: { readonly symbol: Sym; readonly local: Local; readonly last: Sym | undefined }[] = [];
  private readonly locals = new Map<string, Local>();

  create(name: string): Label {
    return new Label({ kind: "dynamic", name, symbol: new Sym(encodeUtf8(name), false), owner: this });
  }

  global(name: string): Sym {
    let symbol = this.globals.get(name);
    if (symbol === undefined) {
      symbol = new Sym(encodeUtf8(checkName(name)), true);
      this.globals.set(name, symbol);
    }
    return symbol;
  }

  symbolOf(target: unknown): Sym {
    if (typeof target === "string") return this.globals.get(target) ?? this.global(notRegister(target));
    if (!(target instanceof Label)) throw expected("a label or its name", target);
    const { referent } = target;
    if (referent.kind === "dynamic") {
      if (referent.owner === this) return referent.symbol;
      throw new AssemblerError("invalid-argument", `the label \`${target}\` belongs to another assembler`);
    }
    if (referent.kind === "global") return this.global(referent.name);
    const local = this.local(referent.name);
    if (referent.kind === "forward") {
      local.next ??= new Sym(encodeUtf8(referent.name), false);
      return local.next;
    }
    if (local.last !== undefined) return local.last;
    throw new AssemblerError("undefined-label", `no local label \`${referent.name}\` comes before this place`);
  }

  /** Converts a label, with its addend and its `wrt`, to the value of an expression. */
  valueOf(target: Label | string): Symbolic {
    const symbol = this.symbolOf(target);
    if (typeof target === "string") return symbol;
    const place = target.addend === 0 ? symbol : (operate(Operator.Add, symbol, target.addend) as Symbolic);
    return target.relocation === undefined ? place : new Modified(target.relocation, place);
  }

  /** Gives the symbol that a target would define. A local label, an addend or a `wrt` is refused. */
  definable(target: unknown): Sym {
    if (target instanceof Label) {
      const { referent, addend, relocation } = target;
      const isLocal = referent.kind === "forward" || referent.kind === "backward";
      if (isLocal || addend !== 0 || relocation !== undefined) throw expected("a global or a dynamic label", target);
    }
    return this.symbolOf(target);
  }

  define(symbol: Sym, sectionBuilder: SectionBuilder): void {
    this.checkFree(symbol);
    sectionBuilder.place(symbol);
    this.undoLog.push(symbol);
  }

  defineLocal(name: string, sectionBuilder: SectionBuilder): void {
    const local = this.local(checkName(name));
    const symbol = local.next ?? new Sym(encodeUtf8(name), false);
    this.define(symbol, sectionBuilder);
    this.replaced.push({ symbol, local, last: local.last });
    local.last = symbol;
    local.next = undefined;
  }

  declareExtern(symbol: Sym): void {
    if (!this.externs.has(symbol)) this.checkFree(symbol);
    symbol.state = SymbolState.Extern;
    this.externs.add(symbol);
  }

  /** Takes back the definitions after the first `count`. */
  undo(count: number): void {
    for (const symbol of this.undoLog.splice(count).reverse()) {
      symbol.state = SymbolState.Undefined;
      symbol.anchor = undefined;
      const entry = this.replaced.at(-1);
      if (entry?.symbol !== symbol) continue;
      entry.local.last = entry.last;
      entry.local.next = symbol;
      this.replaced.pop();
    }
  }

  /** Makes the definitions after the first `count` final. */
  keep(count: number): void {
    const { undoLog, replaced } = this;
    while (undoLog.length > count) if (replaced.at(-1)?.symbol === undoLog.pop()) replaced.pop();
  }

  /** Throws unless each label that the fixups name is defined, or is declared to be elsewhere. */
  checkDefined(fixups: readonly Fixup[]): void {
    const missing = new Set<Sym>();
    for (const { value } of fixups) {
      if (value instanceof Sym && value.state === SymbolState.Label) continue;
      for (const symbol of symbolsIn(value)) {
        if (this.externs.has(symbol)) symbol.used = true;
        else if (symbol.state !== SymbolState.Label) missing.add(symbol);
      }
    }
    if (missing.size > 0) throw this.undefinedLabels([...missing]);
  }

  undefinedLabels(symbols: readonly Sym[]): AssemblerError {
    const names = [...new Set(symbols.map(({ name }) => decodeUtf8(name)))];
    const shown =
      names
        .slice(0, MOST_SHOWN)
        .map((name) => `\`${name}\``)
        .join(", ") + (names.length > MOST_SHOWN ? " and more" : "");
    const defined = [...this.globals].filter(([, symbol]) => symbol.state === SymbolState.Label).map(([name]) => name);
    const meant = symbols[0].inSymbolTable ? nearest(names[0], defined) : undefined;
    const message = names.length === 1 ? `the label ${shown} is not defined` : `the labels ${shown} are not defined`;
    const lines = [meant === undefined ? message : `${message}; is \`${meant}\` meant?`, ...this.origins(symbols)];
    if (symbols[0].inSymbolTable && mayBeRegisterSum(names[0])) {
      lines.push('help: in JavaScript, `rax + 8` makes the string "rax8"; an address is written `ptr(rax, 8)`');
    }
    return new AssemblerError("undefined-label", lines.join("\n"));
  }

  /** The lines of an error that say where dynamic labels were made. */
  private origins(symbols: readonly Sym[]): Set<string> {
    const lines = new Set<string>();
    for (const symbol of symbols.slice(0, MOST_SHOWN)) {
      const site = this.callSites.get(symbol);
      const place = site && describeCallSite(site);
      if (place !== undefined) lines.add(`note: \`${decodeUtf8(symbol.name)}\` was made at ${place}`);
      else if (site === undefined && this.hasUntraced && !symbol.inSymbolTable) {
        lines.add("help: with the option `traceLabels: true`, this error says where `newLabel` made each label");
      }
    }
    return lines;
  }

  private checkFree(symbol: Sym): void {
    if (symbol.state === SymbolState.Undefined || (symbol.state === SymbolState.Extern && !this.externs.has(symbol)))
      return;
    const what = symbol.state === SymbolState.Label ? "defined" : "declared as extern";
    throw new AssemblerError("duplicate-label", `the label \`${decodeUtf8(symbol.name)}\` is already ${what}`);
  }

  private local(name: string): Local {
    let local = this.locals.get(name);
    if (local === undefined) {
      local = { last: undefined, next: undefined };
      this.locals.set(name, local);
    }
    return local;
  }
}

/** Refuses a register's name as a label. `a.mov(eax, "ebx")` would otherwise fail much later, as undefined. */
function notRegister(name: string): string {
  if (findRegister(name) === undefined) return name;
  const help = `import the register, or write \`named("${name}")\``;
  throw new AssemblerError("invalid-argument", `a string is a label's name, and "${name}" is a register's; ${help}`);
}

/** Whether a name is what `+` makes of a register and a number or another register. */
function mayBeRegisterSum(name: string): boolean {
  return [2, 3, 4].some((length) => {
    const rest = name.slice(length);
    return findRegister(name.slice(0, length)) && (/^(-?\d+|NaN)$/.test(rest) || findRegister(rest));
  });
}
