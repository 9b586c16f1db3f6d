import { Scanner } from "../../grammar/nasm/scanner.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import { locate } from "../source/locate.js";
import { withIgnoredLimits } from "./limits.js";
import { aliasTo, builtinDefinition, type Meaning, meaningOf } from "./meaning.js";
import type { Preprocessor } from "./preprocessor.js";
import { numeral, type Phrase, phraseOf, quoted } from "./tokens.js";

/** The standard macros whose text is the same in every run, keyed by the part between `__?` and `?__`. */
const CONSTANT: Readonly<Record<string, string>> = {
  NASM_MAJOR: "3",
  NASM_MINOR: "2",
  NASM_SUBMINOR: "0",
  NASM_PATCHLEVEL: "0",
  NASM_VERSION_ID: "003020000h",
  NASM_VER: '"3.02"',
  NASM_HAS_IFDIRECTIVE: "1",
  LIST_OPTIONS: "''",
  LIST_OPTIONS_DEFAULT: "''",
  // The assembler redefines the macros below as its directives run.
  SECT: "[section .text]",
  DEFAULT: "abs,fs:abs,gs:abs,nobnd",
  FLOAT: "__?FLOAT_DAZ?__,__?FLOAT_ROUND?__",
  FLOAT_DAZ: "nodaz",
  FLOAT_ROUND: "near",
  SECTALIGN_ALIGN_UPDATES_SECTION: "1",
};

/** The standard macros whose values change from line to line. */
const DYNAMIC: Readonly<Record<string, (pp: Preprocessor) => Phrase>> = {
  FILE: (pp) => [quoted(encodeUtf8(locate(pp.sources, pp.frames.writtenAt())?.name ?? ""))],
  LINE: (pp) => pp.paster.scan(String(locate(pp.sources, pp.frames.writtenAt())?.line ?? 0)),
  BITS: (pp) => [numeral(pp.host.bits())],
  PTR: (pp) => [pp.names.intern(pp.host.bits() === 16 ? "word" : pp.host.bits() === 32 ? "dword" : "qword")],
};

/** The standard macros that were added after NASM gave up the spelling `__NAME__`, and so do not have it. */
const NO_OLD_SPELLING = /^(NASM_HAS_IFDIRECTIVE|NASM_LIMITS|DEFAULT|LIST_OPTIONS.*)$/;

/** The assembler's operators, such as `__?float32?__`. They are not macros, but have the `__name__` spelling too. */
const OPERATOR = /^(float(8|16|32|64|80[me]|128[lh])|utf(16|32)([lb]e)?|ilog2[ewfc]|infinity|[qs]?nan)$/i;

const CLOCK = /^(UTC_)?(DATE|TIME)(_NUM)?$/;

const PASS = { object: "2", preprocess: "3", dependencies: "0" };

/** Defines each standard macro when its name is first seen, so that the others cost nothing. */
export class StandardMacros {
  private offersMacros = true;
  private offersAliases = true;
  private time: Date | undefined = undefined;

  constructor(private readonly pp: Preprocessor) {
    pp.names.onReserved = this.defineIfStandard.bind(this);
    for (const name of [...pp.names.all()]) if (name.text.startsWith("__")) this.defineIfStandard(name);
  }

  /**
   * Stops defining standard macros or their aliases, because `%clear` also removes those that have not been seen yet.
   */
  withdraw(macros: boolean, aliases: boolean): void {
    this.offersMacros &&= !macros;
    this.offersAliases &&= !aliases;
  }

  private defineIfStandard(name: Token): void {
    const match = name.kind === Kind.Name ? /^__(?:\?(\w+)\?|(\w+))__$/.exec(name.text) : null;
    // A standard macro counts as older than any of the source's, so a user's macro that ignores case hides it.
    if (match === null || this.pp.definitions.find(name) !== undefined) return;
    const [, current, old] = match;
    if (current !== undefined && this.offersMacros) name.meaning = this.meaningOf(name, current);
    if (old === undefined || !this.offersAliases) return;
    const isMacro = !NO_OLD_SPELLING.test(old) && (Object.hasOwn(DYNAMIC, old) || this.textOf(old) !== undefined);
    if (isMacro) name.meaning = aliasTo(name, this.pp.names.intern(`__?${old}?__`));
    else if (OPERATOR.test(old)) name.meaning = this.pp.names.intern(`__?${old}?__`);
  }

  private meaningOf(name: Token, key: string): Meaning | undefined {
    if (Object.hasOwn(DYNAMIC, key)) return builtinDefinition(name, { run: DYNAMIC[key] });
    const text = this.textOf(key);
    return text === undefined ? undefined : meaningOf(name, this.scan(text));
  }

  /** Uses a new scanner, because the name may be first seen while another scanner is in the middle of a line. */
  private scan(text: string): Phrase {
    return phraseOf(new Scanner(this.pp.names).scanText(text));
  }

  private textOf(key: string): string | undefined {
    const { settings } = this.pp;
    if (Object.hasOwn(CONSTANT, key)) return CONSTANT[key];
    if (key === "OUTPUT_FORMAT") return settings.formatName ?? settings.format;
    if (key === "DEBUG_FORMAT") return settings.debug ? this.pp.host.debugFormat() : undefined;
    if (key === "PASS") return PASS[settings.goal];
    if (key === "NASM_LIMITS")
      return Object.keys(withIgnoredLimits())
        .map((limit) => `'${limit}'`)
        .join(",");
    if (key === "POSIX_TIME") return String(Math.floor(this.now().getTime() / 1000));
    const clock = CLOCK.exec(key);
    return clock === null
      ? undefined
      : this.clockText(clock[1] !== undefined, clock[2] === "DATE", clock[3] !== undefined);
  }

  private clockText(universal: boolean, date: boolean, numeric: boolean): string {
    const now = this.now();
    const iso = new Date(now.getTime() - (universal ? 0 : now.getTimezoneOffset() * 60_000)).toISOString();
    const text = date ? iso.slice(0, 10) : iso.slice(11, 19);
    return numeric ? text.replace(/\D/g, "") : `"${text}"`;
  }

  private now(): Date {
    const { time, reproducible } = this.pp.settings;
    this.time ??= new Date(time ?? (reproducible ? 0 : Date.now()));
    return this.time;
  }
}
