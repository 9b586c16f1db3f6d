import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind } from "../../grammar/nasm/token.js";
import { type ByteString, encodeUtf8 } from "../bytes.js";
import { nearest } from "../diagnostics/suggest.js";
import { Binding, SymbolType, Visibility } from "../output/object.js";
import type { Sym } from "../unit/symbol.js";
import type { Arguments, Context } from "./context.js";

type Attributes = Partial<Pick<Sym, "type" | "visibility" | "binding">>;

const ATTRIBUTES: ReadonlyMap<string, Attributes> = new Map<string, Attributes>([
  ["function", { type: SymbolType.Function }],
  ["data", { type: SymbolType.Object }],
  ["object", { type: SymbolType.Object }],
  ["notype", { type: SymbolType.None }],
  ["gnu_ifunc", { type: SymbolType.IndirectFunction }],
  ["default", { visibility: Visibility.Default }],
  ["internal", { visibility: Visibility.Internal }],
  ["hidden", { visibility: Visibility.Hidden }],
  ["protected", { visibility: Visibility.Protected }],
  ["weak", { binding: Binding.Weak }],
  ["strong", { binding: Binding.Global }],
]);

export const AFFIX_DIRECTIVE = /^([gl]?)(prefix|suffix|postfix)$/;

interface Affixes {
  readonly globalPrefix: ByteString;
  readonly globalSuffix: ByteString;
  readonly localPrefix: ByteString;
  readonly localSuffix: ByteString;
}

/** `global`, `extern` and their kin, and the prefixes and suffixes that names get in the object. */
export class Declarations {
  private readonly statics = new Set<Sym>();
  /** Each holds for the symbols from that number on. */
  private readonly affixes: { readonly from: number; readonly affixes: Affixes }[];

  constructor(private readonly context: Context) {
    const { globalPrefix, globalSuffix, localPrefix, localSuffix } = context.unit.settings;
    const [a, b, c, d] = [globalPrefix, globalSuffix, localPrefix, localSuffix].map(encodeUtf8);
    this.affixes = [{ from: 0, affixes: { globalPrefix: a, globalSuffix: b, localPrefix: c, localSuffix: d } }];
  }

  declare(args: Arguments): void {
    const { symbols } = this.context.unit;
    for (const item of args.split()) {
      const [head, attributes] = item.split(Kind.Colon, 2);
      if (args.name === "common") {
        this.common(head, attributes);
        continue;
      }
      const symbol = this.context.scope.find(head.symbolName());
      if (args.name === "static") this.statics.add(symbol);
      else if (args.name === "global") symbols.declareGlobal(symbol);
      else symbols.declareExtern(symbol);
      if (args.name === "required") symbols.use(symbol);
      if (attributes !== undefined) this.applyAttributes(symbol, attributes);
    }
  }

  private common(head: Arguments, alignment: Arguments | undefined): void {
    const symbol = this.context.scope.find(head.slice(0, 1).symbolName());
    if (head.slice(1).isEmpty) throw head.wrong("a name and a size");
    const size = head.slice(1).number();
    if (size < 0) throw head.slice(1).wrong("a size that is not negative");
    this.context.unit.symbols.declareCommon(symbol, size, alignment?.alignment() ?? 0);
  }

  /** Keywords, and then perhaps a size. */
  private applyAttributes(symbol: Sym, args: Arguments): void {
    let rest = args;
    while (!rest.isEmpty && ATTRIBUTES.has(lowerCase(rest.tokens[0].text))) {
      Object.assign(symbol, ATTRIBUTES.get(lowerCase(rest.tokens[0].text)));
      rest = rest.slice(1);
    }
    if (rest.isEmpty) return;
    if (rest === args) {
      const guess = nearest(rest.tokens[0].text, ATTRIBUTES.keys());
      throw rest.wrong(
        "`function`, `data`, `hidden`, `weak` or the like after the colon",
        guess && `did you mean \`${guess}\`?`,
      );
    }
    this.context.unit.symbols.setSize(symbol, rest.value());
  }

  /** `name` matches `AFFIX_DIRECTIVE`. */
  setAffix(name: string, text: ByteString): void {
    const key = `${name[0] === "l" ? "local" : "global"}${name.endsWith("prefix") ? "Prefix" : "Suffix"}`;
    const affixes = { ...this.affixes[this.affixes.length - 1].affixes, [key]: text };
    this.affixes.push({ from: this.context.unit.symbols.all.length, affixes });
  }

  applyAffixes(): void {
    const { all } = this.context.unit.symbols;
    for (const [i, { from, affixes }] of this.affixes.entries()) {
      if (Object.values(affixes).every((text) => text === "")) continue;
      for (const symbol of all.slice(from, this.affixes[i + 1]?.from)) {
        const isGlobal = symbol.binding !== Binding.Local || this.statics.has(symbol);
        if (symbol.name.startsWith("section.") && this.context.unit.settings.format === "bin") continue;
        symbol.name = isGlobal
          ? affixes.globalPrefix + symbol.name + affixes.globalSuffix
          : affixes.localPrefix + symbol.name + affixes.localSuffix;
      }
    }
  }
}
