import { SymbolState } from "../unit/symbol.js";
import { Access, Flow } from "../x86/effects/effects.js";
import { WORD } from "./calling-conventions.js";
import { applyCallee, applyConvention, applyUnknownCallee } from "./calls.js";
import { CHANGED, CLOBBERED, Content, ENTRY_BASE, ENTRY_VALUES, Kind } from "./content.js";
import { type Declarations, Returns } from "./declarations.js";
import { JumpTables } from "./jump-tables.js";
import { type CodeNode, NodeKind } from "./node.js";
import type { Program } from "./program.js";
import { lowestMember, RAX, RETURN_ADDRESS, RSP, wideRegisterOf } from "./registers.js";
import { EventKind, type Routine } from "./routine.js";
import type { MachineState } from "./state.js";
import { SystemCall, systemCallAt } from "./system-calls.js";
import { stackAddressOf, Transfer } from "./transfer.js";

/** Is told what happens from one leader up to the next ones. The states are only lent. */
export interface PathListener {
  before?(node: CodeNode, state: MachineState): void;
  /** `isDoubtful` marks an edge that control may never take, such as the way on from a call that may not return. */
  edge?(from: CodeNode, to: CodeNode, state: MachineState, isDoubtful: boolean): void;
  event?(kind: EventKind, node: CodeNode, state: MachineState, callee?: Routine): void;
}

const NEAR_RETURN = /^retn?q?$/;

/** Whether `iretq`, `sysret` or the like ends a handler. An ordinary function that uses one first pushes its operands. */
const endsHandler = ({ mnemonic }: CodeNode, { stackPointer: { base, offset } }: MachineState): boolean =>
  !mnemonic.startsWith("ret") && (base !== ENTRY_BASE || offset >= 0);

function readsClobbered(node: CodeNode, state: MachineState): boolean {
  for (let rest = node.reads; rest !== 0; rest &= rest - 1) {
    if (state.registers[lowestMember(rest)] === CLOBBERED) return true;
  }
  const address = node.memoryAccess & Access.Read ? stackAddressOf(node, state) : undefined;
  return address !== undefined && state.slotAt(address, node.memoryWidth)?.content === CLOBBERED;
}

/** A loop that touches each page of a large frame ends with `cmp rsp, r11` and `jne`, after which the two are equal. */
function leaveProbingLoop({ mnemonic, operands }: CodeNode, jump: CodeNode, state: MachineState): void {
  if (mnemonic !== "cmp" || wideRegisterOf(operands[0]) !== RSP || !/^jn[ez]$/.test(jump.mnemonic)) return;
  const limit = state.registers[wideRegisterOf(operands[1])];
  if (limit?.kind === Kind.Stack) state.registers[RSP] = limit;
}

/** Runs straight-line code on a state, and works out where each jump, call and return goes. */
export class Stepper {
  /** How many nodes it has run, for the analysis to bound its time by. */
  steps = 0;
  private readonly tables: JumpTables;
  private readonly transfer: Transfer;

  /** `routineAt` gives the function that starts at an entry, and analyses it first if it can. */
  constructor(
    program: Program,
    private readonly declarations: Declarations,
    private readonly routineAt: (entry: CodeNode) => Routine,
  ) {
    this.tables = new JumpTables(program);
    this.transfer = new Transfer(this.tables);
  }

