import type { Analysis } from "../../analysis/analysis.js";
import { applyUnknownCallee } from "../../analysis/calls.js";
import { ENTRY_BASE, ENTRY_VALUES, UNKNOWN } from "../../analysis/content.js";
import { Returns } from "../../analysis/declarations.js";
import {
  commonFrame,
  type Frame,
  type FrameAddress,
  frameOf,
  haveSameFrame,
  type Location,
} from "../../analysis/frames.js";
import { type CodeNode, NodeKind } from "../../analysis/node.js";
import { membersOf, RETURN_ADDRESS, RSP, registerName } from "../../analysis/registers.js";
import { EventKind, type PathEvent, type Routine } from "../../analysis/routine.js";
import type { MachineState } from "../../analysis/state.js";
import { SymbolType } from "../../object/model.js";
import { registersSavedForCalls } from "./saved-for-calls.js";

/** Why some code gets no table, and the instruction that shows it. */
export interface Gap {
  readonly node: CodeNode;
  readonly reason: string;
}

/** The bytes below the stack pointer that System V keeps signal handlers out of. */
const RED_ZONE = 128;

const isOnStack = ({ kind }: Location): boolean => kind !== "register";

const NOT_CALLED = "it never returns, and may be entered without a return address";

/** Whether nothing shows that a call leads to it. A landing pad, a word of Forth and a program's entry are not called. */
function mayLackReturnAddress({ isCalled, isProgramStart, events }: Routine): boolean {
  const returns = ({ kind, node }: PathEvent): boolean =>
    kind === EventKind.Return || (kind === EventKind.TailCall && node.targetSymbol !== undefined);
  return !isCalled && !isProgramStart && !events.some(returns);
}

/** The reason why no frame of a function can be trusted, if its control flow gives one. */
function gapInFlow(routine: Routine): Gap | undefined {
  const { entry, events, isProgramStart, lostAt } = routine;
  const switched = isProgramStart ? undefined : events.find(({ kind }) => kind === EventKind.StackSwitch);
  if (switched !== undefined) return { node: switched.node, reason: "the system goes on with another stack here" };
  if (lostAt?.fallsThrough && lostAt.next.kind === NodeKind.Opaque && !lostAt.isCall)
    return { node: lostAt.next, reason: "jas cannot follow the code into data" };
  if (lostAt !== undefined) return { node: lostAt, reason: "jas cannot follow the code from here" };
  const isBareLabel = routine.isGuessed && routine.symbol?.type !== SymbolType.Function;
  return isBareLabel && mayLackReturnAddress(routine) ? { node: entry, reason: NOT_CALLED } : undefined;
}

/** The frame at each instruction of one function. */
export class RoutineFrames {
  /** An instruction that it reaches with no known frame maps to undefined. */
  readonly frames = new Map<CodeNode, Frame | undefined>();
  /** The first reason why the function cannot be described, if there is one. */
  gap: Gap | undefined;
  /** The return address, and the registers whose values the caller may need. */
  private readonly wanted: readonly number[];
  /** At each instruction, the registers of which only a copy on the stack is sure, if there is one. */
  private readonly unsure: ReadonlyMap<CodeNode, number>;
  /** The registers that every call gives back. */
  private readonly stable: number;
  private readonly isEntryInDoubt: boolean;
  private latest: { state: MachineState; unsure: number; frame: Frame } | undefined;

  /**
   * `lentRegisters` has, for each function, the volatile registers in which a caller keeps what its own unwinding needs,
   * as x86inc keeps the old stack pointer. This adds to it, so callers must be described before their callees.
   */
  constructor(
    private readonly routine: Routine,
    private readonly analysis: Analysis,
    private readonly lentRegisters: Map<Routine, number>,
  ) {
    const { states, events } = routine;
    const { calleeSaved } = analysis.declarations.platform;
    const lent = lentRegisters.get(routine) ?? 0;
    this.stable = calleeSaved | (1 << RSP);
    this.wanted = [RETURN_ADDRESS, ...membersOf(calleeSaved | lent)];
    for (const { kind, callee } of events) if (kind === EventKind.TailCall) this.lend(callee, lent);
    this.gap = gapInFlow(routine);
    this.isEntryInDoubt = mayLackReturnAddress(routine);
    this.unsure = registersSavedForCalls(routine, analysis.stepper);
    const before = (node: CodeNode, state: MachineState): void => this.visit(node, state);
    for (const [leader, state] of states) analysis.stepper.run(leader, state.clone(), { before });
  }

