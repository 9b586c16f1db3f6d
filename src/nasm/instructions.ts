import { type Expression, type Line, Operand as OperandNode } from "../../grammar/nasm/ast.js";
import { Kind, Token } from "../../grammar/nasm/token.js";
import { Role } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { roleOf, wordOf } from "../lexicon/nasm.js";
import { Operator } from "../unit/arithmetic.js";
import { setValue } from "../unit/code.js";
import { simplify } from "../unit/linear.js";
import type { Unit } from "../unit/unit.js";
import { operate, type Symbolic, type Value } from "../unit/value.js";
import { Instruction, type Operand, OperandFlag, OperandKind } from "../x86/instruction.js";
import { addPrefix } from "../x86/prefixes.js";
import { applyBracedPrefix, applyLeading, applyTrailing } from "./decorators.js";
import type { Evaluator } from "./evaluator.js";

/** Registers wider than this are vectors, which can only be an index. */
const WIDEST_BASE = 8;

/** Turns a parsed instruction into the operands and prefixes that the encoder takes. */
export class InstructionLowering {
  /** Whether `default rel` is in effect, separately for addresses in `fs`, in `gs`, and for all others. */
  readonly relative = { plain: false, fs: false, gs: false };
  private readonly instruction = new Instruction<Symbolic>();

  constructor(
    private readonly unit: Unit,
    private readonly evaluator: Evaluator,
    /** Whether the source can be run again if a guess about an address's base register proves wrong. */
    private readonly checksGuesses: boolean = false,
  ) {}

  /** Lowers one instruction. The result is reused, so it is valid only until the next call. */
  lower({ keyword, prefixes, operands }: Line): Instruction<Symbolic> {
    const instruction = this.instruction.reset(keyword === undefined ? undefined : wordOf(keyword).mnemonic);
    for (let i = 0; i < prefixes.length; i++) this.prefix(prefixes[i]);
    for (let i = 0; i < operands.length; i++) {
      const node = operands[i];
      if (node instanceof OperandNode) this.qualified(node);
      else this.direct(node);
    }
    const source = instruction.operands[1];
    if (instruction.count === 2 && source.kind === OperandKind.Immediate && instruction.mnemonic?.name === "lea") {
      source.kind = OperandKind.Memory;
      this.applyDefault(source);
    }
    return instruction;
  }

  private prefix(prefix: Token | string): void {
    const { instruction } = this;
    if (typeof prefix === "string") {
      applyBracedPrefix(instruction, prefix);
      return;
    }
    const { register, code } = wordOf(prefix);
    if (register === undefined) {
      instruction.prefixes = addPrefix(instruction.prefixes, code);
    } else if (instruction.segment === undefined || instruction.segment === register) {
      instruction.segment = register;
    } else {
      throw new Problem("bad-address", "an instruction takes one segment override", { focus: [{ text: prefix.text }] });
    }
  }

  /** Lowers an operand that is a register or an immediate. */
  private direct(expression: Expression): Operand<Symbolic> {
    const { instruction, evaluator } = this;
    const register =
      expression instanceof Token && expression.kind === Kind.Name ? wordOf(expression).register : undefined;
    if (register !== undefined) {
      const operand = instruction.add(OperandKind.Register);
      operand.register = register;
      return operand;
    }
    const value = evaluator.withRegisters(expression, false);
    const { terms } = evaluator;
    const operand = instruction.add(terms.count === 0 ? OperandKind.Immediate : OperandKind.Register);
    if (terms.count > 0) {
      // A register plus a number, such as `zmm4+3`, names a group of consecutive registers.
      const isGroup = typeof value === "number" && /^([xyz]mm|k)\d/.test(terms.registers[0].name);
      if (terms.count > 1 || terms.scales[0] !== 1 || (value !== 0 && !isGroup)) {
        const help = "to read memory there, put it in brackets; to compute it, use `lea`";
        throw terms.misplaced(0, "takes part in arithmetic only inside an address", help);
      }
      operand.register = terms.registers[0];
    }
    setValue(operand, value);
    return operand;
  }

  private qualified(node: OperandNode): void {
    const { instruction } = this;
    for (let i = 0; i < node.leading.length; i++) applyLeading(instruction, node.leading[i]);
    if (node.value === undefined && node.address === undefined) return;
    const isMemory = node.address !== undefined || node.ptr || node.segment !== undefined;
    const operand = isMemory ? this.memory(node) : this.direct(node.value as Expression);
    operand.size = node.size;
    operand.flags |= node.colon ? node.flags | OperandFlag.Colon : node.flags;
    if (isMemory) this.finishMemory(operand, node);
    for (let i = 0; i < node.trailing.length; i++) applyTrailing(instruction, operand, node.trailing[i]);
  }

