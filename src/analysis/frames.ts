import type { Analysis } from "./analysis.js";
import { WORD } from "./calling-conventions.js";
import { BaseKind, baseAt, type Content, ENTRY_BASE, ENTRY_VALUES, Kind, stackAddress } from "./content.js";
import type { CodeNode } from "./node.js";
import { GENERAL_REGISTERS, membersOf, RBP, RETURN_ADDRESS, RSP } from "./registers.js";
import type { MachineState, Slot } from "./state.js";

/** The value of a register plus an offset. Registers are numbered as in registers.ts. */
export interface RegisterOffset {
  readonly register: number;
  readonly offset: number;
}

/** How to compute the canonical frame address (CFA), which is the stack pointer just before the call. */
export type FrameAddress =
  | ({ readonly kind: "register" } & RegisterOffset)
  /** The word at `address`, plus `offset`. */
  | { readonly kind: "loaded"; readonly address: RegisterOffset; readonly offset: number };

/** Where the caller's value of a register is. */
export type Location =
  /** In a register, which is its own if it has not been changed. */
  | { readonly kind: "register"; readonly register: number }
  /** In memory at this offset from the CFA. */
  | { readonly kind: "frame"; readonly offset: number }
  /** In memory at a place that has no fixed distance from the CFA, as in a realigned stack. */
  | { readonly kind: "memory"; readonly address: RegisterOffset }
  /** It was overwritten, as a helper may do if its callers have saved it, or the analysis has lost track of it. */
  | { readonly kind: "nowhere" };

/** What an unwinder must know just before an instruction runs. */
export interface Frame {
  readonly address: FrameAddress;
  /** It is `nowhere` in `_start`. */
  readonly returnAddress: Location;
  /** The callee-saved registers that have been saved or changed. The others still hold their callers' values. */
  readonly saved: ReadonlyMap<number, Location>;
}

const NOWHERE: Location = { kind: "nowhere" };

class FrameReader {
  /** The general registers, with those first that are least likely to change. */
  private readonly pointers: readonly number[];
  private readonly calleeSaved: readonly number[];

  constructor(calleeSaved: number) {
    this.calleeSaved = membersOf(calleeSaved);
    this.pointers = [
      ...new Set([RSP, RBP, ...membersOf(calleeSaved & GENERAL_REGISTERS), ...membersOf(GENERAL_REGISTERS)]),
    ];
  }

  frameOf(state: MachineState): Frame | undefined {
    const address = this.frameAddress(state);
    if (address === undefined) return undefined;
    const saved = new Map<number, Location>();
    for (const register of this.calleeSaved) {
      const location = this.locate(register, state);
      if (location.kind !== "register" || location.register !== register) saved.set(register, location);
    }
    return { address, returnAddress: this.locate(RETURN_ADDRESS, state), saved };
  }

  private addressOf(
    { base, offset }: Pick<Slot, "base" | "offset">,
    { registers }: MachineState,
  ): RegisterOffset | undefined {
    const register = this.pointers.find((each) => registers[each].kind === Kind.Stack && registers[each].base === base);
    return register === undefined ? undefined : { register, offset: offset - registers[register].offset };
  }

  private frameAddress(state: MachineState): FrameAddress | undefined {
    const direct = this.addressOf({ base: ENTRY_BASE, offset: WORD }, state);
    // A register that a call may change is of no use to an unwinder that comes from within the call.
    const isStable = direct !== undefined && (direct.register === RSP || this.calleeSaved.includes(direct.register));
    const isEntryAddress = ({ kind, base }: Content): boolean => kind === Kind.Stack && base === ENTRY_BASE;
    for (const slot of isStable ? [] : state.slots) {
      const address =
        isEntryAddress(slot.content) && !state.isBelowStackPointer(slot) ? this.addressOf(slot, state) : undefined;
      if (address !== undefined && slot.base !== ENTRY_BASE)
        return { kind: "loaded", address, offset: WORD - slot.content.offset };
    }
    return direct && { kind: "register", ...direct };
  }

  /** A copy in the stack is preferred, since a helper that is called may change the register itself. */
  private locate(register: number, state: MachineState): Location {
    const value = ENTRY_VALUES[register];
    const holder = state.registers[register] === value ? register : state.registers.indexOf(value);
    for (const slot of state.slots) {
      if (slot.content !== value || (holder >= 0 && state.isBelowStackPointer(slot))) continue;
      if (slot.base === ENTRY_BASE) return { kind: "frame", offset: slot.offset - WORD };
      const address = this.addressOf(slot, state);
      if (address !== undefined) return { kind: "memory", address };
    }
    return holder < 0 ? NOWHERE : { kind: "register", register: holder };
  }
}

/**
 * The frame before each node that some function reaches. Code that several functions share has a frame that is right
 * for all of them. A node is left out if no function reaches it, or if its CFA is not known.
 */
export function framesOf({ routines, stepper, declarations }: Analysis): Map<CodeNode, Frame> {
  const joined = new Map<CodeNode, MachineState>();
  for (const routine of routines.values()) {
    for (const [leader, state] of routine.states) {
      if (joined.has(leader)) joined.get(leader)?.absorb(state);
      else joined.set(leader, state.clone());
    }
  }
  const reader = new FrameReader(declarations.platform.calleeSaved);
  const frames = new Map<CodeNode, Frame>();
  const before = (node: CodeNode, state: MachineState): void => {
    const frame = reader.frameOf(state);
    if (frame !== undefined) frames.set(node, frame);
  };
  for (const [leader, state] of joined) {
    if (state.stackPointer.kind !== Kind.Stack) state.registers[RSP] = stackAddress(baseAt(leader, BaseKind.Join), 0);
    stepper.run(leader, state, { before });
  }
  return frames;
}
