import { Kind } from "../../../grammar/nasm/token.js";
import { Role } from "../../../grammar/nasm/words.js";
import type { Problem } from "../../diagnostics/problem.js";
import { roleOf, wordOf } from "../../lexicon/nasm.js";
import { fromAtt, intelMnemonic } from "./att.js";
import { adviceForMissingSpace } from "./missing-words.js";
import type { UnparsedLine } from "./unparsed-line.js";

const write = (text: string): string => `write \`${text.trim()}\``;

/** Says what to write instead of another assembler's directive, given the text before it and after it. */
type Advice = (name: string, rest: string) => string;
const dropIt: Advice = () => "it is not needed here: delete the line";
const useJumps: Advice = () =>
  "to choose as the program runs, compare and jump; to choose as it is assembled, use `%if`";
const as =
  (keyword: string): Advice =>
  (_, rest) =>
    write(`${keyword} ${rest}`);
const named =
  (keyword: string): Advice =>
  (name, rest) =>
    write(`${name} ${keyword} ${rest}`);

const GNU: Readonly<Record<string, Advice>> = {
  ".text": as("section .text"),
  ".data": as("section .data"),
  ".bss": as("section .bss"),
  ".section": (_, rest) => write(`section ${rest.split(",")[0]}`),
  ".globl": as("global"),
  ".global": as("global"),
  ".extern": as("extern"),
  ".byte": as("db"),
  ".ascii": as("db"),
  ".asciz": (_, rest) => write(`db ${rest}, 0`),
  ".string": (_, rest) => write(`db ${rest}, 0`),
  ".word": as("dw"),
  ".short": as("dw"),
  ".long": as("dd"),
  ".int": as("dd"),
  ".float": as("dd"),
  ".quad": as("dq"),
  ".double": as("dq"),
  ".zero": (_, rest) => write(`times ${rest} db 0`),
  ".space": as("resb"),
  ".skip": as("resb"),
  ".align": as("align"),
  ".p2align": (_, rest) => write(`align 1 << ${rest.split(",")[0]}`),
  ".equ": (_, rest) => write(rest.replace(/\s*,\s*/, " equ ")),
  ".set": (_, rest) => write(rest.replace(/\s*,\s*/, " equ ")),
  ".include": as("%include"),
  ".macro": as("%macro"),
  ".endm": as("%endmacro"),
  ".type": (_, rest) => write(`global ${rest.split(",")[0]}:function`),
  ".size": dropIt,
  ".file": dropIt,
  ".intel_syntax": () => "put it at the top of the file, or pass `--syntax gnu`",
};

const MASM: Readonly<Record<string, Advice>> = {
  ".code": as("section .text"),
  ".const": as("section .rodata"),
  ".data?": as("section .bss"),
  ".model": dropIt,
  ".stack": dropIt,
  ".386": dropIt,
  ".486": dropIt,
  ".586": dropIt,
  ".686": dropIt,
  assume: dropIt,
  end: dropIt,
  ends: dropIt,
  endp: dropIt,
  option: dropIt,
  title: dropIt,
  includelib: () => "name the library on the linker's command line",
  public: as("global"),
  extrn: (_, rest) => write(`extern ${rest.split(":")[0]}`),
  proto: (name) => write(`extern ${name}`),
  proc: (name, rest) => write(`${name || rest}:`),
  macro: (name, rest) => write(`%macro ${name} ${rest === "" ? 0 : rest.split(",").length}`),
  endm: as("%endmacro"),
  struct: (name, rest) => write(`struc ${name || rest}`),
  ".if": useJumps,
  ".elseif": useJumps,
  ".else": useJumps,
  ".endif": useJumps,
  ".while": useJumps,
  ".endw": useJumps,
  invoke: (_, rest) => `pass the arguments yourself, then ${write(`call ${rest.split(",")[0]}`)}`,
  byte: named("db"),
  sbyte: named("db"),
  word: named("dw"),
  sword: named("dw"),
  dword: named("dd"),
  sdword: named("dd"),
  real4: named("dd"),
  qword: named("dq"),
  real8: named("dq"),
  real10: named("dt"),
};

const FASM: Readonly<Record<string, Advice>> = {
  format: () => "choose the format with `-f`",
  entry: () => "the linker starts a program at `_start`: export that label with `global _start`",
  rb: named("resb"),
  rw: named("resw"),
  rd: named("resd"),
  rq: named("resq"),
};

/** The advice for each of MASM's words that can appear inside an operand. */
const MASM_OPERANDS: Readonly<Record<string, string>> = {
  offset: "a bare label is already its address: drop `offset`",
  addr: "a bare label is already its address: drop `addr`",
  sizeof: "after the data, write `NAME_size equ $ - NAME`",
  lengthof: "after the data, write `NAME_size equ $ - NAME`",
  xmmword: write("oword"),
  ymmword: write("yword"),
  zmmword: write("zword"),
  mmword: write("qword"),
  tbyte: write("tword"),
  st: "the x87's registers are `st0` to `st7`",
};

const PREPROCESSOR = /^(define|undef|assign|include|if|ifdef|ifndef|elif|else|endif|macro|endmacro|rep|endrep|error)$/;

const lookUp = <T>(table: Readonly<Record<string, T>>, text: string): T | undefined =>
  Object.hasOwn(table, text.toLowerCase()) ? table[text.toLowerCase()] : undefined;

/** Says what to write instead of another assembler's word that stands alone on its line. */
export function adviceForLoneWord(text: string): string | undefined {
  if (PREPROCESSOR.test(text.toLowerCase())) return write(`%${text}`);
  const advice = lookUp(GNU, text) ?? lookUp(MASM, text);
  if (advice !== undefined) return advice("NAME", "");
  const intel = intelMnemonic(text.toLowerCase());
  return intel ? `that is AT&T's spelling: ${write(intel.name)}` : adviceForMissingSpace(text);
}

