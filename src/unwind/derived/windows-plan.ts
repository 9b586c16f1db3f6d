// Windows describes a function by the steps of its prologue, and finds an epilogue by reading the code. Code that does
// not keep to that shape is cut into several entries, each of which starts with the steps that have already been taken.
// Every entry is checked at every instruction, by the unwinding procedure that Microsoft documents.
import { WINDOWS, WORD } from "../../analysis/calling-conventions.js";
import { distanceFrom, type Frame, isInPlace } from "../../analysis/frames.js";
import { type CodeNode, hexDigitsOf, NodeKind } from "../../analysis/node.js";
import { RETURN_ADDRESS, RSP, XMM0 } from "../../analysis/registers.js";
import { Flow } from "../../x86/effects/effects.js";
import { type CodeRange, endOf, type Point } from "./ranges.js";
import type { Gap } from "./routine-frames.js";

/** A step of a prologue, which has been taken once `after` bytes of the entry have run. */
export interface Step {
  readonly kind: "push" | "allocate" | "set-frame" | "save";
  readonly after: number;
  readonly register: number;
  /**
   * How far below the frame address the step's subject is: the stack pointer after a push or an allocation, the frame
   * register, or the slot of a saved register.
   */
  readonly depth: number;
}

/** One `RUNTIME_FUNCTION`, with its steps in the order of the code. */
export interface Entry {
  readonly start: number;
  readonly end: number;
  readonly steps: readonly Step[];
}

/** The registers that Windows restores: rbx, rbp, rsi, rdi, r12 to r15, and xmm6 to xmm15. */
const isNonvolatile = (register: number): boolean =>
  register !== RETURN_ADDRESS && (WINDOWS.calleeSaved & (1 << register)) !== 0;

const MAX_PROLOGUE = 255;
const MAX_FRAME_OFFSET = 240;

/** The depth of the stack pointer after all of an entry's pushes and allocations. Saves count from there. */
export const fixedDepth = (steps: readonly Step[]): number =>
  steps.findLast(({ kind }) => kind === "push" || kind === "allocate")?.depth ?? WORD;

/** Whether undoing the steps that have been taken, `after` bytes into an entry, gives the caller's registers. */
function undoes(steps: readonly Step[], after: number, frame: Frame): boolean {
  const taken = steps.filter((step) => step.after <= after);
  const base = taken.find(({ kind }) => kind === "set-frame") ?? { register: RSP, depth: fixedDepth(taken) };
  if (distanceFrom(frame, base.register) !== base.depth) return false;
  for (const [register, locations] of frame.saved) {
    if (locations.length === 0 || !(isNonvolatile(register) || register === RETURN_ADDRESS)) continue;
    const save =
      register === RETURN_ADDRESS
        ? { depth: WORD }
        : taken.find((step) => step.register === register && (step.kind === "push" || step.kind === "save"));
    const isFound = save
      ? locations.some((location) => location.kind === "frame" && location.offset === -save.depth)
      : isInPlace(register, locations);
    if (!isFound) return false;
  }
  return true;
}

const isAsOnEntry = (frame: Frame): boolean => undoes([], 0, frame);

/** Whether the node's bytes match a pattern of hexadecimal digits. */
function hasBytes(node: CodeNode, pattern: RegExp): boolean {
  return node.kind === NodeKind.Instruction && pattern.test(hexDigitsOf(node));
}

const isPop = (node: CodeNode): boolean => node.mnemonic === "pop" && hasBytes(node, /^(4.)?5[89a-f]$/);

/** Whether Windows takes the node for the end of an epilogue, in an entry that reaches from `start` to `end`. */
function endsEpilogue(node: CodeNode, start: number, end: number): boolean {
  const { flow, target, section } = node;
  if (flow === Flow.Return) return hasBytes(node, /^(f3)?c3$/);
  if (flow === Flow.IndirectJump) return hasBytes(node, /^(ff25|4[89a-f]ff)/);
  return flow === Flow.Jump && (target?.section !== section || target.offset < start || target.offset >= end);
}

