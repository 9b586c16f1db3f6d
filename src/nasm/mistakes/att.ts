import { ATT_NAMES } from "../../x86/att-names.js";
import { findMnemonic } from "../../x86/mnemonics.js";

const SIZES: Readonly<Record<string, string>> = { b: "byte", w: "word", l: "dword", q: "qword" };
const RENAMED: ReadonlyMap<string, string> = new Map(Object.entries({ ...ATT_NAMES, movabs: "mov", movabsq: "mov" }));

/** The Intel mnemonic for an AT&T one, and the size that its suffix gives to a memory operand. */
export function intelMnemonic(name: string, hasVectors = false): { name: string; size?: string } | undefined {
  const renamed = RENAMED.get(name);
  if (renamed !== undefined) return { name: renamed };
  const [, kind, from] = /^mov([sz])([bwl])[wlq]$/.exec(name) ?? [];
  if (kind !== undefined) return { name: from === "l" ? "movsxd" : `mov${kind}x`, size: SIZES[from] };
  const [stem, size] = [name.slice(0, -1), SIZES[name.slice(-1)]];
  const isWhole = findMnemonic(name) !== undefined;
  if (
    size !== undefined &&
    findMnemonic(stem) !== undefined &&
    !(isWhole && (hasVectors || /^(j|set|cmov|s[ah]l$)/.test(name)))
  ) {
    return { name: stem, size };
  }
  return isWhole ? { name } : undefined;
}

/** Translates an AT&T instruction to Intel syntax for a hint. Returns undefined if it is not understood. */
export function fromAtt(mnemonic: string, operands: string): string | undefined {
  const intel = intelMnemonic(mnemonic.toLowerCase(), /%[xyz]?mm/.test(operands));
  if (intel === undefined) return undefined;
  const parts = (operands.replace(/\s*#.*/, "").match(/(?:\([^)]*\)|[^,])+/g) ?? []).map((part) => part.trim());
  const isBranch = /^(j|call|loop)/.test(intel.name);
  const needsSize = /^mov[sz]x/.test(intel.name) || !parts.some((part) => /^%\w+$/.test(part));
  const size = needsSize && intel.size !== undefined ? `${intel.size} ` : "";
  const translated = parts.map((part) => {
    if (part[0] === "$") return part.slice(1);
    if (/^\*?%\w+$/.test(part)) return part.replace(/^\*?%/, "");
    return isBranch && part[0] !== "*" ? part : `${size}[${address(part.replace(/^\*/, ""))}]`;
  });
  return `${intel.name} ${translated.reverse().join(", ")}`.trim();
}

function address(text: string): string {
  const [, segment = "", displacement = "", inside = ""] =
    /^(\w+:)?([^(]*)(?:\((.*)\))?$/.exec(text.replace(/[%\s]/g, "")) ?? [];
  const [base, index, scale] = inside.split(",");
  if (base === "rip") return `rel ${displacement}`;
  const terms = [base, index && (scale ? `${index}*${scale}` : index), displacement];
  return segment + terms.filter(Boolean).join("+").replace("+-", "-");
}
