import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";
import { OperandProblem } from "../../x86/messages/operand-help.js";
import { isGeneral, isVector, RegisterClass, registersOf } from "../../x86/registers.js";
import { isMemory, registerIn, textOfOperand, type WrittenOperand, writtenOperands } from "./written-operands.js";

// These functions write help that quotes an instruction's line as it should have been written.

/** Returns the operands after the mnemonic. A label of the same name, as in `inc: inc eax`, is passed over. */
function operandsAfter(mnemonic: Token, tokens: readonly Token[]): WrittenOperand[] {
  const at = tokens.findIndex((token, i) => token === mnemonic && tokens[i + 1]?.kind !== Kind.Colon);
  return writtenOperands(tokens, at + 1);
}

/** Returns the error that an instruction caused, with the corrected line as its help if one can be worked out. */
export function withRewrite(error: unknown, mnemonic: Token, tokens: readonly Token[]): unknown {
  if (!(error instanceof Problem)) return error;
  const operands = operandsAfter(mnemonic, tokens);
  if (error.code === "misplaced-float") return floatOperand(mnemonic.text.toLowerCase(), operands) ?? error;
  const help = error instanceof OperandProblem ? error.rewrite(operands.map(textOfOperand)) : undefined;
  return help === undefined ? error : new Problem(error.code, error.message, { ...error.details, help });
}

function floatOperand(name: string, operands: readonly WrittenOperand[]): Problem | undefined {
  const isSign = ({ kind }: Token): boolean => kind === Kind.Minus || kind === Kind.Plus || kind === Kind.Space;
  const position = operands.findIndex((each) => each.at(-1)?.kind === Kind.Float && each.slice(0, -1).every(isSign));
  if (position < 0) return undefined;
  const value = textOfOperand(operands[position]);
  const line = (replacement: string, mnemonic: string = name): string =>
    `\`${mnemonic} ${operands.map((each, i) => (i === position ? replacement : textOfOperand(each))).join(", ")}\``;
  const register = registerIn(operands[0]);
  let help: string;
  if (name[0] === "f") {
    help = `put it in data, as in \`number: dq ${value}\`, and load it from there: \`${name} qword [number]\``;
  } else if (register !== undefined && isVector(register.class)) {
    const mnemonic = name === "mov" ? "movsd" : name;
    const data = `number: ${dataFor(mnemonic, register.size)} ${value}`;
    help = `put it in data, as in \`${data}\`, and load it from there: ${line("[number]", mnemonic)}`;
  } else {
    const isWide = register?.size === 8 || operands[0][0].text.toLowerCase() === "qword";
    const bits = `__?float${isWide ? 64 : 32}?__(${value})`;
    const data = `number: ${isWide ? "dq" : "dd"} ${value}`;
    help = `put it in data, as in \`${data}\`, and load it from there`;
    // An instruction cannot store a 64-bit immediate to memory, so this is not suggested there.
    if (register !== undefined || !isWide) help += `; for its bits as an integer, write \`${bits}\``;
  }
  return new Problem("misplaced-float", "no instruction takes a floating-point constant", {
    focus: [{ operand: position }],
    help,
  });
}

/**
 * Returns the data directive for a vector instruction's source. In a conversion's name, the source's type comes first.
 */
function dataFor(name: string, registerSize: number): string {
  const type =
    (/^v?cvtt?([sp][sd])2/.exec(name) ?? /([sp][sd])$/.exec(name))?.[1] ?? (/movd$/.test(name) ? "ss" : "sd");
  const [directive, width] = type[1] === "s" ? ["dd", 4] : ["dq", 8];
  return type[0] === "p" ? `times ${registerSize / width} ${directive}` : directive;
}

/**
 * Suggests a RIP-relative form for a line of 64-bit code with an absolute address. `isDefaultRel` is as at that line.
 */
export function positionIndependentForm(mnemonic: Token, tokens: readonly Token[], isDefaultRel: boolean): string {
  const operands = operandsAfter(mnemonic, tokens);
  const name = mnemonic.text.toLowerCase();
  const relative = (address: string): string => `[${isDefaultRel ? "" : "rel "}${address}]`;
  const memory = operands.find(isMemory);
  const last = operands.at(-1) ?? [];
  const isNumber = last.every(({ kind }) => kind !== Kind.Name);
  if (!isNumber && !isMemory(last) && registerIn(last) === undefined) {
    const address = relative(textOfOperand(last).replace(/^(?:strict\s+)?[dq]word\s+/i, ""));
    const target = name === "mov" ? registerIn(operands[0]) : undefined;
    if (target !== undefined && isGeneral(target.class) && target.size >= 4) {
      return `write \`lea ${registersOf(RegisterClass.R64)[target.number].name}, ${address}\``;
    }
    if (target !== undefined) return `for the value that is stored there, write \`mov ${target.name}, ${address}\``;
    if (memory === undefined || isDefaultRel) {
      return `take the address into a spare register, as in \`lea r11, ${address}\`, and use that here`;
    }
  }
  const inAddress = memory?.map((token) => registerIn([token]));
  if (inAddress?.some((register) => register !== undefined && register.class !== RegisterClass.Segment)) {
    return `an address with a register cannot be relative: load the label first, as in \`lea r11, ${relative("label")}\`, and write \`r11\` in its place`;
  }
  if (memory?.some(({ text }) => text.toLowerCase() === "abs")) return "write `rel` in place of `abs`";
  return isDefaultRel
    ? "write `rel` inside the brackets"
    : "put `default rel` at the top of the file, or write `rel` inside the brackets";
}
