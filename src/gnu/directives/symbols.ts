import { Shape } from "../../../grammar/gnu/ast.js";
import { Keyword } from "../../../grammar/gnu/words.js";
import { Problem } from "../../diagnostics/problem.js";
import { Binding, SymbolType, Visibility } from "../../object/model.js";
import { ElfFileAttributes, GNU_OS_ABI } from "../../output/elf/attributes.js";
import { isPowerOfTwo } from "../../unit/arithmetic.js";
import type { Sym } from "../../unit/symbol.js";
import { redefined } from "../../unit/symbols.js";
import type { Arguments } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import type { Action, Directives } from "../handler.js";
import { moveTo } from "./space.js";

/** A directive that does one thing to each symbol of a list. */
const forEachSymbol =
  (apply: (symbol: Sym, state: AssemblyState) => void): Action =>
  (state: AssemblyState, args: Arguments): void => {
    args.expect(1, Infinity);
    for (let i = 0; i < args.count; i++) apply(args.symbol(i), state);
  };

function declareGlobal(symbol: Sym, { unit, scope }: AssemblyState): void {
  scope.aliases.undeclaredUniques.delete(symbol);
  symbol.inSymbolTable = true;
  unit.symbols.declareGlobal(symbol);
}

function declareWeak(symbol: Sym, state: AssemblyState): void {
  declareGlobal(symbol, state);
  if (symbol.binding !== Binding.Unique) symbol.binding = Binding.Weak;
}

function declareLocal(symbol: Sym, { scope }: AssemblyState): void {
  symbol.binding = Binding.Local;
  scope.locals.add(symbol);
}

const visibility = (kind: Visibility): Action =>
  forEachSymbol((symbol) => {
    symbol.visibility = kind;
  });

function typeNamed(name: string | undefined): SymbolType | undefined {
  // biome-ignore format: a table
  switch (name) {
    case "function": case "STT_FUNC": return SymbolType.Function;
    case "object": case "STT_OBJECT": case "common": case "STT_COMMON": case "gnu_unique_object": return SymbolType.Object;
    case "tls_object": case "STT_TLS": return SymbolType.Tls;
    case "gnu_indirect_function": case "STT_GNU_IFUNC": return SymbolType.IndirectFunction;
    case "notype": case "STT_NOTYPE": return SymbolType.None;
    default: return undefined;
  }
}

function setType({ unit, scope }: AssemblyState, args: Arguments): void {
  args.expect(2);
  const symbol = args.symbol(0);
  const type = typeNamed(args.word(1));
  if (type === undefined) throw args.wrong(1, "a type such as `@function` or `@object`");
  // A thread-local object is an object, and an indirect function a function, so the plainer type adds nothing.
  const isImplied =
    (symbol.type === SymbolType.Tls && type === SymbolType.Object) ||
    (symbol.type === SymbolType.IndirectFunction && type === SymbolType.Function);
  if (!isImplied) symbol.type = type;
  if (type === SymbolType.None) unit.symbols.typeless.add(symbol);
  if (args.word(1) === "gnu_unique_object") {
    if (symbol.binding === Binding.Local) scope.aliases.undeclaredUniques.add(symbol);
    symbol.binding = Binding.Unique;
  }
  if (symbol.binding === Binding.Unique || type === SymbolType.IndirectFunction)
    unit.native = new ElfFileAttributes(GNU_OS_ABI);
}

function setSize({ unit }: AssemblyState, args: Arguments): void {
  args.expect(2);
  unit.symbols.setSize(args.symbol(0), args.value(1));
}

function set(state: AssemblyState, args: Arguments): void {
  args.expect(2);
  const word = args.name(0);
  const register = state.instructions.operands.register(args.at(1));
  if (register !== undefined || word.register !== undefined) state.knownLines.forget();
  if (word.keyword === Keyword.Here) {
    moveTo(state, args.value(1), 0);
  } else if (register === undefined && state.scope.registerNames.mayBeSymbol(word)) {
    state.scope.assign(word, args.value(1));
  } else if (word.register?.name === word.text.toLowerCase()) {
    throw args.wrong(0, "a name that is no register's");
  } else if (register !== undefined && state.scope.existing(word)?.used) {
    throw new Problem("gnu-bad-argument", `\`${word.text}\` is made a register after lines have used it as a symbol`);
  } else if (register !== undefined) {
    word.register = register;
    state.scope.hasIndirectNames = true;
  } else {
    word.register = undefined;
    state.scope.assign(word, args.value(1));
  }
}

