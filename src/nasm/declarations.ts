import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind } from "../../grammar/nasm/token.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import type { SymbolAttributes } from "../object/format.js";
import { Binding, SymbolType } from "../object/model.js";
import { type ByteString, encodeUtf8 } from "../primitives/bytes.js";
import type { Sym } from "../unit/symbol.js";
import type { DirectiveContext, NasmArguments } from "./directive-context.js";
import { SymbolSizes } from "./symbol-sizes.js";

const COMMON_ATTRIBUTES = ["function", "data", "hidden", "weak", "private_extern"];

export const AFFIX_DIRECTIVE = /^([gl]?)(prefix|suffix|postfix)$/;

type Affix = `${"global" | "local"}${"Prefix" | "Suffix"}`;
const AFFIXES: readonly Affix[] = ["globalPrefix", "globalSuffix", "localPrefix", "localSuffix"];

/** Implements `global`, `extern`, `common`, `static` and `required`, and the prefixes and suffixes of symbol names. */
export class Declarations {
  readonly sizes: SymbolSizes;
  private readonly attributes: ReadonlyMap<string, SymbolAttributes>;
  /**
   * As in NASM, the first setting of each prefix or suffix holds for the whole file, and the command line comes first.
   */
  private readonly affixes: Partial<Record<Affix, ByteString>> = {};

  constructor(private readonly context: DirectiveContext) {
    this.sizes = new SymbolSizes(context);
    const { settings, format } = context.unit;
    this.attributes = format.symbolAttributes;
    for (const key of AFFIXES) if (settings[key] !== "") this.affixes[key] = encodeUtf8(settings[key]);
  }

  declare(args: NasmArguments): void {
    const { symbols } = this.context.unit;
    for (const item of args.parameters()) {
      const [head, attributes] = item.split(Kind.Colon, 2);
      if (args.name === "common") {
        this.common(head, attributes);
        continue;
      }
      const symbol = this.context.scope.find(head.symbolName());
      if (args.name === "static") symbol.isStatic = true;
      else if (args.name === "global") symbols.declareGlobal(symbol);
      else symbols.declareExtern(symbol);
      if (args.name === "required") symbols.use(symbol);
      if (attributes !== undefined) this.applyAttributes(symbol, attributes);
    }
  }

  /** Reads `common NAME SIZE:ALIGNMENT`, which the attributes of `global` may follow. */
  private common(head: NasmArguments, tail: NasmArguments | undefined): void {
    const symbol = this.context.scope.find(head.slice(0, 1).symbolName());
    if (head.slice(1).isEmpty) throw head.wrong("a name and a size");
    const size = head.slice(1).number();
    if (size < 0) throw head.slice(1).wrong("a size that is not negative");
    const tokens = tail?.tokens ?? [];
    const keyword = tokens.findIndex(
      ({ text }, i) => (i === 0 || tokens[i - 1].kind === Kind.Space) && this.attributes.has(lowerCase(text)),
    );
    const end = keyword < 0 ? tokens.length : keyword;
    const alignment = tail === undefined || end === 0 ? 0 : tail.slice(0, end).alignment();
    this.context.unit.symbols.declareCommon(symbol, size, alignment);
    symbol.scope = this.context.scope.label;
    if (tail !== undefined) this.applyAttributes(symbol, tail.slice(end));
  }

  /** Reads what follows the colon of a declaration: keywords such as `function`, and then an optional size. */
  private applyAttributes(symbol: Sym, args: NasmArguments): void {
    let rest = args;
    while (!rest.isEmpty && this.attributes.has(lowerCase(rest.tokens[0].text))) {
      const attributes = this.attributes.get(lowerCase(rest.tokens[0].text));
      Object.assign(symbol, attributes);
      if (attributes?.type === SymbolType.None) this.context.unit.symbols.typeless.add(symbol);
      rest = rest.slice(1);
    }
    if (rest.isEmpty) return;
    // A lone name can be a size only after a keyword. An object without sizes has no use for one.
    const { isLinked, hasSymbolSizes } = this.context.unit.format;
    const mayBeSize = rest !== args && (hasSymbolSizes || !isLinked);
    if (!mayBeSize && rest.tokens.length === 1 && rest.tokens[0].kind === Kind.Name) {
      const guess = nearest(rest.tokens[0].text, this.attributes.keys());
      throw rest.wrong(`${this.someAttributes()} after the colon`, didYouMean(guess));
    }
    this.sizes.declare(symbol, rest.expression());
  }

  /** The commonest of the format's keywords, for a message. */
  private someAttributes(): string {
    const words = COMMON_ATTRIBUTES.filter((word) => this.attributes.has(word)).map((word) => `\`${word}\``);
    if (words.length < this.attributes.size) return `${words.join(", ")} or the like`;
    return `only ${words.join(" or ")}`;
  }

  /** Obeys a directive such as `gprefix`, whose `name` matches `AFFIX_DIRECTIVE`. */
  setAffix(name: string, text: ByteString): void {
    const key: Affix = `${name[0] === "l" ? "local" : "global"}${name.endsWith("prefix") ? "Prefix" : "Suffix"}`;
    this.affixes[key] ??= text;
  }

  applyAffixes(): void {
    if (!Object.values(this.affixes).some(Boolean)) return;
    const { globalPrefix = "", globalSuffix = "", localPrefix = "", localSuffix = "" } = this.affixes;
    const { symbols, format } = this.context.unit;
    for (const symbol of symbols.all) {
      if (format.providesSymbol?.(symbol.name)) continue;
      const isGlobal = symbol.binding !== Binding.Local || symbol.isStatic;
      symbol.name = isGlobal ? globalPrefix + symbol.name + globalSuffix : localPrefix + symbol.name + localSuffix;
    }
  }
}