class Planner {
  /** The registers that are somewhere not in their place. Any other push only makes room. */
  private readonly displaced = new Set<number>();
  /** Whether each point is one of the pops before a return or a tail call, which Windows carries out by itself. */
  private readonly isInEpilogue: boolean[] = [];

  constructor(
    private readonly points: readonly Point[],
    trustsTailCalls: boolean,
  ) {
    const [start, end] = [points[0].node.offset, endOf(points[points.length - 1])];
    for (let i = points.length - 1; i >= 0; i--) {
      const point = points[i];
      const goesOn = this.isInEpilogue[i + 1] && isPop(point.node) && point.node.next === points[i + 1].node;
      const isEnd = (trustsTailCalls || point.node.flow === Flow.Return) && endsEpilogue(point.node, start, end);
      this.isInEpilogue[i] = goesOn || (isEnd && isAsOnEntry(point.frame));
      for (const [register, locations] of point.frame.saved) {
        if (isNonvolatile(register) && !isInPlace(register, locations)) this.displaced.add(register);
      }
    }
  }

  plan(): Entry[] | Gap {
    const { points } = this;
    const pieces: { first: number; steps: Step[] }[] = [];
    for (let first = 0; first < points.length; ) {
      const candidates = [this.withPrologue(first), ...this.withFrameRegister(points[first].frame)];
      const reaches = candidates.map((steps) => this.reach(steps, first));
      const next = Math.max(...reaches);
      if (next === first) return { node: points[first].node, reason: reasonAt(points[first].frame) };
      const steps = candidates[reaches.indexOf(next)];
      // An entry without a prologue takes over what it can from the one before, so that fewer jumps cross between them.
      const earliest = steps.some(({ kind }) => kind === "set-frame") ? (pieces.at(-1)?.first ?? first) + 1 : first;
      while (first > earliest && undoes(steps, 0, points[first - 1].frame)) first--;
      pieces.push({ first, steps });
      first = next;
    }
    const entries: Entry[] = [];
    for (const [i, { first, steps }] of pieces.entries()) {
      const own = points.slice(first, pieces[i + 1]?.first);
      const [start, end] = [own[0].node.offset, endOf(own[own.length - 1])];
      const point = own.find((each) => endsEpilogue(each.node, start, end) && !isAsOnEntry(each.frame));
      if (point !== undefined)
        return {
          node: point.node,
          reason: "Windows would take this jump for a tail call, though the frame is still on the stack",
        };
      entries.push({ start, end, steps: steps.filter(({ after }) => after < end - start) });
    }
    return entries;
  }

  /** The index of the first point, from `first` on, at which an entry that starts there would be wrong. */
  private reach(steps: readonly Step[], first: number): number {
    const { points, isInEpilogue } = this;
    const prologueSize = steps.at(-1)?.after ?? 0;
    let i = first;
    for (; i < points.length; i++) {
      const {
        node: { offset },
        frame,
      } = points[i];
      const after = offset - points[first].node.offset;
      const isAsBefore = i > first && after > prologueSize && frame === points[i - 1].frame && !isInEpilogue[i - 1];
      if (!isAsBefore && !isInEpilogue[i] && !undoes(steps, after, frame)) break;
    }
    return i;
  }

  /** The steps of an entry that counts from the stack pointer, with the longest prologue that holds. */
  private withPrologue(first: number): Step[] {
    const { points } = this;
    const depthAt = (i: number): number => distanceFrom(points[i].frame, RSP) ?? Number.NaN;
    let last = first;
    while (
      last + 1 < points.length &&
      points[last].node.flow === Flow.Next &&
      points[last].node.next === points[last + 1].node &&
      points[last + 1].node.offset - points[first].node.offset <= MAX_PROLOGUE &&
      depthAt(last + 1) >= depthAt(last)
    ) {
      last++;
    }
    for (; ; last--) {
      const steps = this.prologue(first, last);
      if (last === first || this.reach(steps, first) > last) return steps;
    }
  }