function equiv(state: AssemblyState, args: Arguments): void {
  args.expect(2);
  if (state.instructions.operands.register(args.at(1)) !== undefined) set(state, args);
  else state.scope.define(args.symbol(0), args.value(1));
}

function eqv(state: AssemblyState, args: Arguments): void {
  args.expect(2);
  const { scope, instructions } = state;
  if (typeof args.at(1) !== "object" || instructions.operands.register(args.at(1)) !== undefined) {
    equiv(state, args);
    return;
  }
  const symbol = args.symbol(0);
  if (symbol.isDefined || scope.formulas.has(symbol)) throw redefined(symbol);
  symbol.at = state.unit.at;
  scope.formulas.set(symbol, args.at(1));
  scope.hasIndirectNames = true;
}

/** Without an alignment, a block gets the largest power of two that its size calls for, up to a limit. */
const common =
  (kind: "plain" | "local" | "large" | "thread-local"): Action =>
  ({ unit, scope, sections }: AssemblyState, args: Arguments): void => {
    args.expect(2, kind === "local" ? 2 : 3);
    const symbol = args.symbol(0);
    const size = args.number(1, 0, 2 ** 52);
    const alignment = args.number(2, 0, 2 ** 30, 0);
    if (alignment !== 0 && !isPowerOfTwo(alignment)) throw args.wrong(2, "a power of two");
    const isThreadLocal = kind === "thread-local" || symbol.type === SymbolType.Tls;
    symbol.type = isThreadLocal ? SymbolType.Tls : SymbolType.Object;
    // The 32-bit processor has no large data.
    if (kind === "large" && unit.format.bits !== 32) symbol.isLarge = true;
    if (kind === "local") {
      sections.reserveLocal(symbol, size, [8, 4, 2].find((each) => size >= each) ?? 1);
    } else if (scope.locals.has(symbol)) {
      sections.reserveLocal(symbol, size, alignment || 1);
    } else {
      unit.symbols.declareCommon(symbol, size, alignment || ([1, 2, 4, 8].find((each) => size <= each) ?? 16));
      symbol.inSymbolTable = true;
    }
  };

function weakref({ scope }: AssemblyState, args: Arguments): void {
  args.expect(2);
  scope.addWeakReference(args.symbol(0), args.symbol(1));
}

const SYMVER = /^"?([^\s,"]+)"?\s*,\s*"?([^\s,@"]+)(@{1,3})([^\s,@"]*)"?(?:\s*,\s*(local|hidden|remove))?$/;

function symver({ scope, words }: AssemblyState, args: Arguments): void {
  const [, name, base, marks, version, option] = SYMVER.exec(args.text) ?? [];
  if (name === undefined) {
    throw new Problem("gnu-bad-argument", "`.symver` takes `name, name@VERSION`, with one to three `@`", {
      help: "only `, local`, `, hidden` or `, remove` may follow",
    });
  }
  scope.addVersion(scope.refer(words.intern(name)), { base, marks, version, option });
}

export const symbolDirectives = (): Directives => ({
  ".globl .global": forEachSymbol(declareGlobal),
  ".weak": forEachSymbol(declareWeak),
  ".local": forEachSymbol(declareLocal),
  ".hidden": visibility(Visibility.Hidden),
  ".protected": visibility(Visibility.Protected),
  ".internal": visibility(Visibility.Internal),
  ".type": [Shape.Terms, setType],
  ".size": setSize,
  ".set .equ": set,
  ".equiv": equiv,
  ".eqv": eqv,
  ".comm .common": common("plain"),
  ".lcomm": common("local"),
  ".largecomm": common("large"),
  ".tls_common": common("thread-local"),
  ".weakref": weakref,
  ".symver": [Shape.Text, symver],
});
