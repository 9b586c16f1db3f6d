import type { Sym } from "../unit/symbol.js";
import type { CallingConvention } from "./calling-conventions.js";
import type { Content } from "./content.js";
import type { CodeNode } from "./node.js";
import type { MachineState } from "./state.js";

export const enum EventKind {
  /** A return to the caller. The state is the one before the return address is popped. */
  Return,
  /** A `ret` that finds something other than the return address on the stack. */
  StrayReturn,
  /** A jump to another function, which returns in this one's place. */
  TailCall,
  Call,
  /** The instruction reads a register or a slot of the red zone that a call has overwritten. */
  StaleRead,
  /** The instruction jumps back, as a loop does, while some register holds what a call has left there. */
  StaleLoop,
  /** Control goes on from the instruction into data, or past the end of its section. */
  RunsOff,
  /** The system goes on with another stack: at the end of an interrupt's or a signal's handler, or in a new thread. */
  StackSwitch,
  /** A system call changes which memory may be written. */
  ProtectionChange,
  /** The analysis cannot tell where control goes from here. */
  Lost,
}

/** Something that happens on a path through a function, with the state just before the node runs. */
export interface PathEvent {
  readonly kind: EventKind;
  readonly node: CodeNode;
  readonly state: MachineState;
  /** For a call or a tail call, the function, if it is in this source. */
  readonly callee: Routine | undefined;
}

/** One way into a join of paths whose stack pointers differ. */
export interface Arrival {
  /** It is undefined for the function's entry. */
  readonly from: CodeNode | undefined;
  readonly stackPointer: Content;
  /** Whether it comes straight from a call that may never return. */
  readonly isDoubtful: boolean;
}

/** A function: an entry, and all that control can reach from there before it returns, wherever that code stands. */
export class Routine {
  /** The state at each leader that it reaches. */
  states = new Map<CodeNode, MachineState>();
  /** The joins of paths whose stack pointers differ. */
  readonly unevenJoins = new Map<CodeNode, Arrival[]>();
  readonly events: PathEvent[] = [];
  /** The join of the states in which its callers go on. It is undefined if no path is seen to return. */
  exit: MachineState | undefined = undefined;
  /** Whether some path jumps to a function that may not return, or makes a system call that the caller chooses. */
  mayNotReturn = false;
  clearsDirection = false;
  /** The first node at which the analysis lost track, or undefined if it followed every path to its end. */
  lostAt: CodeNode | undefined = undefined;
  /** Whether it only looks like a function: nothing calls or exports it, or its label stands within another. */
  isGuessed = false;
  /** Whether a call in this source goes to it. */
  isCalled = false;
  progress: "waiting" | "running" | "done" = "waiting";

  constructor(
    readonly entry: CodeNode,
    /** The label that best names it, if it has one. */
    readonly symbol: Sym | undefined,
    /** What it promises its callers. A helper promises nothing. */
    public convention: CallingConvention | undefined,
    /** Whether it is `_start`, which has no caller. */
    readonly isProgramStart: boolean,
  ) {}
}
