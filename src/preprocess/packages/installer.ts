import { SPACE } from "../../../grammar/nasm/lexeme.js";
import { Scanner } from "../../../grammar/nasm/scanner.js";
import type { Token } from "../../../grammar/nasm/token.js";
import type { Block } from "../lines.js";
import { type BuiltinMacro, Macro, type MacroSignature } from "../macros.js";
import { aliasTo, Definition, meaningOf } from "../meaning.js";
import type { Preprocessor } from "../preprocessor.js";
import { type Phrase, phraseOf, terminated } from "../tokens.js";

interface Spelling {
  readonly ignoreCase: boolean;
}

const ANY_CASE: Spelling = { ignoreCase: true };

const NO_LINES: Block = { lines: [], start: 0, end: 0 };

/**
 * The means by which a package of `%use` extends the language. A package is written in TypeScript, but its names are
 * entered as macros, so a source can test for them, overload them and remove them like its own.
 */
export class Installer {
  /**
   * The installer has its own scanner, because a package's function may run in the middle of another scanner's line.
   */
  private readonly scanner: Scanner;
  private readonly scanned = new Map<string, Phrase>();

  constructor(private readonly pp: Preprocessor) {
    this.scanner = new Scanner(pp.names);
  }

  /** A tag for template literals, which scans the literal's text and splices in the interpolated tokens. */
  tokens(texts: TemplateStringsArray, ...insertions: (Token | Phrase)[]): Phrase {
    return texts.flatMap((text, index) => this.scan(text).concat(insertions[index] ?? []));
  }

  name(text: string): Token {
    return this.pp.names.intern(text);
  }

  /** Defines a single-line macro without parameters. */
  word(text: string, replacement: string, { ignoreCase }: Spelling = ANY_CASE): void {
    const name = this.name(text);
    this.pp.definitions.define(name, meaningOf(name, this.scan(replacement)), ignoreCase);
  }

  forget(text: string): void {
    this.pp.definitions.undefine(this.name(text));
  }

  /** Defines `__?NAME?__`, with its older spelling `__NAME__`. */
  standardMacro(key: string, body: Phrase): void {
    const [name, older] = [this.name(`__?${key}?__`), this.name(`__${key}__`)];
    this.pp.definitions.define(name, meaningOf(name, body));
    // As with the other standard macros, the alias is stored directly on its token. Going through `define` would create
    // a case family, which slows down every later look-up.
    older.meaning = aliasTo(older, name);
  }

  /** Defines a single-line macro of one argument. */
  function(text: string, apply: (argument: Phrase) => Phrase, { ignoreCase }: Spelling = ANY_CASE): void {
    const name = this.name(text);
    const run = (_: Preprocessor, [argument]: readonly Phrase[]): Phrase => apply(argument);
    this.pp.definitions.define(name, new Definition(name, [], [{}], undefined, { run }), ignoreCase);
  }

  /** Defines a multi-line macro that ignores case. */
  statement(text: string, signature: MacroSignature, behaviour: BuiltinMacro): void {
    const { macros, sources, frames } = this.pp;
    const id = sources.addMacro(text, true);
    macros.add(new Macro(this.name(text), signature, [], NO_LINES, id, frames.writtenAt(), behaviour), true);
  }

  /** Hands a line straight to the assembler, without expanding macros. */
  assemble(line: Phrase): void {
    this.pp.emit(terminated(line));
  }

  private scan(text: string): Phrase {
    let phrase = this.scanned.get(text);
    if (phrase === undefined) {
      // The scanner drops the blanks at a line's ends, but here they keep tokens apart.
      const [before, after] = [text.startsWith(" ") ? [SPACE] : [], /\S $/.test(text) ? [SPACE] : []];
      phrase = [...before, ...phraseOf(this.scanner.scanText(text)), ...after];
      this.scanned.set(text, phrase);
    }
    return phrase;
  }
}
