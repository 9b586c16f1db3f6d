import { expect, test } from "vitest";
import { EXAMPLES } from "../../playground/examples.js";
import { hex } from "../../playground/explain/explanation.js";
import { explainParts } from "../../playground/explain/parts.js";
import { answer } from "../../playground/worker/answer.js";
import { Inspector } from "../../src/inspect/inspection.js";

const inspector = new Inspector();
const assemble = (source, choices = {}, seconds = Infinity) =>
  answer(inspector, { source, dialect: "nasm", bits: undefined, format: "elf64", ...choices }, seconds);

/** The last statement's parts, one to a line. */
const explained = (source, choices) =>
  explainParts(assemble(source, choices).rows.at(-1))
    .map(({ bytes, title, sentences }) => `${hex(bytes)} ${title}: ${sentences.join(" ")}`)
    .join("\n");

// The bytes are NASM's.
test.each([
  ["add r9, [r8+r10*8]", "4f REX prefix: W: 64-bit operands. R: reaches `r9`. X: reaches `r10`. B: reaches `r8`."],
  ["mov eax, [rax+rsp]", "04 SIB: scale: × 1. index: `rax`. base: `rsp`."],
  ["lea eax, [rbx*5]", "9b SIB: scale: × 4. index: `rbx`. base: `rbx`."],
  ["mov eax, [rsp]", "24 SIB: scale: × 1. index: none. base: `rsp`."],
  ["neg ecx", "d9 ModRM: mod: no memory operand. reg: /3, part of the opcode. r/m: `ecx`."],
  ["push r12", "54 Opcode: The operation: `push`. reg: `r12`."],
  ["add eax, -2", "fe Immediate: The value 254 (`0xfe`), or −2 if it is signed."],
  ["nop\nx: jmp x", "fe Displacement: −2 from the next instruction, which gives `0x1`."],
  ["x: lea eax, [rel x]", "r/m: relative to `rip`.\nfa ff ff ff Displacement: −6 from the next instruction"],
  ["mov ecx, [abs -8]", "f8 ff ff ff Displacement: The address `0xfffffffffffffff8`."],
  ["extern f\ncall f", "00 00 00 00 Displacement: The linker fills it in, from `f`."],
  ["mov ax, bx", "66 Prefix: Makes the operand size 16 bits."],
  ["pxor xmm0, xmm1", "66 Prefix: Selects this instruction"],
  ["pcmpgtb mm0, [fs:rax]", "64 Prefix: Takes the address in the segment `fs`."],
  ["rep movsb", "f3 Prefix: `rep`: repeats"],
  ["vpxor ymm0, ymm5, ymm2", "c5 d5 VEX prefix: vvvv: `ymm5`. L: 256-bit vectors. pp: stands for the prefix `66`."],
  ["vaddps zmm0{k3}, zmm1, [rax+128]", "LL: 512-bit vectors. aaa: the mask `k3`."],
  ["vaddps zmm0, zmm1, [rax+128]", "02 Displacement: Adds +2 × 64 = +128 to the address."],
  ["vaddps zmm0, zmm1, [rax+8]{1to16}", "02 Displacement: Adds +2 × the size of an element"],
  ["vblendvps xmm0, xmm1, xmm2, xmm7", "70 Immediate: Its upper four bits are `xmm7`."],
  ["bits 16\nmov ax, [bp+di+2]", "43 ModRM: mod: memory + disp8. reg: `ax`. r/m: the address is in `bp+di`."],
])("%j is explained", (source, words) => {
  expect(explained(source)).toContain(words);
});

test("a flat format's addresses include the origin", () => {
  expect(explained("org 0x7c00\njmp $", { format: "bin" })).toContain("which gives `0x7c00`");
});

const MEANT_MESSAGES = {
  "Bugs that checks find": ["misaligned-call", "register-not-restored"],
  "Mistakes, explained": ["missing-size", "size-mismatch", "undefined-symbol", "unknown-instruction"],
};

test.each(EXAMPLES)("the example $title gives only the messages that it is meant to", (example) => {
  const { messages, rows } = answer(inspector, example, Infinity);
  const line = example.source.split("\n").findIndex((text) => text.includes(example.startAt));
  expect(messages.map(({ code }) => code).sort()).toEqual(MEANT_MESSAGES[example.title] ?? []);
  expect(rows.find((row) => row.line === line)?.instruction).toBeDefined();
});

test.each(["%rep 1000000\nnop\n%endrep", "times 100000000 db 0", '%include "other.asm"'])("%j is refused", (source) => {
  const { messages, object } = assemble(source);
  expect(messages[0].severity).toBe("error");
  expect(messages[0].help ?? "").not.toContain("--limit");
  expect(object).toBeUndefined();
});

test("a run that is out of time says so, and gives no output", () => {
  const { failure, object } = assemble("nop", {}, -1);
  expect([failure, object]).toEqual([expect.stringContaining("was stopped"), undefined]);
});

test("a long listing is cut, and says by how much", () => {
  const { rows, omittedRows } = assemble("%rep 2500\nnop\n%endrep");
  expect([rows.length, omittedRows]).toEqual([2000, 500]);
});