  private prologue(first: number, last: number): Step[] {
    const { points } = this;
    const steps: Step[] = [];
    const finalSlots = this.slotsIn(points[last].frame);
    let lastMove = first;
    for (let i = first; i <= last; i++) {
      const {
        node: { offset },
        frame,
      } = points[i];
      const depth = distanceFrom(frame, RSP) ?? 0;
      if (depth <= fixedDepth(steps) || depth % WORD !== 0) continue;
      addGrowth(steps, depth, offset - points[first].node.offset, finalSlots);
      lastMove = i;
    }
    // A save counts from the stack pointer's final place, so it is recorded no earlier than the last move.
    for (let i = lastMove; i <= last; i++) {
      const slots = [...this.slotsIn(points[i].frame)].filter(
        ([register, depth]) => finalSlots.get(register) === depth,
      );
      addSaves(steps, points[i].node.offset - points[first].node.offset, new Map(slots));
    }
    return steps;
  }

  /** For each preserved register that points into the frame, the steps of an entry that counts from it. */
  private withFrameRegister(frame: Frame): Step[][] {
    const slots = this.slotsIn(frame);
    const deepest = Math.max(WORD, ...slots.values());
    return frame.addresses.flatMap(({ register, storedAt, offset: depth }) => {
      // The register must point a multiple of 16 bytes above the base, and no save may be below the base.
      const frameOffset = Math.max(0, Math.ceil((deepest - depth) / 16) * 16);
      if (storedAt !== undefined || !isNonvolatile(register)) return [];
      if (depth % WORD !== 0 || frameOffset > MAX_FRAME_OFFSET) return [];
      const steps: Step[] = [];
      addGrowth(steps, depth + frameOffset, 0, slots);
      steps.push({ kind: "set-frame", after: 0, register, depth });
      addSaves(steps, 0, slots);
      return [steps];
    });
  }

  /** The depth of the slot of each displaced register that has one. */
  private slotsIn({ saved }: Frame): Map<number, number> {
    const slots = new Map<number, number>();
    for (const register of this.displaced) {
      const slot = saved.get(register)?.find((location) => location.kind === "frame");
      if (slot !== undefined) slots.set(register, -slot.offset);
    }
    return slots;
  }
}

/** Adds the steps that take the stack pointer down to `depth`. Windows wants every push before any allocation. */
function addGrowth(steps: Step[], depth: number, after: number, slots: ReadonlyMap<number, number>): void {
  while (fixedDepth(steps) < depth) {
    const next = fixedDepth(steps) + WORD;
    const pushed = [...slots].find(([register, slot]) => slot === next && register < XMM0)?.[0];
    const isPush = pushed !== undefined && steps.every(({ kind }) => kind === "push");
    steps.push(
      isPush
        ? { kind: "push", after, register: pushed, depth: next }
        : { kind: "allocate", after, register: RSP, depth },
    );
  }
}

function addSaves(steps: Step[], after: number, slots: ReadonlyMap<number, number>): void {
  for (const [register, depth] of slots) {
    const isRecorded = steps.some((step) => step.register === register && step.kind !== "set-frame");
    if (!isRecorded && depth <= fixedDepth(steps)) steps.push({ kind: "save", after, register, depth });
  }
}

function reasonAt(frame: Frame): string {
  const hasBase = frame.addresses.some(
    ({ register, storedAt }) => storedAt === undefined && (register === RSP || isNonvolatile(register)),
  );
  return hasBase
    ? "Windows cannot say where a saved register is here"
    : "Windows needs a preserved register to point to the frame once `rsp` does not";
}

export function planEntries({ points }: CodeRange): Entry[] | Gap {
  // Wine 8 does not see an epilogue that ends in a tail call, so such a one gets entries of its own where it can.
  const portable = new Planner(points, false).plan();
  return Array.isArray(portable) ? portable : new Planner(points, true).plan();
}
