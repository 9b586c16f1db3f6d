import type { Symbolic } from "../unit/value.js";
import { Access, Direction } from "../x86/effects/effects.js";
import { type Operand, OperandKind } from "../x86/instruction.js";
import { isGeneral, type Register } from "../x86/registers.js";
import { STACK_ALIGNMENT, WORD } from "./calling-conventions.js";
import {
  BaseKind,
  baseAt,
  CHANGED,
  CLOBBERED,
  Content,
  hasTargets,
  Kind,
  plus,
  stackAddress,
  UNKNOWN,
} from "./content.js";
import type { JumpTables } from "./jump-tables.js";
import { type CodeNode, constantOf } from "./node.js";
import {
  GENERAL_REGISTERS,
  numberOf,
  RAX,
  RBP,
  RSP,
  UNTRACKED,
  VECTOR_REGISTERS,
  wideRegisterOf,
} from "./registers.js";
import { type MachineState, narrowed } from "./state.js";

/** The address of an instruction's memory operand, if it is a known place in the stack. */
export function stackAddressOf({ memory }: CodeNode, state: MachineState): Content | undefined {
  if (memory?.register === undefined || memory.index !== undefined || memory.segment !== undefined) return undefined;
  const base = state.registers[numberOf(memory.register)];
  if (base?.kind !== Kind.Stack) return undefined;
  const address = plus(base, constantOf(memory));
  return address.kind === Kind.Stack ? address : undefined;
}

/** Models an instruction exactly and returns true, or changes nothing and returns false. */
type Rule = (step: Transfer, node: CodeNode, operands: readonly Operand<Symbolic>[]) => boolean;

/** `size` bounds the bytes that are moved. */
const move =
  (size: number): Rule =>
  (step, node, [to, from]) => {
    if (node.isMasked) return false;
    step.write(
      node,
      to,
      narrowed(
        step.read(node, from),
        Math.min(size, to.kind === OperandKind.Register ? (to.register as Register).size || WORD : size),
      ),
    );
    return true;
  };

const moveWord = move(WORD);

/** Assigning a constant counts too, as the number of a system call and the size of a frame are given so. */
const moveGeneral: Rule = (step, node, operands) => {
  const [to, from] = operands;
  const isConstant =
    from.kind === OperandKind.Immediate && to.kind === OperandKind.Register && to.register?.number === RAX;
  const value = isConstant && (to.register as Register).size >= 4 ? constantOf(from) : Number.NaN;
  if (value >= 0) {
    step.write(node, to, new Content(Kind.Constant, 0, value));
    return true;
  }
  const hasWideRegister = wideRegisterOf(to) !== UNTRACKED || wideRegisterOf(from) !== UNTRACKED;
  return hasWideRegister && moveWord(step, node, operands);
};

/** Whether adding a known amount to it gives something that the analysis can still name. */
const isExact = ({ kind }: Content): boolean => kind === Kind.Entry || kind === Kind.Stack || kind === Kind.Unknown;

const addition =
  (sign: number): Rule =>
  (step, node, [to, amount, third]) => {
    const content = step.read(node, to);
    if (third !== undefined || wideRegisterOf(to) === UNTRACKED || !isExact(content)) return false;
    const added = amount.kind === OperandKind.Immediate ? undefined : step.read(node, amount);
    const value = added === undefined ? constantOf(amount) : added.kind === Kind.Constant ? added.offset : Number.NaN;
    if (Number.isNaN(value)) return false;
    step.write(node, to, plus(content, sign * value));
    return true;
  };

const increment =
  (amount: number): Rule =>
  (step, node, [to, second]) => {
    if (second !== undefined || wideRegisterOf(to) === UNTRACKED) return false;
    step.write(node, to, plus(step.read(node, to), amount));
    return true;
  };

const loadAddress: Rule = (step, node, [to, from]) => {
  const base = step.state.registers[numberOf(from.register)];
  const isSum = base !== undefined && from.index === undefined && from.register?.size === WORD;
  if (!isSum || wideRegisterOf(to) === UNTRACKED || !isExact(base)) return false;
  step.write(node, to, plus(base, constantOf(from)));
  return true;
};

