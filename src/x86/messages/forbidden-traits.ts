import { type Focus, Problem } from "../../diagnostics/problem.js";
import { Decorator, type Form } from "../form.js";
import { type Instruction, OperandKind } from "../instruction.js";
import { Prefix, prefixName } from "../prefixes.js";
import { Trait } from "../traits.js";
import { findRegisterUse, focusOn } from "./encoding-errors.js";
import { either } from "./words.js";

const MNEMONIC: Focus[] = [{ mnemonic: true }];

const PREFIX_TRAITS: readonly (readonly [traits: number, prefixes: number])[] = [
  [Trait.NoFlags, Prefix.NoFlags],
  [Trait.ZeroUpper, Prefix.ZeroUpper],
  [Trait.WantsVex | Trait.WantsEvex | Trait.WantsRex | Trait.WantsRex2, Prefix.Encodings],
];

function wrongMode(form: Form, all: readonly Form[], bits: number): Problem {
  const name = form.mnemonic;
  const usable = all.filter((each) => each.modes.some((mode) => mode === bits));
  const subject = usable.length === 0 ? `\`${name}\`` : `\`${`${name} ${form.syntax}`.trimEnd()}\``;
  const widen = bits === 64 && form.opcode.operandSize === 32 && usable.some((each) => each.opcode.operandSize === 64);
  const modes = either(form.modes.map((mode) => `${mode}-bit`));
  return new Problem("wrong-mode", `${subject} does not exist in ${bits}-bit mode`, {
    focus: usable.length === 0 || form.operands.length === 0 ? MNEMONIC : [{ operand: 0 }],
    help: widen ? "use a 64-bit operand" : `it is for ${modes} code; \`bits\` and the output format set the mode`,
  });
}

function badDecorator(form: Form, all: readonly Form[], forbidden: number): Problem {
  const has = (decorator: Decorator): boolean => all.some((each) => each.decorators & decorator);
  const notTaken = (what: string, decorator: Decorator, focus: Focus, help?: string): Problem => {
    const subject = has(decorator) ? `with these operands, \`${form.mnemonic}\`` : `\`${form.mnemonic}\``;
    return new Problem("invalid-decorator", `${subject} does not take ${what}`, { focus: [focus], help });
  };
  if (forbidden & Trait.Mask) return notTaken("a mask", Decorator.Mask, { operand: 0 });
  if (forbidden & Trait.Zeroing) return notTaken("`{z}`", Decorator.Zeroing, { operand: 0 });
  const wanted = forbidden & Trait.Sae ? Decorator.Sae : Decorator.Rounding;
  let help: string | undefined;
  if (has(wanted)) help = "it needs 512-bit registers";
  else if (has(Decorator.Sae)) help = "it takes `{sae}`";
  else if (has(Decorator.Rounding)) help = "it takes a rounding mode, such as `{rn-sae}`";
  return notTaken(wanted === Decorator.Sae ? "`{sae}`" : "a rounding mode", wanted, { mnemonic: true }, help);
}

/** Says why a form whose operands match was rejected. `forbidden` holds the instruction's traits that it forbids. */
export function explainForbiddenTraits(
  form: Form,
  all: readonly Form[],
  instruction: Instruction,
  forbidden: number,
  bits: number,
): Problem {
  const name = form.mnemonic;
  if (forbidden & Trait.Modes) return wrongMode(form, all, bits);
  if (forbidden & (Trait.Mask | Trait.Zeroing | Trait.Rounding | Trait.Sae)) return badDecorator(form, all, forbidden);
  for (const [traits, prefixes] of PREFIX_TRAITS) {
    if (!(forbidden & traits)) continue;
    const text = prefixName(instruction.prefixes & prefixes);
    return new Problem("not-encodable", `this \`${name}\` cannot be encoded with \`${text}\``, { focus: [{ text }] });
  }
  const use = findRegisterUse(instruction, ({ traits }) => traits & forbidden);
  if (use !== undefined) {
    return new Problem("not-encodable", `this \`${name}\` has no encoding that reaches \`${use.name}\``, {
      focus: focusOn(use),
      help: forbidden & Trait.HighByte ? "use a low byte" : "use a register numbered below 16",
    });
  }
  if (forbidden & Trait.Group) {
    const operand = instruction.operands.findIndex((each) => each.kind === OperandKind.Register && each.value !== 0);
    return new Problem("invalid-operand", "a number cannot be added to a register here", {
      focus: [{ operand }],
      help: "to mean the memory at that address, write it in brackets; `lea` computes the sum itself",
    });
  }
  if (forbidden & (Trait.Colon | Trait.Far | Trait.To)) {
    const text = forbidden & Trait.Colon ? ":" : forbidden & Trait.Far ? "far" : "to";
    const help = text === "far" ? "a far target is `segment:offset`, or a pointer in memory" : undefined;
    return new Problem("invalid-operand", `this \`${name}\` does not take \`${text}\``, { focus: [{ text }], help });
  }
  const scheme = forbidden & Trait.EvexOff ? "evex" : "vex";
  return new Problem("not-encodable", `this \`${name}\` needs ${scheme.toUpperCase()}, which \`cpu\` does not select`, {
    focus: MNEMONIC,
    help: `write \`{${scheme}}\` before it`,
  });
}
