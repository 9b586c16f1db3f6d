import { WORD } from "./calling-conventions.js";
import { type Content, ENTRY_BASE, ENTRY_VALUES, Kind } from "./content.js";
import { RSP, XMM0 } from "./registers.js";
import type { MachineState, Slot } from "./state.js";

/** One way to compute the canonical frame address (CFA), which is the stack pointer's value just before the call. */
export interface FrameAddress {
  readonly register: number;
  /** If defined, the word in memory at the register plus this is used in place of the register. */
  readonly storedAt: number | undefined;
  /** This is added last. */
  readonly offset: number;
}

/** A place that holds a value of the caller's. Registers are numbered as in registers.ts. */
export type Location =
  | { readonly kind: "register"; readonly register: number }
  /** It is in memory at the frame address plus `offset`. */
  | { readonly kind: "frame"; readonly offset: number }
  /** It is in memory at a register plus `offset`, as in a realigned stack, whose distance from the frame varies. */
  | { readonly kind: "relative"; readonly register: number; readonly offset: number };

/** How an unwinder can get from one instruction to the caller. Each list has every way that is right. */
export interface Frame {
  readonly addresses: readonly FrameAddress[];
  /**
   * The places of the return address and of each register that the caller gets back, the oldest first. A register
   * whose list is empty has been overwritten for good.
   */
  readonly saved: ReadonlyMap<number, readonly Location[]>;
}

/** Compares two addresses or two locations. */
export function isSamePlace<T extends FrameAddress | Location>(a: T, b: T | undefined): boolean {
  for (const key in a) if (a[key] !== b?.[key]) return false;
  return true;
}

export const isInPlace = (register: number, locations: readonly Location[]): boolean =>
  locations.some((location) => location.kind === "register" && location.register === register);

/** The frame address's distance above a register's value, if that is fixed. */
export const distanceFrom = ({ addresses }: Frame, register: number): number | undefined =>
  addresses.find((address) => address.register === register && address.storedAt === undefined)?.offset;

const isEntryAddress = ({ kind, base }: Content): boolean => kind === Kind.Stack && base === ENTRY_BASE;

/** Whether nothing but the function itself, such as a signal's handler, may overwrite the slot. */
function isSafe(slot: Slot, { stackPointer }: MachineState, redZone: number): boolean {
  if (slot.base === stackPointer.base) return slot.offset >= stackPointer.offset - (slot.isInRedZone ? redZone : 0);
  // A part of the stack that was made below the entry's has been given up once the stack pointer is back.
  return stackPointer.base !== ENTRY_BASE && !slot.isInRedZone;
}

/** The general registers from which a slot is a fixed distance away, each with that distance. */
function pointersTo(slot: Slot, { registers }: MachineState): { register: number; offset: number }[] {
  const pointers = [];
  for (let register = 0; register < XMM0; register++) {
    const { kind, base, offset } = registers[register];
    if (kind === Kind.Stack && base === slot.base) pointers.push({ register, offset: slot.offset - offset });
  }
  return pointers;
}

/** Reads where a state has the frame address and the callers' values of some registers. */
export function frameOf(state: MachineState, wanted: readonly number[], redZone: number): Frame {
  const { registers } = state;
  const addresses: FrameAddress[] = [];
  const saved = new Map(wanted.map((register): [number, Location[]] => [register, []]));
  const placesOf = (content: Content): Location[] | undefined =>
    content === ENTRY_VALUES[content.base] ? saved.get(content.base) : undefined;
  registers.forEach((content, register) => {
    // Unwinders cannot take a general register's value out of a vector register.
    const isUsable = register < XMM0 || content.base === register;
    if (isUsable) placesOf(content)?.push({ kind: "register", register });
    if (register < XMM0 && isEntryAddress(content)) {
      addresses.push({ register, storedAt: undefined, offset: WORD - content.offset });
    }
  });
  for (const slot of state.slots) {
    const { content } = slot;
    if (!isSafe(slot, state, redZone)) continue;
    if (slot.base === ENTRY_BASE) {
      placesOf(content)?.push({ kind: "frame", offset: slot.offset - WORD });
      continue;
    }
    for (const { register, offset } of pointersTo(slot, state)) {
      placesOf(content)?.push({ kind: "relative", register, offset });
      if (isEntryAddress(content)) addresses.push({ register, storedAt: offset, offset: WORD - content.offset });
    }
  }
  return { addresses, saved };
}

/** Whether two states give the same frame, which spares most instructions the making of one. */
export function haveSameFrame(a: MachineState, b: MachineState, wanted: readonly number[]): boolean {
  const matters = ({ kind, base }: Content): boolean =>
    kind === Kind.Stack || (kind === Kind.Entry && wanted.includes(base));
  return (
    a.slots === b.slots &&
    a.registers[RSP] === b.registers[RSP] &&
    a.registers.every((content, i) => content === b.registers[i] || !(matters(content) || matters(b.registers[i])))
  );
}

/**
 * The frame that is right in two situations at once, or undefined if there is none. A register that one of them has
 * overwritten for good, or does not give back, may be wherever the other has it.
 */
export function commonFrame(a: Frame, b: Frame): Frame | undefined {
  if (a === b) return a;
  const addresses = a.addresses.filter((one) => b.addresses.some((other) => isSamePlace(one, other)));
  if (addresses.length === 0) return undefined;
  const saved = new Map(b.saved);
  for (const [register, ours] of a.saved) {
    const theirs = b.saved.get(register) ?? [];
    const common = ours.filter((one) => theirs.some((other) => isSamePlace(one, other)));
    if (common.length === 0 && ours.length > 0 && theirs.length > 0) return undefined;
    saved.set(register, theirs.length === 0 ? ours : ours.length === 0 ? theirs : common);
  }
  return { addresses, saved };
}