const alignAddress: Rule = (step, node, [to, mask]) => {
  const isAligning =
    mask.kind === OperandKind.Immediate && constantOf(mask) < 0 && constantOf(mask) % STACK_ALIGNMENT === 0;
  if (!isAligning || wideRegisterOf(to) === UNTRACKED || step.read(node, to).kind !== Kind.Stack) return false;
  step.write(node, to, step.newBase(node, BaseKind.Aligned));
  return true;
};

const exchange: Rule = (step, node, [first, second]) => {
  if (wideRegisterOf(first) === UNTRACKED && wideRegisterOf(second) === UNTRACKED) return false;
  // The memory operand is written first, as its address may use the register.
  const [a, b] = second.kind === OperandKind.Memory ? [second, first] : [first, second];
  const [oldA, oldB] = [step.read(node, a), step.read(node, b)];
  step.write(node, a, narrowed(oldB, WORD));
  step.write(node, b, narrowed(oldA, WORD));
  return true;
};

const push: Rule = (step, node, operands) => {
  if (node.stackChange !== -WORD * operands.length) return false;
  for (const operand of operands) step.push(step.read(node, operand));
  return true;
};

const pop: Rule = (step, node, operands) => {
  if (node.stackChange !== WORD * operands.length) return false;
  for (const operand of operands) step.write(node, operand, step.pop());
  return true;
};

const enter: Rule = (step, _, [size, nesting]) => {
  const { state } = step;
  if ((nesting !== undefined && constantOf(nesting) !== 0) || Number.isNaN(constantOf(size))) return false;
  step.push(state.registers[RBP]);
  state.registers[RBP] = state.stackPointer;
  state.registers[RSP] = plus(state.stackPointer, -constantOf(size));
  return true;
};

const leave: Rule = (step, node) => {
  step.setRegister(node, RSP, step.state.registers[RBP]);
  step.state.registers[RBP] = step.pop();
  return true;
};

const saveVectors: Rule = ({ state }) => {
  state.escaped |= VECTOR_REGISTERS;
  return false;
};

const WHOLE_VECTOR_MOVES = "movaps movups movapd movupd movdqa movdqu lddqu".split(" ");

function buildRules(): Map<string, Rule> {
  const table: [names: string, rule: Rule][] = [
    ["mov", moveGeneral],
    ["movq vmovq", moveWord],
    [WHOLE_VECTOR_MOVES.flatMap((name) => [name, `v${name}`]).join(" "), move(16)],
    ["vmovdqa32 vmovdqa64 vmovdqu8 vmovdqu16 vmovdqu32 vmovdqu64", move(16)],
    ["add", addition(1)],
    ["sub", addition(-1)],
    ["inc", increment(1)],
    ["dec", increment(-1)],
    ["lea", loadAddress],
    ["and", alignAddress],
    ["xchg", exchange],
    ["push pushp push2 push2p", push],
    ["pop popp pop2 pop2p", pop],
    ["enter enterq", enter],
    ["leave leaveq", leave],
    ["fxsave fxsave64 xsave xsave64 xsavec xsavec64 xsaveopt xsaveopt64", saveVectors],
  ];
  return new Map(table.flatMap(([names, rule]) => names.split(" ").map((name): [string, Rule] => [name, rule])));
}

let builtRules: ReadonlyMap<string, Rule> | undefined;

function allRules(): ReadonlyMap<string, Rule> {
  builtRules ??= buildRules();
  return builtRules;
}

/**
 * Applies instructions that do not transfer control to a state. The few that move whole values or adjust addresses
 * have a rule. For any other, its effects say which registers and which memory no longer hold what they did.
 */
export class Transfer {
  state!: MachineState;
  private readonly rules = allRules();

  constructor(private readonly tables: JumpTables) {}

  apply(node: CodeNode, state: MachineState): void {
    this.state = state;
    if (node.direction > Direction.Read) state.isDirectionSet = node.direction === Direction.Set;
    if (this.rules.get(node.mnemonic)?.(this, node, node.operands) !== true) this.applyEffects(node);
  }

