import { Problem } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import { hasFeatures } from "../cpu.js";
import { type Form, FormFlag } from "../form.js";
import type { Instruction } from "../instruction.js";
import type { Matcher } from "../match.js";
import type { Mnemonic } from "../mnemonics.js";
import { Trait } from "../traits.js";
import { missingFeature } from "./encoding-errors.js";
import { explainForbiddenTraits } from "./forbidden-traits.js";
import { compare, listForms, usualForms } from "./nearest.js";
import { either, sizeKeyword } from "./words.js";
import { wrongOperand } from "./wrong-operand.js";

/** A form that one of these traits rules out is not the user's to choose, so no message mentions it. */
const HIDDEN_BY = Trait.NasmStyle | Trait.GnuStyle | Trait.Unoptimized | Trait.SetsFlags;

function missingSize(name: string, ambiguous: readonly Form[], instruction: Instruction, matcher: Matcher): Problem {
  const position = matcher.unsized;
  const { writesPtr } = matcher.settings.conventions;
  const choices = ambiguous.map((form) => form.operands[position]).sort((a, b) => a.memorySize - b.memorySize);
  const help =
    instruction.operands[position].broadcast === 0
      ? `write ${either(choices.map((each) => `\`${sizeKeyword(each.memorySize, writesPtr)}\``))} before it`
      : `write ${either(choices.map((each) => `\`{1to${each.memorySize / each.broadcastSize}}\``))} after it`;
  return new Problem("missing-size", `\`${name}\` needs the size of its memory operand`, {
    focus: [{ operand: position }],
    help,
  });
}

function wrongCount(name: string, forms: readonly Form[], { count }: Instruction): Problem {
  const listed = forms.every((form) => form.operands.length < count) ? forms : usualForms(forms);
  const counts = [...new Set(listed.map((form) => form.operands.length))].sort();
  const most = counts[counts.length - 1];
  const takes = most === 0 ? "no operands" : plural(most, "operand", either(counts.map(String)));
  return new Problem("operand-count", `\`${name}\` takes ${takes}, not ${count}`, {
    focus: [count > most ? { operand: most } : { mnemonic: true }],
    notes: most === 0 ? [] : listForms(listed, "its forms are"),
  });
}

/** Says why no form fits, going by the forms that come nearest. */
export function explainMismatch(mnemonic: Mnemonic, instruction: Instruction, matcher: Matcher): Problem {
  const { name } = mnemonic;
  const { bits, cpu } = matcher.settings;
  if (matcher.ambiguous !== undefined) return missingSize(name, matcher.ambiguous, instruction, matcher);
  const visible = mnemonic.forms.filter((form) => !(form.forbidden & matcher.traits & HIDDEN_BY));
  if (visible.length === 0) {
    return new Problem("invalid-operand", `\`${name}\` is not an instruction in this dialect`, {
      focus: [{ mnemonic: true }],
    });
  }
  const inMode = visible.filter((form) => form.modes.includes(bits));
  if (inMode.length === 0) return explainForbiddenTraits(visible[0], visible, instruction, Trait.Modes, bits);
  // Someone who writes `add rax, rbx, rcx` by mistake is not helped by APX's forms, unless the line shows signs of APX.
  const usesApx = matcher.traits & (Trait.ExtendedGeneral | Trait.NoFlags | Trait.ZeroUpper | Trait.WantsEvex);
  const comparisons = visible
    .filter((form) => form.operands.length === instruction.count)
    .map((form) => compare(form, instruction, matcher))
    .sort((a, b) => a.distance - b.distance);
  const classic = comparisons.filter(({ form, wrong }) => usesApx || !form.opcode.apx || wrong.length === 0);
  const relevant = classic.length > 0 ? classic : comparisons.filter(({ form }) => !(form.flags & FormFlag.Alias));
  if (relevant.length === 0) {
    return wrongCount(
      name,
      inMode.filter((form) => form.operands.length !== instruction.count),
      instruction,
    );
  }

  const { form, wrong, forbidden } = relevant[0];
  if (wrong.length > 0) return wrongOperand(name, relevant, instruction, bits);
  if (forbidden !== 0) return explainForbiddenTraits(form, visible, instruction, forbidden, bits);
  if (!hasFeatures(cpu, form.features)) return missingFeature(name, form.features, cpu);
  return new Problem("wrong-mode", `in ${bits}-bit mode, this \`${name}\` cannot have that operand size`, {
    focus: [{ mnemonic: true }],
  });
}
