import { describe, expect, it } from "vitest";
import { FormGroup } from "../../src/x86/form-group.js";
import type { Row } from "../../src/x86/tables/row.js";
import { has } from "../support/tools.js";
import { jasEach } from "./batch.js";
import { LLVM } from "./llvm.js";
import { doubtfulStatements, outcomes } from "./mutations.js";
import { expectNone } from "./report.js";
import { allForms } from "./walk.js";

describe("an invalid line", () => {
  it("is refused: whatever assembles after one change to a valid line decodes to just what was written", () => {
    // Forms that differ only in their opcodes are matched alike, so one stands for all.
    const kinds = new Map(
      allForms().map((form) => [[form.syntax, form.opcode.scheme, form.flags, form.modes].join(), form]),
    );
    for (const [bits, statements] of doubtfulStatements([...kinds.values()])) {
      const { refused, faults } = outcomes(statements, bits, has(LLVM));
      expectNone(faults);
      expect(refused).toBeGreaterThan(statements.length / 4);
    }
  });

  const refuses = (bits: 16 | 32 | 64, lines: string[]) =>
    expect(jasEach(lines, bits).flatMap(({ bytes }, i) => (bytes ? lines[i] : []))).toEqual([]);

  it("of another mode is refused", () => {
    refuses(64, [
      "aaa",
      "push es",
      "pusha",
      "arpl ax, bx",
      "into",
      "push eax",
      "jcxz $",
      "mov ax, [bx]",
      "paveb mm0, mm1",
    ]);
    for (const bits of [16, 32] as const) {
      refuses(bits, ["swapgs", "cqo", "mov sil, 1", "mov eax, [rax]", "addps xmm8, xmm0", "tilezero tmm0", "inc r16d"]);
    }
  });

  it("with a high byte and any REX prefix is refused", () => {
    refuses(64, [
      "mov ah, sil",
      "mov ah, r8b",
      "mov ah, [r8]",
      "movzx rax, ah",
      "{rex} inc ah",
      "mov ah, [r16]",
      "{nf} inc ah",
    ]);
  });

  it("with a register that its encoding cannot reach is refused", () => {
    refuses(64, [
      "addps xmm16, xmm0",
      "vpand xmm16, xmm0, xmm1",
      "{vex} vaddps xmm16, xmm0, xmm1",
      "xsave [r16]",
      "pshufb xmm0, [r16]",
    ]);
  });

  it("with a decorator that its form lacks is refused", () => {
    refuses(64, [
      "vmovd xmm0{k1}, eax",
      "vpaddb zmm0, zmm1, [rax]{1to64}",
      "vaddps ymm0, ymm1, ymm2, {rn-sae}",
      "vpcmpeqb k1{k2}{z}, zmm0, zmm1",
    ]);
  });

  it("with an address of a size that its instruction cannot have is refused", () => {
    refuses(64, ["movdir64b eax, [rbx]", "enqcmd rax, [ebx]", "bndmk bnd0, [eax]", "bndldx bnd0, [rel $]"]);
    refuses(16, ["bndcl bnd0, [bx]", "vpgatherdd xmm0, [bx+xmm1], xmm2"]);
  });
});

describe("a row", () => {
  const expand = (row: Row) => () =>
    new FormGroup("x", { title: "", feature: "8086", table: () => ({}) }, () => [row]).forms;

  it.each<[string, Row]>([
    ["an unknown operand", ["r33", "M", "FF /0"]],
    ["an Op/En of the wrong length", ["r32, r32", "M", "01 /r"]],
    ["no ModRM byte for its operands", ["r32, r32", "MR", "01"]],
    ["an immediate that the opcode lacks", ["r32, imm8", "MI", "C1 /0"]],
    ["an immediate of another size than the opcode's", ["r32, imm8", "MI", "C1 /0 id"]],
    ["a mask outside EVEX", ["xmm{k}, xmm", "RM", "VEX.128.0F 10 /r"]],
    ["vvvv without a prefix to hold it", ["xmm, xmm, xmm", "RVM", "0F 58 /r"]],
    ["alternatives out of step", ["m16|m32|m64", "M", "DF|DB /0"]],
    ["an unknown flag", ["", "ZO", "90", "lokc"]],
  ])("with %s is not valid", (_, row) => {
    expect(expand(row)).toThrow("bad row");
  });
});
