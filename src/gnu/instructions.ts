import { type Binary, type Expression, Infix, Kind, type Leaf, type Qualified } from "../../grammar/gnu/ast.js";
import { FAR, NEAR, type Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { RelocationKind } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { Modified, type Symbolic } from "../unit/value.js";
import { Instruction, type Operand, OperandFlag, OperandKind, Rounding, ValueKind } from "../x86/instruction.js";
import { findMnemonic, type Mnemonic } from "../x86/mnemonics.js";
import { addPrefix, Prefix } from "../x86/prefixes.js";
import { RegisterClass } from "../x86/registers.js";
import { kindOf } from "./arguments.js";
import type { AssemblyState } from "./assembly-state.js";
import { widenStackOperation } from "./code16gcc.js";
import { applySize } from "./operand-sizes.js";
import { badOperand, OperandReader } from "./operands.js";
import { checkNegativeBytes } from "./overflow.js";
import { Prefixes } from "./prefixes.js";
import type { Spelling } from "./spellings.js";

const ROUNDINGS = ["", "rn-sae", "rd-sae", "ru-sae", "rz-sae", "sae"];
const OPERAND_SIZE_BYTE = 0x66;
const REX_W = 8;

/** Turns a mnemonic and its parsed operands into an `Instruction`, and emits it. */
export class InstructionLowering {
  readonly prefixes = new Prefixes();
  readonly operands: OperandReader;
  private readonly instruction = new Instruction<Symbolic>();
  private readonly call = findMnemonic("call");
  private readonly unit: Unit;

  constructor(private readonly state: AssemblyState) {
    this.unit = state.unit;
    this.operands = new OperandReader(state);
  }

  emit(spelling: Spelling, list: readonly Expression[]): void {
    const { instruction, unit, prefixes } = this;
    const { bits } = unit.code.encoder;
    instruction.reset(spelling.mnemonic);
    instruction.prefixes = prefixes.set;
    instruction.segment = prefixes.segment;
    for (let i = 0; i < list.length; i++) this.addArgument(list[i], spelling.isBranch);
    if (this.state.isCode16Gcc) widenStackOperation(instruction, spelling.name);
    spelling.adapt?.(instruction, bits);
    for (let i = 0; i < instruction.count; i++) {
      const operand = instruction.operands[i];
      if (operand.kind !== OperandKind.Register) this.finishOperand(operand, i, bits);
    }
    const target = instruction.operands[0];
    const isDirect = instruction.count === 1 && target.kind === OperandKind.Immediate;
    if (isDirect && target.symbolic instanceof Sym && this.callsThroughPlt(spelling.mnemonic, target.symbolic))
      target.symbolic = new Modified("plt", target.symbolic);
    if (prefixes.isEmpty) unit.code.emit(instruction);
    else this.emitPrefixed(spelling.isBranch);
    checkNegativeBytes(unit.code.encoder, instruction);
    if (unit.section.isZeroFilled && unit.section.settled.length > 0) unit.data.discardContents(true);
  }

  /** GNU as chooses the relocation at the call, when it cannot yet know that the function is local. */
  callsThroughPlt(mnemonic: Mnemonic, target: Sym): boolean {
    const isForwardCall = mnemonic === this.call && target.state === SymbolState.Undefined && target.inSymbolTable;
    return isForwardCall && this.unit.code.encoder.bits === 64 && this.unit.format.pointerSize === 8;
  }

  /** Emits prefixes that no instruction follows in their statement. */
  emitPrefixesAlone(): void {
    const { instruction, prefixes } = this;
    if (prefixes.displacementSize !== 0) throw new Problem("gnu-syntax", "this prefix needs an instruction");
    instruction.reset(undefined);
    instruction.prefixes = prefixes.set;
    instruction.segment = prefixes.segment;
    this.unit.code.emit(instruction);
    this.emitPadding();
  }

  private addArgument(expression: Expression, isBranch: boolean): void {
    const { instruction, operands } = this;
    if (isBranch && kindOf(expression) === Kind.Name) this.noteBranchTarget(expression as Word);
    const register = operands.register(expression);
    const kind = register === undefined ? kindOf(expression) : undefined;
    if (register !== undefined) {
      instruction.add(OperandKind.Register).register = register;
      this.state.scope.registerNames.noteUse(expression, register, isBranch);
    } else if (kind === Kind.Decorated) {
      this.addArgument((expression as Qualified).operand, isBranch);
      this.decorate((expression as Qualified).word.text);
    } else if (kind === Kind.Brace) {
      this.decorate((expression as Leaf).text);
    } else if (isBranch && this.isFarPointer(expression)) {
      this.addArgument(expression.left, true);
      this.addArgument(expression.right, true);
    } else {
      const index = instruction.count;
      operands.read(expression, instruction.add(OperandKind.Immediate), index, isBranch);
      if (operands.ripSize === 4) instruction.prefixes = addPrefix(instruction.prefixes, Prefix.A32);
    }
  }

  /** A name such as `r16d` or `tr3` can only be a symbol where no register of its kind can be the target. */
  private noteBranchTarget(word: Word): void {
    const { register } = word;
    const { scope } = this.state;
    // `call rax` in 32-bit code is a slip, and no C function's name.
    if (register === undefined || !scope.registerNames.mayBeSymbol(word) || !/\d/.test(word.text)) return;
    const takesRegister = /^(?:call|jmp)$/.test(this.instruction.mnemonic?.name ?? "");
    const fitsMode = register.class === RegisterClass.R64 && this.unit.code.encoder.bits === 64;
    if (!takesRegister || !fitsMode) scope.symbol(word);
  }

  private isFarPointer(expression: Expression): expression is Binary {
    if (kindOf(expression) !== Kind.Binary) return false;
    const { operator, left } = expression as Binary;
    return (
      operator === Infix.Colon && this.operands.register(left) === undefined && !/^flat$/i.test((left as Leaf).text)
    );
  }

  private decorate(written: ByteString): void {
    const { instruction } = this;
    const text = written.toLowerCase();
    const last = instruction.count - 1;
    const mask = this.state.words.intern(written.replace(/^%/, "")).register;
    const isRounding = ROUNDINGS.indexOf(text) > 0 && instruction.rounding === Rounding.None;
    if (isRounding) instruction.rounding = ROUNDINGS.indexOf(text);
    else if (last === 0 && text === "z") instruction.zeroing = true;
    else if (last === 0 && mask?.class === RegisterClass.Mask && mask.number > 0 && !instruction.mask)
      instruction.mask = mask;
    else if (/^1to[1-9]\d?$/.test(text) && instruction.operands[last]?.kind === OperandKind.Memory) {
      instruction.operands[last].broadcast = Number(text.slice(3));
    } else {
      throw new Problem("gnu-bad-operand", `\`{${written}}\` cannot stand here`, {
        focus: [{ text: `{${written}}` }],
        help: "`{k1}` to `{k7}` and `{z}` follow the first operand, `{1to8}` follows memory, and `{rn-sae}` comes last",
      });
    }
  }

  private finishOperand(operand: Operand<Symbolic>, index: number, bits: number): void {
    const { size } = operand;
    if (size === 6 || size >= NEAR) {
      if (size !== NEAR || operand.kind === OperandKind.Memory) {
        throw badOperand(
          index,
          `\`${size === 6 ? "fword" : size === FAR ? "far" : "near"} ptr\` does not go with this instruction`,
        );
      }
      operand.size = 0;
    } else if (size !== 0 && operand.kind === OperandKind.Immediate) {
      operand.size = 0;
      applySize(this.instruction, size, bits);
    }
    if (operand.symbolic instanceof Modified && operand.kind === OperandKind.Memory) {
      this.refineRelocation(operand, operand.symbolic, bits);
    }
  }

  private refineRelocation(operand: Operand<Symbolic>, { modifier, operand: value }: Modified, bits: number): void {
    if (modifier === "tlscall") {
      // `@TLSCALL` only marks the call for the linker, and adds no displacement.
      const { section, at } = this.unit;
      section.addFixup(section.settledSize, 0, RelocationKind.Absolute, 0, operand.symbolic as Symbolic, at);
      operand.symbolic = undefined;
      operand.valueKind = ValueKind.Constant;
      return;
    }
    const isLoad = bits === 64 ? modifier === "gotpcrel" && operand.flags & OperandFlag.Rel : modifier === "got";
    if (!isLoad || this.unit.settings.plainGotLoads || !this.isRelaxable(operand)) return;
    const { operands, count } = this.instruction;
    const register = count === 2 ? operands[operands[0] === operand ? 1 : 0].register : undefined;
    // `{rex}` is part of the instruction's encoding, but a prefix such as `rex64` is a byte that the linker must leave
    // alone.
    const hasRex =
      (register !== undefined && (register.size === 8 || register.number >= 8)) ||
      (this.prefixes.set & Prefix.Rex) !== 0;
    // The linker rewrites the ModRM byte, which the accumulator's short form lacks.
    if (bits === 32) operand.displacementSize = 4;
    operand.symbolic = new Modified(bits !== 64 ? "gotx" : hasRex ? "rexgotpcrelx" : "gotpcrelx", value);
  }

  /** Whether the linker knows how to turn this load from the GOT into a direct reference. */
  private isRelaxable(memory: Operand): boolean {
    const { mnemonic, operands, count } = this.instruction;
    const name = mnemonic?.name ?? "";
    if (memory.index !== undefined || this.prefixes.dataCount > 0) return false;
    if (count === 1) return (name === "call" || name === "jmp") && !(memory.flags & OperandFlag.Far);
    const other = operands[name === "test" && operands[0] === memory ? 1 : 0];
    const isWide = other.register?.class === RegisterClass.R32 || other.register?.class === RegisterClass.R64;
    return (
      count === 2 &&
      other.kind === OperandKind.Register &&
      isWide &&
      /^(?:mov|test|ad[cd]|and|cmp|x?or|sbb|sub)$/.test(name)
    );
  }

  private emitPrefixed(isBranch: boolean): void {
    const { instruction, prefixes, unit } = this;
    const first = instruction.count > 0 ? instruction.operands[0] : undefined;
    const isDirectBranch = isBranch && first?.kind === OperandKind.Immediate;
    if (prefixes.displacementSize !== 0) this.forceDisplacement(prefixes.displacementSize, isDirectBranch);
    if (isDirectBranch && prefixes.rex !== 0) {
      this.emitPadding();
      unit.code.emit(instruction);
      return;
    }
    const { settled } = unit.section;
    // With REX.W an operand-size prefix is only padding. Without it, the last such prefix sets the operand size.
    const isPadding =
      (prefixes.rex & REX_W) !== 0 ||
      (first?.kind === OperandKind.Register && first.register?.class === RegisterClass.R64);
    if (prefixes.dataCount > 0) settled.fill(OPERAND_SIZE_BYTE, prefixes.dataCount - (isPadding ? 0 : 1));
    if (prefixes.dataCount > 0 && !isPadding) instruction.prefixes = addPrefix(instruction.prefixes, Prefix.Osp);
    if (prefixes.rex !== 0) instruction.prefixes = addPrefix(instruction.prefixes, Prefix.Rex);
    let at = settled.length;
    unit.code.emit(instruction);
    if (prefixes.rex === 0) return;
    // No legacy prefix is in the REX range.
    while (at < settled.length && settled.bytes[at] >> 4 !== 4) at++;
    settled.bytes[at] |= prefixes.rex;
  }

  private emitPadding(): void {
    const { settled } = this.unit.section;
    settled.fill(OPERAND_SIZE_BYTE, this.prefixes.dataCount);
    if (this.prefixes.rex !== 0) settled.byte(this.prefixes.rex);
  }

  /** `{disp8}` is only a preference: any displacement but zero has a byte already if it can. */
  private forceDisplacement(size: number, isDirectBranch: boolean): void {
    for (const operand of this.instruction.operands.slice(0, this.instruction.count)) {
      const hasBase = operand.kind === OperandKind.Memory && operand.register !== undefined;
      if (isDirectBranch && size > 1) operand.flags |= OperandFlag.Near;
      else if (hasBase && (size > 1 || (operand.value === 0 && operand.symbolic === undefined)))
        operand.displacementSize = size;
    }
  }
}
