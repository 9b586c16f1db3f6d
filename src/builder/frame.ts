import { STACK_ALIGNMENT } from "../analysis/calling-conventions.js";
import { roundUp } from "../primitives/integer.js";
import { isGeneral, isVector } from "../x86/registers.js";
import { expected } from "./errors.js";
import { type Memory, ptr, qword } from "./memory.js";
import { natural } from "./numbers.js";
import { refuseUnknownOptions } from "./options.js";
import { type GeneralKind, Register, type VectorKind } from "./register.js";
import { rbp, register, rsp } from "./registers.js";

/** System V's, as on Linux and macOS, or that of Windows x64. */
export type CallingConvention = "sysv64" | "win64";

export interface FrameOptions {
  /** `"sysv64"` by default. */
  readonly convention?: CallingConvention;
  /** The registers that the function changes, in any width. Those that its caller expects back are saved. */
  readonly uses?: Iterable<Register>;
  /** How many bytes it needs at `frame.locals`. */
  readonly locals?: number;
  /** The alignment of `frame.locals`, which is 16 by default. A greater one needs a frame pointer, and turns it on. */
  readonly alignment?: 16 | 32 | 64;
  /** Whether it calls anything, which is the default. The stack is then aligned, and has any shadow space. */
  readonly calls?: boolean;
  /** The most arguments that one of its calls passes on the stack, each in eight bytes at `frame.outgoing`. */
  readonly stackArguments?: number;
  /** Keeps `rbp` pointing into the frame. The function must then leave `rbp` alone, and may move `rsp`. */
  readonly framePointer?: boolean;
}

const OPTIONS = ["convention", "uses", "locals", "alignment", "calls", "stackArguments", "framePointer"];

interface Rules {
  /** The numbers of the general registers that a function must keep, in the order in which they are pushed. */
  readonly kept: readonly number[];
  readonly keptVectors: readonly number[];
  readonly integerArguments: readonly number[];
  readonly floatArgumentCount: number;
  readonly shadowSpace: number;
}

const RULES: Readonly<Record<CallingConvention, Rules>> = {
  sysv64: {
    kept: [5, 3, 12, 13, 14, 15],
    keptVectors: [],
    integerArguments: [7, 6, 2, 1, 8, 9],
    floatArgumentCount: 8,
    shadowSpace: 0,
  },
  win64: {
    kept: [5, 3, 6, 7, 12, 13, 14, 15, 30, 31],
    keptVectors: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    integerArguments: [1, 2, 8, 9],
    floatArgumentCount: 4,
    shadowSpace: 32,
  },
};

const SLOT = 8;
const VECTOR_SLOT = 16;
const LARGEST_PART = 2 ** 29;
/**
 * Windows's unwind data lets the frame pointer be at most 240 bytes above `rsp`. At 128, a signed one-byte displacement
 * reaches the most of the frame.
 */
const WINDOWS_POINTER_OFFSET = 128;

/**
 * The layout of a function's stack frame, from `prologue`. Downwards from the return address it has the pushed
 * registers, the saved vector registers, the locals, the outgoing arguments and the shadow space.
 */
export class Frame {
  readonly convention: CallingConvention;
  /** The registers that the prologue saves. */
  readonly saved: readonly Register<"r64" | "xmm">[];
  /** The registers of the integer and pointer arguments, in order. */
  readonly integerArguments: readonly Register<"r64">[];
  /** The registers of the floating-point arguments. On Windows, the nth argument is in the nth of one list or the other. */
  readonly floatArguments: readonly Register<"xmm">[];
  /** The start of the function's own space. Give it a size, as in `qword(frame.locals).plus(8)`. */
  readonly locals: Memory<0>;
  /** How many bytes the frame takes below the return address, before any alignment beyond 16. */
  readonly size: number;

  /** @internal */
  readonly pushed: readonly Register<"r64">[];
  /** @internal */
  readonly vectorSlots: readonly (readonly [Register<"xmm">, Memory<0>])[];
  /** @internal What is taken from `rsp` after the pushes. */
  readonly allocation: number;
  /** @internal */
  readonly alignment: number;
  /** @internal How far `rbp` is above the bottom of the allocation, or undefined if it is no frame pointer. */
  readonly pointerOffset: number | undefined;
  /** @internal Whether the function uses AVX, in which case an SSE move could stall it. */
  readonly usesAvx: boolean;
  private readonly stackArguments: number;

