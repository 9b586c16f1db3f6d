import { type Form, FormFlag, ImmediateKind, isVectorForm, MemoryKind, Scheme } from "../form.js";
import { NEW_DESTINATION } from "../notation/opcode.js";
import { findRegister, isVector, type Register, RegisterClass } from "../registers.js";
import { Access, Flow } from "./kinds.js";
import { type ImplicitRegister, parseEffects, type StatedEffects } from "./stated.js";

/** A way to write an instruction so that its result does not depend on its source registers. */
export const enum Idiom {
  None,
  /** The two sources are the same register, as in `xor eax, eax`. */
  SameSources,
  /** The immediate is 0, as in `and eax, 0`. */
  Zero,
  /** The immediate is -1, as in `or eax, -1`. */
  AllOnes,
  /** The immediate is a truth table of all zeros or all ones. */
  ConstantTruthTable,
}

/** The effects that all instructions of one form share. */
export interface FormEffects extends Readonly<StatedEffects> {
  /** The access to each operand. */
  readonly access: readonly Access[];
  readonly flow: Flow;
  readonly idiom: Idiom;
  /** Whether a result of 8 or 16 bits is extended to the whole register, as APX's new destinations are. */
  readonly zeroExtends: boolean;
  /** Whether, without `{z}`, the elements that a mask leaves out keep the destination's values. */
  readonly maskMerges: boolean;
  /** Whether it is `movss` or `movsd`, which merges from a register but overwrites from memory. */
  readonly loadClears: boolean;
}

/** APX moved the legacy instructions to this opcode map, where they still have two operands unless ND is set. */
const PROMOTED_MAP = 4;

const hasNewDestination = ({ opcode }: Form): boolean => opcode.apx && (opcode.apxBits & NEW_DESTINATION) !== 0;

function firstOperandAccess(form: Form, flow: Flow): Access {
  const { fullOperands, opcode, mnemonic } = form;
  const { registers } = fullOperands[0];
  if (flow !== Flow.Next || (fullOperands.length === 1 && registers.length === 0)) return Access.Read;
  const legacy = opcode.scheme === Scheme.Legacy || (opcode.apx && opcode.map === PROMOTED_MAP);
  if (!legacy || hasNewDestination(form) || /^(p?mov|cvt)/.test(mnemonic)) return Access.Write;
  // An MMX or SSE instruction that stores, or that fills a general register, has no use for the old value.
  const intoVector = registers.some((kind) => isVector(kind) || kind === RegisterClass.Mmx);
  return isVectorForm(form) && !intoVector ? Access.Write : Access.Read | Access.Write;
}

function flowOf({ fullOperands: [target] }: Form, stated: Flow | undefined): Flow {
  if (stated === undefined) return target?.immediate === ImmediateKind.Relative ? Flow.ConditionalJump : Flow.Next;
  if (target?.immediate !== ImmediateKind.None) return stated;
  return stated === Flow.Jump ? Flow.IndirectJump : stated === Flow.Call ? Flow.IndirectCall : stated;
}

function idiomOf({ mnemonic, operands }: Form): Idiom {
  if (mnemonic.startsWith("vpternlog")) return Idiom.ConstantTruthTable;
  if (operands.at(-1)?.immediate) {
    return mnemonic === "and" ? Idiom.Zero : mnemonic === "or" ? Idiom.AllOnes : Idiom.None;
  }
  // Floating-point subtraction is left out, because infinity minus itself is not zero.
  return /^(k?xn?or|v?p?xor|[kv]?p?andn|sub$|sbb|v?psub|v?pcmp(eq|gt))/.test(mnemonic) ? Idiom.SameSources : Idiom.None;
}

/** Gives the access to each written operand. Implicit operands that were left out are added to `implicit`. */
function operandAccess(form: Form, stated: readonly Access[], flow: Flow, implicit: ImplicitRegister[]): Access[] {
  const written: Access[] = [];
  form.fullOperands.forEach((operand, i) => {
    let access = stated[i] ?? (i === 0 ? firstOperandAccess(form, flow) : Access.Read);
    if (operand.immediate !== ImmediateKind.None) access = Access.None;
    if (operand.memory !== MemoryKind.None && form.flags & FormFlag.AddressOnly) access = Access.None;
    if (operand === form.operands[written.length]) written.push(access);
    else if (operand.fixed !== undefined) implicit.push({ register: operand.fixed, count: 1, access });
    // An optional operand that is left out repeats the one before it.
    else written[written.length - 1] |= access;
  });
  return written;
}

function derive(form: Form): FormEffects {
  const stated = parseEffects(form.statedEffects, form.opcode.operandSize);
  const flow = flowOf(form, stated.flow);
  if (stated.stackSlots !== 0) {
    const access = Number.isNaN(stated.stackSlots) ? Access.Write : Access.Read | Access.Write;
    stated.implicit.push({ register: findRegister("rsp") as Register, count: 1, access });
  }
  return {
    ...stated,
    access: operandAccess(form, stated.access, flow, stated.implicit),
    flow,
    idiom: idiomOf(form),
    zeroExtends: hasNewDestination(form),
    // A masked comparison clears the bits that its mask leaves out, and a blend takes those elements from a source.
    maskMerges: form.operands[0]?.registers[0] !== RegisterClass.Mask && !form.mnemonic.includes("blendm"),
    loadClears: /^movs[sd]$/.test(form.mnemonic),
  };
}

const derived = new Map<Form, FormEffects>();

/** A form's effects are worked out on first use, so a run that needs none does not pay for them. */
export function effectsOfForm(form: Form): FormEffects {
  let effects = derived.get(form);
  if (effects === undefined) {
    effects = derive(form);
    derived.set(form, effects);
  }
  return effects;
}
