import { countLeading } from "../source/locate.js";
import { Direction, Flow } from "../x86/effects/effects.js";
import { WORD } from "./calling-conventions.js";
import { BaseKind, baseAt, CLOBBERED, ENTRY_BASE, isSame, Kind, plus, stackAddress } from "./content.js";
import { Returns } from "./declarations.js";
import { type CodeNode, constantOf } from "./node.js";
import { RAX, RSP } from "./registers.js";
import { EventKind, type PathEvent, type Routine } from "./routine.js";
import { MachineState } from "./state.js";
import type { PathListener, Stepper } from "./stepper.js";

/** Each uneven join that is found makes the walk start again. */
const MOST_UNEVEN_JOINS = 16;

interface DoubtfulEdge {
  readonly from: CodeNode;
  readonly to: CodeNode;
  readonly state: MachineState;
}

/**
 * Runs a function's code until the state at each leader is the join of all that reaches it.
 *
 * The way on from a call that may never return is taken last. If the code there has been reached by then with another
 * stack pointer, the call does not return: compilers put any block after such a call.
 */
class Walk implements PathListener {
  readonly states = new Map<CodeNode, MachineState>();
  /** The events between each leader and the next, as of its latest run. */
  readonly events = new Map<CodeNode, PathEvent[]>();
  /** The leader at which paths with different stack pointers were found to join, which ends this walk. */
  unevenJoin: CodeNode | undefined = undefined;
  /** The leaders to be run again, the lowest last. */
  private readonly waiting: CodeNode[] = [];
  private doubtful: DoubtfulEdge[] = [];
  private latestEvents: PathEvent[] = [];

  constructor(
    private readonly routine: Routine,
    private readonly stepper: Stepper,
  ) {}

  /** Says whether it came to an end within the steps that it may take. */
  run(stepLimit: number): boolean {
    const { routine, stepper, waiting } = this;
    this.arrive(undefined, routine.entry, MachineState.atEntry(!routine.isProgramStart), false);
    while (this.unevenJoin === undefined && stepper.steps < stepLimit) {
      const leader = waiting.pop();
      if (leader !== undefined) {
        this.latestEvents = [];
        this.events.set(leader, this.latestEvents);
        stepper.run(leader, (this.states.get(leader) as MachineState).clone(), this);
      } else if (this.doubtful.length > 0) this.takeDoubtfulEdge();
      else return true;
    }
    return false;
  }

  before(node: CodeNode, state: MachineState): void {
    node.isReached = true;
    if (node.flow === Flow.SystemCall && state.registers[RAX].kind === Kind.Entry) this.routine.mayNotReturn = true;
    if (node.direction > Direction.Read && node.direction !== Direction.Set) this.routine.clearsDirection = true;
  }

  edge(from: CodeNode, to: CodeNode, state: MachineState, isDoubtful: boolean): void {
    this.stepper.steps += isDoubtful ? 1 + (this.doubtful.length >> 4) : 1;
    if (to === from.target && to.index < from.index && state.registers.includes(CLOBBERED))
      this.event(EventKind.StaleLoop, from, state);
    if (!isDoubtful) this.arrive(from, to, state, false);
    else
      this.doubtful = [
        ...this.doubtful.filter((edge) => edge.from !== from || edge.to !== to),
        { from, to, state: state.clone() },
      ];
  }

  event(kind: EventKind, node: CodeNode, state: MachineState, callee?: Routine): void {
    this.latestEvents.push({ kind, node, state: state.clone(), callee });
  }

