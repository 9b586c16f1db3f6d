import { describe, expect, it } from "vitest";
import type { Bits } from "../../src/settings/settings.js";
import { findMnemonic } from "../../src/x86/mnemonics.js";
import { has } from "../support/tools.js";
import { LLVM } from "./llvm.js";
import { readBack } from "./read-back.js";
import { walk } from "./walk.js";

/** The verdicts on one of the generated lines, as if it had been given each of these runs of bytes. */
function verdictsOn(text: string, bits: Bits, runs: string[]) {
  const { forms } = findMnemonic(text.replace(/\{\w+\} /g, "").split(" ")[0]);
  const samples = forms.flatMap((form) => (form.modes.includes(bits) ? walk(form, bits) : []));
  const line = samples.find((sample) => sample.text === text);
  return readBack(
    runs.map((run) => ({ ...line, bytes: Buffer.from(run, "hex") })),
    true,
  );
}

describe.skipIf(!has(LLVM))("a blind spot", () => {
  // Each case has the right bytes, which are NASM 3.02's, and then wrong ones.
  it.for<[string, Bits, string, ...string[]]>([
    ["ttransposed tmm1, tmm2", 64, "c4e27a5fca", "c4e27b49c8"],
    ["udb", 32, "d6", "90", "ffff"],
    ["udw", 64, "ffff", "ffc0"],
    ["urdmsr rcx, rdx", 64, "f20f38f8d1", "f20f38f8ca", "f20f38f8d3", "f30f38f8d1"],
    ["push r17w", 64, "66d51051", "d51051", "66d51052", "66d51059"],
    ["movq xmm9, r18", 64, "66d59c6eca", "d59c6eca", "66d5986eca", "66d59c7eca", "66d59c6ecb"],
    ["movmskpd r17, xmm10", 64, "66d5c950ca", "d5c950ca", "66d5c950cb"],
    ["{evex} seta byte [r9+r10+0x2]", 64, "62947f0847441102", "62947f0847441120", "62947f0846441102"],
    ["clrssbsy qword [r21+r9*2]", 64, "f3d592ae744d00", "f3d592ae748d00", "f3d592016c4d00"],
    ["{evex} enqcmd rcx, zword [rbx]", 64, "62f4ff08f80b", "62f4fe08f80b", "62f4ff08f813", "62f4ff08f90b"],
    ["{zu} {nf} imul cx, dx, 0x14", 64, "62f47d1c6bca14", "62f47d186bca14", "62f47d1c6bca15", "62f47c1c6bca14"],
    ["ud0 r9d, r18d", 64, "d594ffca", "d594ffcb", "d59cffca", "d59419ca"],
    ["hint_nop9 r17w", 64, "66d59019c9", "66d59019d1", "66d5901ac9", "d59019c9"],
  ])("excuses one misreading of `%s`, and no other", ([text, bits, right, ...wrong]) => {
    const [excused, ...others] = verdictsOn(text, bits, [right, ...wrong]);
    expect(excused).toEqual({});
    expect(wrong.filter((_, i) => others[i].fault === undefined)).toEqual([]);
  });
});

it("confirms a conditional jump before the 386 only as the opposite jump over a near one", () => {
  const verdicts = verdictsOn("ja $+0x1234", 16, [
    "7603e92f12",
    "7703e92f12",
    "7602e92f12",
    "7603e93012",
    "7603e82f12",
  ]);
  expect(verdicts.map(({ confirmedBy }) => confirmedBy)).toEqual(["iced", ...Array(4).fill(undefined)]);
});
