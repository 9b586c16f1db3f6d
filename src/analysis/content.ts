import type { CodeNode } from "./node.js";
import { REGISTER_COUNT } from "./registers.js";

export const enum Kind {
  /** What the register numbered `base` held when the function was entered, plus `offset`. */
  Entry,
  /** An address in the stack, at `offset` from the stack base numbered `base`. */
  Stack,
  /** The number `offset`. */
  Constant,
  /** The address of a table whose entries are `targets`. */
  Table,
  /** The address of one of `targets`, or a table's entry from which that address is about to be computed. */
  Code,
  /** Some other value, which on at least one path is not one that the caller left. */
  Changed,
  /** A value from the caller's part of the stack, which may be a register that the caller saved there. */
  Incoming,
  /** Whatever a call or a system call has left behind, on every path. */
  Clobbered,
  /** The analysis has lost track, and must say nothing. */
  Unknown,
}

const NO_TARGETS: readonly CodeNode[] = [];

/** What a register or a slot of the stack holds. */
export class Content {
  constructor(
    readonly kind: Kind,
    readonly base = 0,
    readonly offset = 0,
    readonly targets: readonly CodeNode[] = NO_TARGETS,
  ) {}
}

export const CHANGED = new Content(Kind.Changed);
export const INCOMING = new Content(Kind.Incoming);
export const CLOBBERED = new Content(Kind.Clobbered);
export const UNKNOWN = new Content(Kind.Unknown);
/** What each register holds on entry, and last the return address. Equal contents of this kind are one object. */
export const ENTRY_VALUES: readonly Content[] = Array.from(
  { length: REGISTER_COUNT + 1 },
  (_, register) => new Content(Kind.Entry, register),
);

/**
 * Stack addresses count from a base. The first is the stack pointer on entry. An instruction or a join of paths that
 * moves the stack pointer by an amount that is not known starts another.
 */
export const ENTRY_BASE = 0;

export const enum BaseKind {
  Entry,
  /** A multiple of 16, after `and rsp, -16` or the like. */
  Aligned,
  Variable,
  /** The stack pointer where paths with different ones join. */
  Join,
}

export const baseAt = (node: CodeNode, kind: BaseKind): number => 4 * node.index + kind;
export const kindOfBase = (base: number): BaseKind => base & 3;
export const stackAddress = (base: number, offset: number): Content => new Content(Kind.Stack, base, offset);

export const hasTargets = ({ kind }: Content): boolean => kind === Kind.Table || kind === Kind.Code;

/** Whether it is the caller's value of some register, or the return address. */
export const isCallersValue = (content: Content): boolean => content.kind === Kind.Entry && content.offset === 0;

export const isSame = (a: Content, b: Content): boolean =>
  a === b || (a.kind === b.kind && a.base === b.base && a.offset === b.offset && a.targets === b.targets);

/** `amount` is NaN if it is not known. */
export function plus(content: Content, amount: number): Content {
  const { kind, base, offset } = content;
  if (kind === Kind.Clobbered) return CHANGED;
  if (amount === 0 || kind === Kind.Unknown || kind === Kind.Table) return content;
  if (Number.isNaN(amount) || kind > Kind.Constant) return CHANGED;
  return kind === Kind.Entry && offset + amount === 0 ? ENTRY_VALUES[base] : new Content(kind, base, offset + amount);
}

/** What is known where two paths join. It gives `old` itself if `other` adds nothing to it. */
export function join(old: Content, other: Content): Content {
  if (isSame(old, other)) return old;
  if (old === UNKNOWN || other === UNKNOWN) return UNKNOWN;
  // The targets that one path brings can be reached, whatever the other brings.
  if (hasTargets(old)) {
    const added =
      old.kind === other.kind ? other.targets.filter((target) => !old.targets.includes(target)) : NO_TARGETS;
    return added.length === 0 ? old : new Content(old.kind, 0, 0, [...old.targets, ...added]);
  }
  if (hasTargets(other)) return other;
  return old === INCOMING || other === INCOMING ? INCOMING : CHANGED;
}
