import { Shape } from "../../grammar/gnu/ast.js";
import { typographic } from "../../grammar/gnu/syntax-errors.js";
import type { Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";
import { mnemonicNames } from "../x86/mnemonics.js";
import type { Arguments } from "./arguments.js";
import type { AssemblyState } from "./assembly-state.js";
import { directiveTable, UNSUPPORTED } from "./directives/index.js";
import { type Action, FastPath, type Handler, makeHandler, StatementKind } from "./handler.js";
import { findPrefixAction, type PrefixAction } from "./prefixes.js";
import { findSpelling } from "./spellings.js";

// biome-ignore format: a table
const FROM_NASM: Readonly<Record<string, string>> = {
  db: ".byte", dw: ".short", dd: ".long", dq: ".quad", resb: ".zero", times: ".rept", align: ".balign", equ: ".set",
  global: ".globl", extern: ".extern", section: ".section", segment: ".section", bits: ".code64", incbin: ".incbin",
};

function prefixHandler(action: PrefixAction): Handler {
  const run = ({ instructions, unit }: AssemblyState, { firstWord }: Arguments): void => {
    instructions.prefixes.isEmpty = false;
    if (action(instructions.prefixes, unit.code.encoder.bits)) return;
    throw new Problem("gnu-syntax", `the prefix \`${firstWord}\` cannot be used here`, {
      focus: [{ text: firstWord }],
    });
  };
  return makeHandler(StatementKind.Prefix, Shape.List, run);
}

/** Finds what a statement's first word is, whatever its letter case: a macro, a directive, a prefix or a mnemonic. */
export class HandlerTable {
  private readonly macros = new Map<ByteString, Handler>();
  /** The words that have cached a handler, which a new macro may make stale. */
  private resolved: Word[] = [];

  hasMacro(name: ByteString): boolean {
    return this.macros.has(name.toLowerCase());
  }

  /** Defines a macro or, if `run` is undefined, removes it. */
  setMacro(name: ByteString, run: Action | undefined): void {
    if (run === undefined) this.macros.delete(name.toLowerCase());
    else this.macros.set(name.toLowerCase(), makeHandler(StatementKind.Directive, Shape.Text, run));
    for (const word of this.resolved) word.handler = undefined;
    this.resolved = [];
  }

  resolve(word: Word): Handler {
    const name = word.text.toLowerCase();
    word.handler = this.macros.get(name) ?? (name[0] === "." ? directiveTable().get(name) : this.instruction(name));
    if (word.handler === undefined) throw this.unknown(word.text, name);
    this.resolved.push(word);
    return word.handler;
  }

  private instruction(name: string): Handler | undefined {
    const prefix = findPrefixAction(name);
    if (prefix !== undefined) return prefixHandler(prefix);
    const spelling = findSpelling(name);
    if (spelling === undefined) return undefined;
    const run = (state: AssemblyState, args: Arguments): void => state.instructions.emit(spelling, args.list);
    const { isBranch, mnemonic } = spelling;
    // Another spelling, such as `callw` or `ljmp`, may change the instruction.
    const fastPath = isBranch && mnemonic.name === name ? FastPath.Branch : FastPath.None;
    return makeHandler(StatementKind.Instruction, Shape.List, run, fastPath, mnemonic);
  }

  private unknown(text: ByteString, name: string): Problem {
    const focus = [{ text }];
    if (UNSUPPORTED.test(name)) return new Problem("gnu-unsupported", `jas does not implement \`${text}\``, { focus });
    const isDirective = name[0] === ".";
    const near = nearest(name, [...this.macros.keys(), ...(isDirective ? directiveTable().keys() : mnemonicNames())]);
    const help = Object.hasOwn(FROM_NASM, name)
      ? `this source is read in GNU's syntax, which has \`${FROM_NASM[name]}\`; \`--syntax nasm\` chooses NASM's`
      : didYouMean(near);
    const message = `\`${text}\` is no ${isDirective ? "directive" : "instruction"} or macro`;
    return typographic(text) ?? new Problem("gnu-unknown-word", message, { focus, help });
  }
}
