import { WORD } from "./calling-conventions.js";
import {
  BaseKind,
  CHANGED,
  CLOBBERED,
  type Content,
  ENTRY_BASE,
  ENTRY_VALUES,
  INCOMING,
  isCallersValue,
  join,
  Kind,
  kindOfBase,
  stackAddress,
  UNKNOWN,
} from "./content.js";
import { lowestMember, REGISTER_COUNT, RETURN_ADDRESS, RSP, XMM0 } from "./registers.js";

/** A place in the stack whose content matters. */
export interface Slot {
  readonly base: number;
  readonly offset: number;
  readonly size: number;
  readonly content: Content;
  /** Whether it was below the stack pointer when it was written. */
  readonly isInRedZone: boolean;
}

/** Each store and each join looks at every slot, so their number is bounded. */
const MOST_SLOTS = 128;

const overlaps = (slot: Slot, { base, offset }: Content, size: number): boolean =>
  slot.base === base && slot.offset < offset + size && offset < slot.offset + slot.size;

const isSamePlace = (a: Slot, b: Slot): boolean => a.base === b.base && a.offset === b.offset && a.size === b.size;

const isWorthKeeping = ({ kind }: Content): boolean =>
  kind !== Kind.Changed && kind !== Kind.Constant && kind !== Kind.Clobbered;

/** The bytes that it takes to hold a content. Only the low 128 bits of a vector register are the caller's. */
const sizeOf = ({ kind, base }: Content): number =>
  kind === Kind.Entry && base >= XMM0 && base < RETURN_ADDRESS ? 16 : WORD;

/** The part of a content that a move of `size` bytes carries. */
export function narrowed(content: Content, size: number): Content {
  if (content.kind === Kind.Unknown || content.kind === Kind.Incoming) return content;
  return size >= sizeOf(content) && content !== CLOBBERED ? content : CHANGED;
}

/** What is known of the registers and the stack at one point of a function. */
export class MachineState {
  private constructor(
    /** That of the stack pointer is always of the kind `Stack`, unless states of several functions were joined. */
    readonly registers: Content[],
    /** The array is shared between states, so it is replaced and never changed. */
    public slots: readonly Slot[],
    /** The registers whose caller's values were copied to a place that is not tracked, and so may come back from it. */
    public escaped: number,
    /** Whether the direction flag is set on some path. */
    public isDirectionSet: boolean,
  ) {}

  static atEntry(hasReturnAddress: boolean): MachineState {
    const state = new MachineState(ENTRY_VALUES.slice(0, REGISTER_COUNT), [], 0, false);
    state.registers[RSP] = stackAddress(ENTRY_BASE, 0);
    if (hasReturnAddress) state.store(state.stackPointer, WORD, ENTRY_VALUES[RETURN_ADDRESS]);
    return state;
  }

  clone(): MachineState {
    return new MachineState(this.registers.slice(), this.slots, this.escaped, this.isDirectionSet);
  }

  get stackPointer(): Content {
    return this.registers[RSP];
  }

  /** Whether the stack pointer is where it was on entry. */
  get isBalanced(): boolean {
    return this.stackPointer.base === ENTRY_BASE && this.stackPointer.offset === 0;
  }

  /** Whether a register surely or perhaps holds its caller's value. */
  mayBeIntact(register: number): boolean {
    const content = this.registers[register];
    return content === ENTRY_VALUES[register] || content === UNKNOWN || (this.escaped & (1 << register)) !== 0;
  }

  fill(registers: number, content: Content): void {
    for (let rest = registers; rest !== 0; rest &= rest - 1) this.registers[lowestMember(rest)] = content;
  }

  /** Notes that a content has gone to a place that is not tracked. */
  escape(content: Content): void {
    if (isCallersValue(content) && content.base < REGISTER_COUNT) this.escaped |= 1 << content.base;
  }

  slotAt(address: Content, size: number): Slot | undefined {
    for (const slot of this.slots) if (overlaps(slot, address, size)) return slot;
    return undefined;
  }

  load(address: Content, size: number): Content {
    const slot = this.slotAt(address, size);
    if (slot !== undefined) return slot.offset === address.offset ? narrowed(slot.content, size) : CHANGED;
    if (address.base === ENTRY_BASE) return address.offset > 0 ? INCOMING : CHANGED;
    // An address at an unknown distance from the entry's may be that of any slot.
    return kindOfBase(address.base) === BaseKind.Aligned ? CHANGED : UNKNOWN;
  }

  store(address: Content, size: number, content: Content): void {
    this.forget(address, size);
    const { base, offset } = address;
    const isInRedZone = this.isBelowStackPointer(address);
    const kept = narrowed(content, size);
    if (!isInRedZone && !isWorthKeeping(kept)) return;
    if (this.slots.length < MOST_SLOTS)
      this.slots = [...this.slots, { base, offset, size, content: kept, isInRedZone }];
    else this.escape(kept);
  }

  forget(address: Content, size: number): void {
    if (this.slotAt(address, size) !== undefined)
      this.slots = this.slots.filter((slot) => !overlaps(slot, address, size));
  }

  dropSlots(isDropped: (slot: Slot) => boolean): void {
    if (this.slots.some(isDropped)) this.slots = this.slots.filter((slot) => !isDropped(slot));
  }

  isBelowStackPointer({ base, offset }: Content | Slot): boolean {
    return base === this.stackPointer.base && offset < this.stackPointer.offset;
  }

  /** Joins another path's state into this one, and says whether that changed it. */
  absorb(other: MachineState): boolean {
    const { registers, slots, escaped, isDirectionSet } = this;
    let isChanged = false;
    for (let i = 0; i < REGISTER_COUNT; i++) {
      if (registers[i] === other.registers[i]) continue;
      const joined = join(registers[i], other.registers[i]);
      isChanged ||= joined !== registers[i];
      registers[i] = joined;
    }
    if (slots !== other.slots) this.slots = joinSlots(slots, other.slots);
    this.escaped |= other.escaped;
    this.isDirectionSet ||= other.isDirectionSet;
    return isChanged || this.slots !== slots || this.escaped !== escaped || this.isDirectionSet !== isDirectionSet;
  }
}

/**
 * A register that only one path has saved may be restored under the same condition, so its slot becomes unknown.
 * Gives `old` itself if nothing changes.
 */
function joinSlots(old: readonly Slot[], others: readonly Slot[]): readonly Slot[] {
  const maybeSaved = ({ content }: Slot): boolean => isCallersValue(content) || content === UNKNOWN;
  const joined: Slot[] = [];
  for (const slot of old) {
    const other = others.find((each) => isSamePlace(each, slot));
    const content =
      other !== undefined
        ? join(slot.content, other.content)
        : maybeSaved(slot)
          ? UNKNOWN
          : join(slot.content, CHANGED);
    joined.push(content === slot.content ? slot : { ...slot, content });
  }
  for (const other of others) {
    if (maybeSaved(other) && !old.some((slot) => isSamePlace(slot, other))) joined.push({ ...other, content: UNKNOWN });
  }
  return joined.length === old.length && joined.every((slot, index) => slot === old[index]) ? old : joined;
}