  read(node: CodeNode, operand: Operand<Symbolic>): Content {
    const { state } = this;
    if (operand.kind === OperandKind.Register) return state.registers[wideRegisterOf(operand)] ?? CHANGED;
    const address = operand.kind === OperandKind.Memory ? stackAddressOf(node, state) : undefined;
    return address === undefined ? this.tables.resultOf(node, state) : state.load(address, node.memoryWidth);
  }

  write(node: CodeNode, operand: Operand<Symbolic>, content: Content): void {
    if (operand.kind === OperandKind.Memory) this.store(node, content);
    else if (numberOf(operand.register) === UNTRACKED) this.state.escape(content);
    else this.setRegister(node, numberOf(operand.register), content);
  }

  setRegister(node: CodeNode, register: number, content: Content): void {
    const isLost = register === RSP && content.kind !== Kind.Stack;
    this.state.registers[register] = isLost ? this.newBase(node, BaseKind.Variable) : content;
  }

  push(content: Content): void {
    const { state } = this;
    state.registers[RSP] = plus(state.stackPointer, -WORD);
    state.store(state.stackPointer, WORD, content);
  }

  pop(): Content {
    const { state } = this;
    const content = state.load(state.stackPointer, WORD);
    state.forget(state.stackPointer, WORD);
    state.registers[RSP] = plus(state.stackPointer, WORD);
    return content;
  }

  /** In a loop the same instruction starts a base again, which makes void what counted from it before. */
  newBase(node: CodeNode, kind: BaseKind): Content {
    const { state } = this;
    const base = baseAt(node, kind);
    state.dropSlots((slot) => slot.base === base);
    state.registers.forEach((content, register) => {
      if (content.kind === Kind.Stack && content.base === base && register !== RSP) state.registers[register] = UNKNOWN;
    });
    return stackAddress(base, 0);
  }

  private store(node: CodeNode, content: Content): void {
    const address = stackAddressOf(node, this.state);
    if (address !== undefined) this.state.store(address, node.memoryWidth || WORD, content);
    else {
      this.state.escape(content);
      this.storeAnywhere();
    }
  }

  /** A store to an unknown address is taken to spare saved registers, but it may refill what a call has overwritten. */
  private storeAnywhere(): void {
    this.state.dropSlots(isClobbered);
  }

  private applyEffects(node: CodeNode): void {
    const { state } = this;
    const { changes, stackChange, operands } = node;
    if (operands.length > 1) this.noteEscapes(operands);
    if (node.memoryAccess & Access.AnyWrite) this.store(node, CHANGED);
    else if (node.writesImplicitMemory) this.storeAnywhere();
    const { stackPointer } = state;
    const result = changes & GENERAL_REGISTERS ? this.tables.resultOf(node, state) : CHANGED;
    state.fill(changes, CHANGED);
    // `cdqe` extends a table's entry without naming its register.
    if (hasTargets(result) && operands.length === 0 && changes === 1 << RAX) state.registers[RAX] = result;
    else if (hasTargets(result) && operands[0]?.kind === OperandKind.Register) this.write(node, operands[0], result);
    if ((changes & (1 << RSP)) === 0) return;
    this.setRegister(node, RSP, stackChange === 0 ? CHANGED : plus(stackPointer, stackChange));
    if (stackChange < 0) state.forget(state.stackPointer, -stackChange);
  }

  /** An instruction such as `pinsrq` or `movhps` may be saving a register in a way that is not tracked. */
  private noteEscapes(operands: readonly Operand<Symbolic>[]): void {
    const [{ kind, register: destination }] = operands;
    const isRegister = kind === OperandKind.Register;
    for (let i = 1; i < operands.length; i++) {
      const source = wideRegisterOf(operands[i]);
      if (source === UNTRACKED || (isRegister && source === numberOf(destination))) continue;
      if (isRegister && isGeneral((destination as Register).class) && (1 << source) & GENERAL_REGISTERS) continue;
      this.state.escape(this.state.registers[source]);
    }
  }
}

const isClobbered = ({ content }: { content: Content }): boolean => content === CLOBBERED;
