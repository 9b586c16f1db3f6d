// A linker may rewrite an instruction that loads from the GOT, once it knows the value there. It finds the opcode and
// the prefix at fixed distances before the field, so the relocation's type and the prefix must agree.

import type { Modifier } from "../object/model.js";
import { type Form, Scheme } from "../x86/form.js";
import type { Instruction } from "../x86/instruction.js";
import { Prefix } from "../x86/prefixes.js";
import { isGeneral } from "../x86/registers.js";
import { Trait } from "../x86/traits.js";
import { Modified, type Symbolic, type Value } from "./value.js";

const REX2 = 0xd5;
/** In a RIP-relative instruction, the two bytes of REX2, the opcode and the ModRM byte precede the field. */
const REX2_DISTANCE = 4;

type Replacements = Readonly<Partial<Record<Modifier, Modifier>>>;

const AFTER_REX2: Replacements = {
  gotpcrelx: "code4gotpcrelx",
  rexgotpcrelx: "code4gotpcrelx",
  gottpoff: "code4gottpoff",
  tlsdesc: "code4tlsdesc",
};
const AFTER_EVEX: Replacements = { gotpcrelx: "gotpcrel", rexgotpcrelx: "gotpcrel" };
const AFTER_EVEX_ADD: Replacements = { ...AFTER_EVEX, gottpoff: "code6gottpoff" };

/** Adjusts the modifier of a RIP-relative field, so that its relocation type matches the instruction's prefix. */
export function matchRelocationToPrefix(value: Modified, form: Form, bytesBefore: Uint8Array): Value {
  const { scheme } = form.opcode;
  let modifier: Modifier | undefined;
  if (scheme === Scheme.Evex) modifier = (form.mnemonic === "add" ? AFTER_EVEX_ADD : AFTER_EVEX)[value.modifier];
  else if (scheme === Scheme.Legacy && bytesBefore.at(-REX2_DISTANCE) === REX2) modifier = AFTER_REX2[value.modifier];
  return modifier === undefined ? value : new Modified(modifier, value.operand);
}

/**
 * In x32 a load of a thread-local offset has 32 bits, and so may need no REX prefix. This adds an empty one. Otherwise
 * the linker would take the last byte of the previous instruction for the prefix, and rewrite it.
 */
export function addRexForX32(instruction: Instruction<Symbolic>): void {
  if (instruction.count > 2 || instruction.prefixes & (Prefix.Encodings | Prefix.NoFlags)) return;
  let isThreadLocal = false;
  for (const { register, symbolic } of instruction.operands.slice(0, instruction.count)) {
    if (register !== undefined && (!isGeneral(register.class) || register.traits & Trait.ExtendedGeneral)) return;
    isThreadLocal ||=
      symbolic instanceof Modified && (symbolic.modifier === "gottpoff" || symbolic.modifier === "tlsdesc");
  }
  if (isThreadLocal) instruction.prefixes |= Prefix.Rex;
}