  private memory(node: OperandNode): Operand<Symbolic> {
    const { evaluator } = this;
    const operand = this.instruction.add(OperandKind.Memory);
    const outside = node.address === undefined ? 0 : this.outerDisplacement(node);
    let value = evaluator.withRegisters((node.address ?? node.value) as Expression, true);
    if (node.index === undefined) this.placeRegisters(operand);
    else value = operate(Operator.Add, value, this.placeSplit(operand, node.index));
    setValue(operand, outside === 0 ? value : simplify(operate(Operator.Add, outside, value)));
    return operand;
  }

  /**
   * Evaluates the `8` of `8[rsp]`. In MASM's `dword ptr [rax]`, `ptr` stands there and is ignored unless it is a
   * symbol.
   */
  private outerDisplacement({ value, size }: OperandNode): Value {
    const { evaluator } = this;
    if (value === undefined) return 0;
    const isPtr = value instanceof Token && roleOf(value) === Role.Ptr && size !== 0;
    return isPtr && !evaluator.environment.isSymbol(value) ? 0 : evaluator.value(value);
  }

  private placeRegisters(operand: Operand): void {
    const { terms } = this.evaluator;
    const { registers, scales, count } = terms;
    if (count === 0) return;
    if (count > 2) throw this.badAddress("an address has at most two registers");
    if (count === 1) {
      const isBase = scales[0] === 1 && (!terms.firstIsScaled || terms.summed) && registers[0].size <= WIDEST_BASE;
      if (isBase) operand.register = registers[0];
      else this.placeIndex(operand, 0);
      return;
    }
    const base = this.chooseBase();
    if (scales[base] !== 1) throw this.badAddress("only one register of an address can be scaled or subtracted");
    operand.register = registers[base];
    this.placeIndex(operand, 1 - base);
  }

  /**
   * Returns which of an address's two registers is the base. If both are unscaled, NASM takes the first, unless it is
   * written `reg*1`. But once NASM has added two constants, it forgets their order and takes the first alphabetically.
   */
  private chooseBase(): number {
    const { registers, scales, summed, firstIsScaled, firstIsCancelled } = this.evaluator.terms;
    if (scales[0] !== 1 || registers[0].size > WIDEST_BASE) return 1;
    if (scales[1] !== 1 || registers[1].size > WIDEST_BASE) return 0;
    const alphabetical = registers[0].name < registers[1].name ? 0 : 1;
    if (firstIsCancelled) return alphabetical;
    const written = firstIsScaled ? 1 : 0;
    if (alphabetical !== written) this.relyOnGuesses();
    return summed ? alphabetical : written;
  }

  /** The encoding depends on `terms.summed`, so this has layout check the guesses from which that was computed. */
  private relyOnGuesses(): void {
    if (this.checksGuesses) this.unit.assumptions.push(...this.evaluator.terms.guesses);
  }

  private placeIndex(operand: Operand, term: number): void {
    const { registers, scales } = this.evaluator.terms;
    if (scales[term] < 0) {
      throw this.badAddress(
        `an address cannot subtract \`${registers[term].name}\``,
        "negate the register first, with `neg`",
      );
    }
    operand.index = registers[term];
    operand.scale = scales[term];
  }

  /** Lowers `[base, index*scale]`, whose first part was just evaluated. Returns the second part's constant. */
  private placeSplit(operand: Operand, index: Expression): Value {
    const { terms } = this.evaluator;
    if (terms.count > 1 || (terms.count === 1 && terms.scales[0] !== 1)) {
      throw this.badAddress("before the comma, an address has only a base and a displacement");
    }
    if (terms.count === 1) operand.register = terms.registers[0];
    const value = this.evaluator.withRegisters(index, true);
    if (terms.count > 1) throw this.badAddress("after the comma, an address has only a scaled index");
    if (terms.count === 1) this.placeIndex(operand, 0);
    operand.flags |= OperandFlag.Exact;
    return value;
  }

  private finishMemory(operand: Operand, node: OperandNode): void {
    const { instruction } = this;
    if (this.unit.settings.tasm && node.size === 0) operand.size = node.displacementSize;
    else operand.displacementSize = node.displacementSize;
    if (operand.flags & OperandFlag.NoSplit) this.relyOnGuesses();
    if (this.evaluator.terms.summed) operand.flags &= ~OperandFlag.NoSplit;
    if (node.prefix !== 0) instruction.prefixes = addPrefix(instruction.prefixes, node.prefix);
    if (node.segment !== undefined) operand.segment = wordOf(node.segment).register;
    if (operand.register === undefined && operand.index === undefined) this.applyDefault(operand);
  }

  private applyDefault(operand: Operand): void {
    if (operand.flags & (OperandFlag.Rel | OperandFlag.Abs)) return;
    // Only a segment within the operand counts: `fs mov eax, [x]` follows the default for plain addresses.
    const name = operand.segment?.name;
    if (this.relative[name === "fs" || name === "gs" ? name : "plain"]) operand.flags |= OperandFlag.DefaultRel;
  }

  private badAddress(message: string, help?: string): Problem {
    return new Problem("bad-address", message, { focus: [{ operand: this.instruction.count - 1 }], help });
  }
}