  private visit(node: CodeNode, state: MachineState): void {
    const { base, offset } = state.stackPointer;
    // An entry that pops what it has not pushed takes that for an argument, unless it goes on to return.
    if (base === ENTRY_BASE && offset > 0 && this.isEntryInDoubt) this.gap ??= { node, reason: NOT_CALLED };
    const before = this.read(node, state);
    // An unwinder that comes from within the callee uses the call's own row, with the registers that are left by then.
    const during = node.isCall && before !== undefined ? this.read(node, this.duringCall(node, state)) : before;
    // A program's first function has no caller, so whatever it does with its stack is of no account.
    const frame = this.routine.isProgramStart ? before : before && during && commonFrame(before, during);
    this.frames.set(node, frame && node.isCall ? this.forCallee(node, frame) : frame);
    if (frame === undefined) this.gap ??= { node, reason: "this call changes the only way back to the caller's frame" };
  }

  /** Keeps only the ways that need no volatile register, where there are any. The callee must look after the others. */
  private forCallee({ target }: CodeNode, { addresses, saved }: Frame): Frame {
    const callee = target && this.analysis.routines.get(target);
    const narrowed = <T extends FrameAddress | Location>(places: readonly T[]): readonly T[] => {
      const needs = (place: T): number => ("register" in place ? (1 << place.register) & ~this.stable : 0);
      const stable = places.filter((place) => needs(place) === 0);
      if (stable.length > 0) return stable;
      for (const place of places) this.lend(callee, needs(place));
      return places;
    };
    return {
      addresses: narrowed(addresses),
      saved: new Map(Array.from(saved, ([register, locations]) => [register, narrowed(locations)])),
    };
  }

  private lend(callee: Routine | undefined, registers: number): void {
    if (callee !== undefined) this.lentRegisters.set(callee, (this.lentRegisters.get(callee) ?? 0) | registers);
  }

  private duringCall(node: CodeNode, before: MachineState): MachineState {
    const { stepper, routines, declarations } = this.analysis;
    const state = before.clone();
    const callee = node.target && routines.get(node.target);
    if (node.target !== undefined && callee === undefined) return state;
    if (stepper.applyCall(node, state, callee) === Returns.Never) applyUnknownCallee(state, declarations.platform);
    state.registers[RSP] = before.stackPointer;
    return state;
  }

  private read(node: CodeNode, state: MachineState): Frame | undefined {
    const { latest, wanted, routine } = this;
    const unsure = this.unsure.get(node) ?? 0;
    if (latest?.unsure === unsure && haveSameFrame(latest.state, state, wanted)) return latest.frame;
    const redZone = this.analysis.declarations.platform.name === "sysv64" ? RED_ZONE : 0;
    const { addresses, saved: all } = frameOf(state, wanted, redZone);
    const saved = new Map(all);
    let reason = addresses.length === 0 ? "nothing here tells how far `rsp` is from the caller's frame" : undefined;
    for (const [register, locations] of all) {
      if (locations.length === 0 && this.isNeeded(register, state)) {
        const name = register === RETURN_ADDRESS ? "the return address" : `the caller's \`${registerName(register)}\``;
        reason ??=
          state.registers[register] === UNKNOWN
            ? `jas cannot tell whether ${name} has been restored`
            : `${name} is in no place that an unwinder can find`;
      } else if (register !== RETURN_ADDRESS && unsure & (1 << register) && locations.some(isOnStack)) {
        saved.set(register, locations.filter(isOnStack));
      }
    }
    if (reason !== undefined && !routine.isProgramStart) {
      this.gap ??= { node, reason };
      return undefined;
    }
    this.latest = { state: state.clone(), unsure, frame: { addresses, saved } };
    return this.latest.frame;
  }

  /** Whether a register that is nowhere to be found may yet be given back, so that it cannot be called lost. */
  private isNeeded(register: number, state: MachineState): boolean {
    const { exit, convention, entry } = this.routine;
    if (register === RETURN_ADDRESS || exit?.registers[register] === ENTRY_VALUES[register]) return true;
    // The callers of a helper go by what the analysis saw it give back, unless they reach it through a pointer.
    const { addressTaken } = this.analysis.program;
    if (convention === undefined && !entry.labels.some((label) => addressTaken.has(label))) return false;
    if (exit !== undefined) return exit.mayBeIntact(register);
    return state.mayBeIntact(register) || state.slots.some(({ content }) => content === UNKNOWN);
  }
}