/** Recognises the syntax of other assemblers, and of C. */
export function explainForeignSyntax(failure: UnparsedLine): Problem | undefined {
  return cSyntax(failure) ?? attSyntax(failure) ?? foreignDirective(failure) ?? masmOperand(failure);
}

function cSyntax(failure: UnparsedLine): Problem | undefined {
  const { words, index, start } = failure;
  const hash = words.findIndex(({ text }) => text === "#");
  if (hash === 0 && PREPROCESSOR.test(failure.word(1).text) && failure.tokens[1]?.kind !== Kind.Space) {
    return failure.problem("c-syntax", 0, "preprocessor directives start with `%`", write(`%${failure.text(1)}`));
  }
  const isImmediate = hash === index && failure.word(hash - 1).kind === Kind.Comma;
  if (isImmediate && failure.word(hash + 1).kind === Kind.Number)
    return failure.problem("syntax", hash, "a number takes no `#`", write(failure.word(hash + 1).text));
  const slashes = words.findIndex(
    ({ kind }, i) => kind === Kind.SignedSlash || (kind === Kind.Slash && failure.word(i + 1).kind === Kind.Star),
  );
  const comment = hash === index ? hash : slashes >= 0 && slashes <= index ? slashes : -1;
  if (comment >= 0) return failure.problem("c-syntax", comment, "a comment starts with `;`");
  const [name, sign] = [failure.word(start), failure.word(start + 1)];
  if (sign.text === "=" && roleOf(name) === Role.Plain) {
    return failure.problem(
      "c-syntax",
      start + 1,
      "`=` defines nothing",
      write(`${name.text} equ ${failure.text(start + 2)}`),
    );
  }
  if (sign.text === "=" && roleOf(name) === Role.Register) {
    return failure.problem(
      "c-syntax",
      start + 1,
      "`=` assigns nothing",
      write(`mov ${name.text}, ${failure.text(start + 2)}`),
    );
  }
  const startsOperand =
    failure.word(index - 1).kind === Kind.Comma || roleOf(failure.word(index - 1)) === Role.Mnemonic;
  const next = failure.word(index + 1);
  if (!startsOperand || next.kind !== Kind.Name) return undefined;
  if (failure.word(index).kind === Kind.And) {
    return failure.problem("c-syntax", index, "a bare label is already its address", write(next.text));
  }
  return failure.word(index).kind === Kind.Star
    ? failure.problem("c-syntax", index, "memory is read through brackets", write(`[${next.text}]`))
    : undefined;
}

function attSyntax(failure: UnparsedLine): Problem | undefined {
  const { words, start } = failure;
  const isRegister = (i: number): boolean =>
    failure.word(i).kind === Kind.Name && (wordOf(words[i]).register !== undefined || words[i].text === "rip");
  const percent = words.findIndex(({ kind }, i) => kind === Kind.Percent && isRegister(i + 1));
  const first = failure.word(start);
  const isSuffixed = roleOf(first) === Role.Plain && failure.word(start + 1).text[0] === "$";
  if (percent < 0 && !isSuffixed) return undefined;
  const intel = fromAtt(first.text, failure.text(start + 1));
  if (percent < 0 && intel === undefined) return undefined;
  const help =
    intel === undefined
      ? "the destination comes first, and registers have no `%`"
      : `in Intel syntax it is \`${intel}\``;
  return failure.problem("att-syntax", percent < 0 ? start : percent, "this is AT&T syntax", help);
}

function foreignDirective(failure: UnparsedLine): Problem | undefined {
  const { start, index } = failure;
  if (index > start + 1) return undefined;
  for (const at of [start, start + 1]) {
    const { text } = failure.word(at);
    const [name, rest] = [failure.text(0, at).replace(":", ""), failure.text(at + 1)];
    // In `sectoin .text` the mistake is the first word, so `.text` must not be blamed as GNU's directive.
    if (at > start && rest === "" && lookUp(GNU, text) !== undefined) return undefined;
    const gnu = lookUp(GNU, text)?.(name, rest);
    if (gnu !== undefined) return failure.problem("gnu-directive", at, `\`${text}\` is a directive of GNU as`, gnu);
    if (at === start && roleOf(failure.word(at)) === Role.Plain && PREPROCESSOR.test(text.toLowerCase())) {
      return failure.problem(
        "unknown-instruction",
        at,
        "preprocessor directives start with `%`",
        write(`%${failure.text(at)}`),
      );
    }
    // After a misspelt mnemonic, a size keyword starts a memory operand and is not MASM's data directive.
    if (roleOf(failure.word(at)) === Role.Size && rest.includes("[")) return undefined;
    if (at > start && roleOf(failure.word(start)) !== Role.Plain) continue;
    const masm = lookUp(MASM, text)?.(name, rest);
    if (masm !== undefined) return failure.problem("masm-syntax", at, `\`${text}\` is a directive of MASM`, masm);
    const fasm = rest === "" || rest[0] === "," ? undefined : lookUp(FASM, text)?.(name, rest);
    if (fasm !== undefined)
      return failure.problem("unknown-instruction", at, `\`${text}\` is a directive of FASM`, fasm);
  }
  return undefined;
}

function masmOperand(failure: UnparsedLine): Problem | undefined {
  const at = failure.index - 1;
  const { text } = failure.word(at);
  const help = at > failure.start ? lookUp(MASM_OPERANDS, text) : undefined;
  return help === undefined ? undefined : failure.problem("masm-syntax", at, `\`${text}\` is MASM's syntax`, help);
}