  private arrive(from: CodeNode | undefined, to: CodeNode, lent: MachineState, isDoubtful: boolean): void {
    let state = lent;
    const arrivals = this.routine.unevenJoins.get(to);
    if (arrivals !== undefined) {
      const { stackPointer } = state;
      if (!arrivals.some((each) => each.from === from)) arrivals.push({ from, stackPointer, isDoubtful });
      const base = baseAt(to, BaseKind.Join);
      state = state.clone();
      state.registers[RSP] = stackAddress(base, 0);
      state.dropSlots((slot) => slot.base === base);
    }
    const known = this.states.get(to);
    if (known === undefined) this.states.set(to, state.clone());
    else if (!isSame(known.stackPointer, state.stackPointer)) {
      if (!isDoubtful) this.unevenJoin ??= to;
      return;
    } else if (!known.absorb(state)) return;
    const { waiting } = this;
    const place = countLeading(waiting.length, (index) => waiting[index].index > to.index);
    if (waiting[place] !== to) waiting.splice(place, 0, to);
  }

  private takeDoubtfulEdge(): void {
    const { doubtful, states } = this;
    const edge =
      doubtful.find(({ to }) => states.has(to)) ??
      doubtful.find((each) => !this.mayBeReachedOtherwise(each)) ??
      doubtful[0];
    this.doubtful = doubtful.filter((each) => each !== edge);
    this.arrive(edge.from, edge.to, edge.state, true);
  }

  /** Whether the code after the other doubtful edges leads to this one's end. */
  private mayBeReachedOtherwise(edge: DoubtfulEdge): boolean {
    if (!edge.to.isJumpTarget) return false;
    const seen = new Set(this.doubtful.filter((each) => each !== edge).map(({ to }) => to));
    for (const node of seen) {
      this.stepper.steps++;
      if (this.states.has(node)) continue;
      if (node.fallsThrough && !node.next.isEntry) seen.add(node.next);
      if (node.target !== undefined && !node.isCall && !node.target.isEntry) seen.add(node.target);
      if (seen.has(edge.to)) return true;
    }
    return false;
  }
}

/** The state in which the caller goes on after this event, if the event leaves the function in an orderly way. */
function exitState(
  { kind, node, state, callee }: PathEvent,
  routine: Routine,
  stepper: Stepper,
): MachineState | undefined {
  const after = state.clone();
  if (kind === EventKind.TailCall) {
    const returns = stepper.applyCall(node, after, callee);
    if (returns === Returns.Never) return undefined;
    routine.mayNotReturn ||= returns === Returns.Perhaps;
  }
  const popped = node.flow === Flow.Return && node.operands.length > 0 ? constantOf(node.operands[0]) : 0;
  after.registers[RSP] = plus(after.stackPointer, WORD + popped);
  return after;
}

function summarise(routine: Routine, stepper: Stepper): void {
  let exit: MachineState | undefined;
  for (const event of routine.events) {
    const { kind, node, state } = event;
    const isExit = kind === EventKind.Return || kind === EventKind.TailCall;
    const isInOrder =
      kind === EventKind.Return ? state.stackPointer.base === ENTRY_BASE : state.isBalanced || routine.isProgramStart;
    if (kind === EventKind.Lost || kind === EventKind.StrayReturn || (isExit && !isInOrder)) routine.lostAt ??= node;
    const after = isExit && isInOrder ? exitState(event, routine, stepper) : undefined;
    if (after === undefined) continue;
    if (exit === undefined) exit = after;
    else if (isSame(exit.stackPointer, after.stackPointer)) exit.absorb(after);
    else routine.lostAt ??= node;
  }
  routine.exit = exit;
}

/** Fills in a function's states, events and exit. It gives up once the stepper has taken `stepLimit` steps in all. */
export function follow(routine: Routine, stepper: Stepper, stepLimit: number): void {
  for (;;) {
    const walk = new Walk(routine, stepper);
    if (walk.run(stepLimit)) {
      routine.states = walk.states;
      for (const events of walk.events.values()) for (const event of events) routine.events.push(event);
      routine.events.sort((a, b) => a.node.index - b.node.index);
      summarise(routine, stepper);
      return;
    }
    if (walk.unevenJoin === undefined || routine.unevenJoins.size === MOST_UNEVEN_JOINS) {
      routine.lostAt = walk.unevenJoin ?? routine.entry;
      return;
    }
    for (const join of [...routine.unevenJoins.keys(), walk.unevenJoin]) routine.unevenJoins.set(join, []);
  }
}
