import { expect, it } from "vitest";
import { FormGroup } from "../../src/x86/form-group.js";
import { findMnemonic, mnemonicNames } from "../../src/x86/mnemonics.js";
import type { Row } from "../../src/x86/tables/row.js";

const forms = (row: Row) => new FormGroup("x", { title: "", feature: "AVX512F", table: () => ({}) }, () => [row]).forms;
const listed = (row: Row) => forms(row).map((form) => `${form.syntax} = ${form.opcode.text}`);
const faulty = (row: Row, fault: string) => expect(() => forms(row)).toThrow(fault);

it("expands families", () => {
  expect(listed(["aV, immZ", "I", "05 iz"])).toEqual([
    "ax, imm16 = o16 05 iw",
    "eax, imm32 = o32 05 id",
    "rax, immS32 = o64 05 id",
  ]);
  expect(listed(["rY, r/mY", "RM", "F3 0F 38 F6 /r"])).toEqual([
    "r32, r/m32 = F3 0F 38 F6 /r",
    "r64, r/m64 = F3 REX.W 0F 38 F6 /r",
  ]);
  expect(listed(["vmm{k}, hmm/mH{sae}", "RM", "EVEX.L.0F.W0 5A /r"])).toEqual([
    "xmm{k}, xmm/m64 = EVEX.128.0F.W0 5A /r",
    "ymm{k}, xmm/m128 = EVEX.256.0F.W0 5A /r",
    "zmm{k}, ymm/m256{sae} = EVEX.512.0F.W0 5A /r",
  ]);
  expect(listed(["fs|gs", "ZO", "0F A0|A8"])).toEqual(["fs = 0F A0", "gs = 0F A8"]);
});

it("derives modes, features and the disp8 scale", () => {
  const vector = forms(["vmm, hmm/mH", "RM", "EVEX.L.0F.W0 5A /r"]);
  expect(vector.map((form) => form.disp8Scale)).toEqual([8, 16, 32]);
  expect(vector.map((form) => form.features.join())).toEqual(["AVX512F,AVX512VL", "AVX512F,AVX512VL", "AVX512F"]);
  const general = forms(["r/mV", "M", "FF /0", "8086"]);
  expect(general.map((form) => `${form.modes} ${form.features}`)).toEqual(["16,32,64 8086", "16,32,64 386", "64 X64"]);
});

it("refuses a row whose columns disagree", () => {
  faulty(["r32, r/m32", "R", "8B /r"], "Op/En does not fit");
  faulty(["r32", "MR", "8B /r"], "too many letters");
  faulty(["r/m32, r32", "RM", "8B /r"], "only M or A can be memory");
  faulty(["r/m32, imm8", "MI", "81 /0 id"], "the immediates differ");
  faulty(["xmm, xmm, xmm", "RVM", "0F 58 /r"], "V needs VEX");
  faulty(["xmm{k}, xmm", "RM", "VEX.128.0F 58 /r"], "decorators need EVEX");
  faulty(["xmm|ymm, xmm", "RM", "EVEX.L.0F 58 /r"], "alternatives differ");
  faulty(["r33", "O", "50+r"], "unknown operand");
  faulty(["", "ZO", "90", "lokc"], "unknown flag");
});

it("finds each mnemonic by its whole name only", () => {
  for (const name of mnemonicNames()) expect(findMnemonic(name)?.name).toBe(name);
  for (const name of ["", "ad", "dd_", "mov=", "constructor", "MOV"]) expect(findMnemonic(name)).toBeUndefined();
});
