import fc from "fast-check";
import { describe, it } from "vitest";
import { has } from "../support/tools.js";
import { likeGas } from "./support.js";

const LABELS = 12;

const label = fc.nat(LABELS - 1).map((n) => `.L${n}_@`);

const piece = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(fc.constantFrom("jmp", "jz"), label).map((parts) => parts.join(" ")) },
  { weight: 4, arbitrary: fc.integer({ min: 1, max: 40 }).map((count) => `.zero ${count}`) },
  { weight: 2, arbitrary: fc.constantFrom(".p2align 4,,10; .p2align 3", ".p2align 4", ".p2align 5,,20", ".p2align 1") },
  { weight: 1, arbitrary: fc.constantFrom("jmp ext", ".cfi_adjust_cfa_offset 8", ".uleb128 .L11_@-.L0_@") },
);

/** Each label has a few pieces after it, so that most jumps are near the limit of the short form. */
const routine = fc.array(fc.array(piece, { maxLength: 7 }), { minLength: LABELS, maxLength: LABELS });

describe.skipIf(!has("as"))("layout", () => {
  it.each(["elf64", "elf32"] as const)("sizes jumps and padding as GNU as does, in %s", (format) => {
    const sections = fc.sample(routine, { seed: 8, numRuns: 400 }).map((blocks, n) => {
      const body = blocks.map((pieces, i) => `.L${i}_@: ${pieces.join("\n")}`).join("\n");
      return `.section .text.${n}\n.cfi_startproc\nnop\n${body.replaceAll("@", `${n}`)}\n.cfi_endproc\n`;
    });
    likeGas(sections.join(""), format);
  });

  it.each([
    ["elf64", 64],
    ["elf64", 32],
    ["elf32", 32],
    ["elf32", 16],
  ] as const)("pads as GNU as does, in %s with %i-bit code", (format, bits) => {
    likeGas(`.code${bits}; n = 1; .rept 140; .zero 256 - n; .p2align 8; n = n + 1; .endr`, format);
  });

  it("follows a long chain in which each widened jump pushes the one before out of range", () => {
    const links = Array.from({ length: 3000 }, (_, i) => `jmp .L${i + 1}; .zero 62; .L${i}: .zero 0`);
    likeGas(`${links.join("\n")}\n.zero 200; .L3000:\n`);
  });
});