  /** @internal */
  constructor(options: FrameOptions) {
    refuseUnknownOptions("prologue", options, OPTIONS);
    const { convention = "sysv64", alignment = STACK_ALIGNMENT, calls = true } = options;
    if (!Object.hasOwn(RULES, convention)) throw expected('"sysv64" or "win64"', convention);
    if (![16, 32, 64].includes(alignment)) throw expected("an alignment of 16, 32 or 64", alignment);
    const rules = RULES[convention];
    const uses = registersIn(options.uses ?? []);
    const locals = natural(options.locals ?? 0, "the size of the locals", LARGEST_PART);
    this.stackArguments = natural(options.stackArguments ?? 0, "the stack arguments", LARGEST_PART / SLOT);
    if (!calls && this.stackArguments > 0)
      throw expected("no `stackArguments` where `calls` is false", this.stackArguments);

    const general = uses.flatMap((each) =>
      isGeneral(each.machine.class) ? (each as Register<GeneralKind>).r64() : [],
    );
    const hasPointer = Boolean(options.framePointer) || alignment > STACK_ALIGNMENT;
    if (hasPointer && general.includes(rbp)) throw expected("registers other than the frame pointer in `uses`", rbp);
    if (hasPointer) general.push(rbp);
    const vectors = uses.flatMap((each) => (isVector(each.machine.class) ? (each as Register<VectorKind>).xmm() : []));
    this.pushed = rules.kept.map((number) => register("r64", number)).filter((each) => general.includes(each));
    const savedVectors = rules.keptVectors.map((n) => register("xmm", n)).filter((each) => vectors.includes(each));

    const localsOffset = roundUp(calls ? rules.shadowSpace + SLOT * this.stackArguments : 0, alignment);
    const vectorsOffset = localsOffset + roundUp(locals, STACK_ALIGNMENT);
    const used = vectorsOffset + VECTOR_SLOT * savedVectors.length;
    // The return address and an odd number of pushes leave the stack aligned.
    this.allocation = used + ((calls || used > 0) && this.pushed.length % 2 === 0 ? SLOT : 0);
    this.size = this.allocation + SLOT * this.pushed.length;
    // System V's frame pointer is at the caller's saved one, so that profilers can follow the chain.
    const pointerOffset = convention === "sysv64" ? this.size - SLOT : Math.min(used, WINDOWS_POINTER_OFFSET);
    this.pointerOffset = hasPointer ? pointerOffset : undefined;

    this.convention = convention;
    this.alignment = alignment;
    this.usesAvx = uses.some(({ kind }) => kind === "ymm" || kind === "zmm");
    this.saved = [...this.pushed, ...savedVectors];
    this.vectorSlots = savedVectors.map((each, i) => [each, this.at(vectorsOffset + VECTOR_SLOT * i)]);
    this.locals = alignment > STACK_ALIGNMENT ? ptr(rsp, localsOffset) : this.at(localsOffset);
    this.integerArguments = rules.integerArguments.map((number) => register("r64", number));
    this.floatArguments = Array.from({ length: rules.floatArgumentCount }, (_, number) => register("xmm", number));
  }

  /** The function's own arguments that came on the stack, from 0. On Windows, `incoming(0)` is the fifth argument. */
  incoming(index: number): Memory<64> {
    const above = RULES[this.convention].shadowSpace + SLOT * natural(index, "an index", LARGEST_PART / SLOT);
    return qword(this.at(this.size + SLOT + above));
  }

  /** Where a call's arguments go that do not fit in registers, from 0. */
  outgoing(index: number): Memory<64> {
    if (natural(index, "an index") >= this.stackArguments) {
      throw expected(`an index below \`stackArguments\`, which is ${this.stackArguments}`, index);
    }
    return qword(rsp, RULES[this.convention].shadowSpace + SLOT * index);
  }

  /** @internal The place so many bytes above the bottom of the allocation. */
  at(offset: number): Memory<0> {
    return this.pointerOffset === undefined ? ptr(rsp, offset) : ptr(rbp, offset - this.pointerOffset);
  }
}

function registersIn(uses: Iterable<unknown>): Register[] {
  if (typeof uses[Symbol.iterator] !== "function") throw expected("a list of registers", uses);
  return [...uses].map((each) => {
    if (each instanceof Register) return each;
    throw expected("a register", each);
  });
}
