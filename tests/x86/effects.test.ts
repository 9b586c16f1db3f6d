// The effects that iced-x86 cannot confirm. The expected values are from Intel's manuals and its APX specification.
import { describe, expect, it } from "vitest";
import { parseEffects } from "../../src/x86/effects/stated.js";
import { effectsOf, formOf } from "../rows/direct.js";
import { summaryOf } from "../rows/effect-summary.js";
import type { Argument } from "../rows/statement.js";
import { usualSettings } from "../rows/walk.js";

function argument(text: string): Argument {
  if (text.startsWith("[")) return { kind: "memory", base: text.slice(1, -1), displacement: 0n };
  return /^-?\d/.test(text) ? { kind: "immediate", value: BigInt(text) } : { kind: "register", name: text };
}

function has(line: string, expected: Record<string, string>): void {
  it(line, () => {
    const words = line.split(/,? /);
    const prefixes = words.filter((word) => word.startsWith("{"));
    const [mnemonic, ...operands] = words.slice(prefixes.length);
    const statement = { prefixes, mnemonic, operands: operands.map(argument) };
    expect(summaryOf(effectsOf(statement, formOf(statement, usualSettings(64)), 64))).toEqual(expected);
  });
}

describe("APX", () => {
  has("add r16, r17", { r16: "rw", r17: "r" });
  has("add r31, rbx, [r20]", { r31: "w", rbx: "r", r20: "r", memory: "r", width: "8" });
  has("{nf} add al, bl", { rax: "rp", rbx: "r" });
  has("add al, bl, cl", { rax: "w", rbx: "r", rcx: "r" });
  has("{zu} setz al", { rax: "w" });
  has("{nf} mul rbx", { rax: "rw", rdx: "w", rbx: "r" });
  has("cmovz rax, rbx, rcx", { rax: "w", rbx: "r", rcx: "r" });
  has("cfcmovz rax, [rbx]", { rax: "w", rbx: "r", memory: "r?", width: "8" });
  has("cfcmovz [rbx], eax", { rax: "r?", rbx: "r", memory: "w?", width: "4" });
  has("push2 rbx, rbp", { rbx: "r", rbp: "r", rsp: "rw", stack: "-16" });
  has("pop2p rbp, rbx", { rbx: "w", rbp: "w", rsp: "rw", stack: "16" });
  has("jmpabs 4096", { flow: "jump" });
});

describe("AVX10.2 and AMX", () => {
  has("vfmadd231bf16 zmm1, zmm2, zmm31", { xmm1: "rw", xmm2: "r", xmm31: "r" });
  has("vcomxss xmm1, xmm2", { xmm1: "r", xmm2: "r" });
  has("tdpbf8ps tmm1, tmm2, tmm3", { tmm1: "rw", tmm2: "r", tmm3: "r" });
  has("t2rpntlvwz0 tmm2, [rax]", { tmm2: "w", tmm3: "w", rax: "r", memory: "r" });
});

describe("an instruction that gives a constant", () => {
  has("or eax, -1", { rax: "w" });
  has("and rax, 0", { rax: "w" });
  has("or eax, 1", { rax: "rw" });
  has("vpternlogd zmm1, zmm2, zmm3, 255", { xmm1: "w" });
  has("xor eax, ebx, ebx", { rax: "w" });
  has("xor [rax], eax", { rax: "r", memory: "rw", width: "4" });
  has("subps xmm1, xmm1", { xmm1: "rw" });
});

it("rejects an effect that the notation does not have", () => {
  for (const word of ["access=x", "reads=rzx", "flow=up", "stack=1", "raeds=rax", "width=wide"]) {
    expect(() => parseEffects(word, 64), word).toThrow(/unknown/);
  }
});