  /** Runs from a leader until control leaves or reaches another. It changes `state`. */
  run(leader: CodeNode, state: MachineState, listener: PathListener): void {
    let last = leader;
    let goesOn = Returns.Surely;
    if (leader.kind > NodeKind.Filler) listener.event?.(EventKind.Lost, leader, state);
    for (let node = leader; node.kind <= NodeKind.Filler; node = node.next) {
      this.steps++;
      listener.before?.(node, state);
      if (node.kind === NodeKind.Instruction) {
        goesOn = this.step(node, state, listener);
        if (node.flow === Flow.ConditionalJump && last.next === node) leaveProbingLoop(last, node, state);
        last = node;
      }
      const { next } = node;
      // A compiler ends a function where it knows that control cannot come, as after `__builtin_unreachable()`.
      if (goesOn === Returns.Never || next.followsFunctionEnd) return;
      if (next.kind > NodeKind.Filler) {
        const isMeantAsCode = next.kind === NodeKind.Opaque && (!next.isVariable || next.isEntry);
        if (isMeantAsCode) listener.event?.(EventKind.Lost, last, state);
        else if (goesOn === Returns.Surely) listener.event?.(EventKind.RunsOff, last, state);
      } else if (next.isLeader) {
        if (goesOn === Returns.Surely || !next.isEntry) listener.edge?.(node, next, state, goesOn === Returns.Perhaps);
        return;
      }
    }
  }

  /** Says whether control goes on to the next node. */
  private step(node: CodeNode, state: MachineState, listener: PathListener): Returns {
    if (readsClobbered(node, state)) listener.event?.(EventKind.StaleRead, node, state);
    switch (node.flow) {
      case Flow.Next:
        this.transfer.apply(node, state);
        return Returns.Surely;
      case Flow.ConditionalJump:
        state.fill(node.changes, CHANGED);
        this.jump(node, state, listener);
        return Returns.Surely;
      case Flow.Jump:
      case Flow.IndirectJump:
        this.jump(node, state, listener);
        return Returns.Never;
      case Flow.Call:
      case Flow.IndirectCall:
        return this.call(node, state, listener);
      case Flow.Return:
        if (NEAR_RETURN.test(node.mnemonic)) this.return(node, state, listener);
        else if (endsHandler(node, state)) listener.event?.(EventKind.StackSwitch, node, state);
        return Returns.Never;
      case Flow.SystemCall:
        return this.systemCall(node, state, listener);
      default:
        return node.flow === Flow.Stop ? Returns.Perhaps : Returns.Never;
    }
  }

  private jump(node: CodeNode, state: MachineState, listener: PathListener): void {
    const { target, targetSymbol } = node;
    if (target !== undefined) {
      const isFunctionEnd =
        target.followsFunctionEnd && targetSymbol?.inSymbolTable === false && target.section === node.section;
      if (isFunctionEnd) return;
      if (target.kind === NodeKind.End) listener.event?.(EventKind.RunsOff, node, state);
      else this.goTo(node, target, state, listener);
    } else if (targetSymbol?.state === SymbolState.Extern) {
      if (this.declarations.returnOfExtern(targetSymbol) !== Returns.Never)
        listener.event?.(EventKind.TailCall, node, state);
    } else if (node.flow === Flow.IndirectJump) {
      this.transfer.state = state;
      this.jumpThrough(node, this.transfer.read(node, node.operands[0]), state, listener);
    } else listener.event?.(EventKind.Lost, node, state);
  }

  private jumpThrough(node: CodeNode, address: Content, state: MachineState, listener: PathListener): void {
    if (address.kind === Kind.Code) {
      // A compiler fills the entries that cannot be chosen with the function's end.
      const isPossible = (target: CodeNode): boolean =>
        !target.followsFunctionEnd || target.labels.every((label) => label.inSymbolTable);
      for (const target of address.targets) {
        if (!isPossible(target)) continue;
        // A table may list a case that the code has already dealt with by a direct jump, and with another frame.
        if (target.isJumpTarget && !target.isEntry && address.targets.length > 1)
          listener.edge?.(node, target, state, true);
        else this.goTo(node, target, state, listener);
      }
    } else if (address === ENTRY_VALUES[RETURN_ADDRESS]) {
      const returning = state.clone();
      this.transfer.state = returning;
      this.transfer.push(address);
      listener.event?.(EventKind.Return, node, returning);
    } else listener.event?.(state.isBalanced ? EventKind.TailCall : EventKind.Lost, node, state);
  }

