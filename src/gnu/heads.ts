import { Shape } from "../../grammar/gnu/ast.js";
import { typographic } from "../../grammar/gnu/syntax-errors.js";
import type { Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";
import { mnemonicNames } from "../x86/mnemonics.js";
import type { Arguments } from "./arguments.js";
import type { Context } from "./context.js";
import { directiveTable, UNSUPPORTED } from "./directives/index.js";
import { type Action, FastPath, type Head, makeHead, Role } from "./head.js";
import { findPrefixAction, type PrefixAction } from "./prefixes.js";
import { findSpelling } from "./spellings.js";

// biome-ignore format: a table
const FROM_NASM: Readonly<Record<string, string>> = {
  db: ".byte", dw: ".short", dd: ".long", dq: ".quad", resb: ".zero", times: ".rept", align: ".balign", equ: ".set",
  global: ".globl", extern: ".extern", section: ".section", segment: ".section", bits: ".code64", incbin: ".incbin",
};

function prefixHead(action: PrefixAction): Head {
  const run = ({ instructions, unit }: Context, { head }: Arguments): void => {
    instructions.prefixes.isEmpty = false;
    if (action(instructions.prefixes, unit.code.encoder.bits)) return;
    throw new Problem("gnu-syntax", `the prefix \`${head}\` cannot be used here`, { focus: [{ text: head }] });
  };
  return makeHead(Role.Prefix, Shape.List, run);
}

/** Finds what a statement's first word is, whatever its letter case: a macro, a directive, a prefix or a mnemonic. */
export class Heads {
  private readonly macros = new Map<ByteString, Head>();
  /** The words whose `head` is set. */
  private resolved: Word[] = [];

  hasMacro(name: ByteString): boolean {
    return this.macros.has(name.toLowerCase());
  }

  /** Without an action, removes the macro. */
  setMacro(name: ByteString, run: Action | undefined): void {
    if (run === undefined) this.macros.delete(name.toLowerCase());
    else this.macros.set(name.toLowerCase(), makeHead(Role.Directive, Shape.Text, run));
    for (const word of this.resolved) word.head = undefined;
    this.resolved = [];
  }

  resolve(word: Word): Head {
    const name = word.text.toLowerCase();
    word.head = this.macros.get(name) ?? (name[0] === "." ? directiveTable().get(name) : this.instruction(name));
    if (word.head === undefined) throw this.unknown(word.text, name);
    this.resolved.push(word);
    return word.head;
  }

  private instruction(name: string): Head | undefined {
    const prefix = findPrefixAction(name);
    if (prefix !== undefined) return prefixHead(prefix);
    const spelling = findSpelling(name);
    if (spelling === undefined) return undefined;
    const run = (context: Context, args: Arguments): void => context.instructions.emit(spelling, args.list);
    const { isBranch, mnemonic } = spelling;
    // Another spelling, such as `callw` or `ljmp`, may change the instruction.
    const fastPath = isBranch && mnemonic.name === name ? FastPath.Branch : FastPath.None;
    return makeHead(Role.Instruction, Shape.List, run, fastPath, mnemonic);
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