  /** A jump to a function is followed like any other if it brings a frame, or an address to go on at. */
  private goTo(node: CodeNode, target: CodeNode, state: MachineState, listener: PathListener): void {
    const isPlain = target.isEntry && state.isBalanced && !state.registers.some(({ kind }) => kind === Kind.Code);
    const callee = isPlain ? this.routineAt(target) : undefined;
    if (callee?.progress === "done" && callee.convention !== undefined)
      listener.event?.(EventKind.TailCall, node, state, callee);
    else listener.edge?.(node, target, state, false);
  }

  private return(node: CodeNode, state: MachineState, listener: PathListener): void {
    const address = state.load(state.stackPointer, WORD);
    if (address === ENTRY_VALUES[RETURN_ADDRESS]) listener.event?.(EventKind.Return, node, state);
    else if (address.kind === Kind.Code) {
      this.transfer.state = state;
      this.jumpThrough(node, this.transfer.pop(), state, listener);
    } else listener.event?.(EventKind.StrayReturn, node, state);
  }

  private call(node: CodeNode, state: MachineState, listener: PathListener): Returns {
    const { target } = node;
    if (target !== undefined && !target.isEntry) {
      // `call .next` before `.next: pop rax` is a way to learn an address.
      this.transfer.state = state;
      this.transfer.push(new Content(Kind.Code, 0, 0, [target]));
      return Returns.Surely;
    }
    const callee = target && this.routineAt(target);
    listener.event?.(EventKind.Call, node, state, callee);
    const returns = this.applyCall(node, state, callee);
    if (returns === Returns.Never && callee?.lostAt !== undefined) listener.event?.(EventKind.Lost, node, state);
    return returns;
  }

  /** Changes the state as the function that a call or a tail call goes to would. */
  applyCall({ targetSymbol }: CodeNode, state: MachineState, callee: Routine | undefined): Returns {
    const { declarations } = this;
    if (targetSymbol !== undefined && declarations.declaresNoReturn(targetSymbol)) return Returns.Never;
    if (callee?.progress === "done") {
      if (callee.exit !== undefined) {
        applyCallee(state, callee);
        return callee.mayNotReturn ? Returns.Perhaps : Returns.Surely;
      }
      // A helper that returns with the stack moved leaves its caller in a state that is not known.
      const movesStack = ({ kind, state: { stackPointer } }: { kind: EventKind; state: MachineState }): boolean =>
        kind === EventKind.StrayReturn && stackPointer.base === ENTRY_BASE;
      if (callee.lostAt === undefined || (callee.convention === undefined && callee.events.some(movesStack)))
        return Returns.Never;
    }
    const isExtern = targetSymbol?.state === SymbolState.Extern;
    const convention = declarations.conventionOfExtern(targetSymbol);
    if (convention === undefined) applyUnknownCallee(state, declarations.platform);
    else applyConvention(state, convention);
    return isExtern ? declarations.returnOfExtern(targetSymbol) : Returns.Perhaps;
  }

  private systemCall(node: CodeNode, state: MachineState, listener: PathListener): Returns {
    const call = systemCallAt(node, state, this.declarations);
    if (call === SystemCall.Protect) listener.event?.(EventKind.ProtectionChange, node, state);
    if (call === SystemCall.Clone || call === SystemCall.SignalReturn)
      listener.event?.(EventKind.StackSwitch, node, state);
    state.fill(node.changes, CLOBBERED);
    state.registers[RAX] = CHANGED;
    if (call === SystemCall.Clone) {
      this.transfer.state = state;
      this.transfer.setRegister(node, RSP, CHANGED);
    }
    if (call === SystemCall.Exit || call === SystemCall.SignalReturn) return Returns.Never;
    return call === SystemCall.Unknown || call === SystemCall.Replace ? Returns.Perhaps : Returns.Surely;
  }
}
