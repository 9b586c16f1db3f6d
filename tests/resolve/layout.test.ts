import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assemble, encodes, output, rejects } from "../support/assemble.js";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { gas, has, nasm } from "../support/tools.js";

const flat = (source) => output(source, { format: "bin", bits: 64, strict: false });

/** Blocks of about a short jump's reach, so that most jumps are within a few bytes of the limit. */
function program(blocks) {
  const near = fc.integer({ min: -3, max: 4 });
  const line = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.tuple(fc.constantFrom("jmp", "jz", "jnc"), near).map(
        ([op, d]) =>
          (at) =>
            `${op} ${at(d)}`,
      ),
    },
    { weight: 3, arbitrary: fc.integer({ min: 20, max: 44 }).map((n) => () => `times ${n} nop`) },
    fc.constantFrom(2, 4, 8, 16).map((n) => () => `align ${n}`),
    fc.tuple(fc.constantFrom("add ecx, #", "push #", "mov rax, #", "lea eax, [rbx+#]", "shl eax, #&7"), fc.nat(5)).map(
      ([text, k]) =>
        () =>
          text.replace("#", `c${k}`),
    ),
    fc.tuple(fc.constantFrom("add ecx, #", "lea eax, [rbp+#]", "vaddps zmm0, zmm1, [rax+#]"), near, near).map(
      ([text, a, b]) =>
        (at) =>
          text.replace("#", `${at(a)}-${at(b)}`),
    ),
    near.map((d) => (at) => `call ${at(d)}`),
  );
  const constants = "c0 equ 0\nc1 equ 1\nc2 equ 127\nc3 equ c2+1\nc4 equ c5-200\nc5 equ b2-b0\n";
  return fc
    .array(fc.array(line, { minLength: 2, maxLength: 7 }), { minLength: blocks, maxLength: blocks })
    .map((parts) => {
      const label = (i) => (d) => `b${Math.max(0, Math.min(blocks, i + d))}`;
      const body = parts.map((lines, i) => `b${i}:\n${lines.map((make) => `${make(label(i))}\n`).join("")}`);
      return `bits 64\n${body.join("")}b${blocks}:\n${constants}`;
    });
}

describe.skipIf(!has("nasm"))("seeded random programs give NASM's bytes", () => {
  const runs = Number(process.env.LAYOUT_RUNS ?? 1);
  it.each([
    [12, 100],
    [60, 40],
    [600, 3],
  ])(
    "of %i blocks",
    (blocks, count) => {
      let compared = 0;
      for (const source of fc.sample(program(blocks), { seed: blocks, numRuns: count * runs })) {
        let expected: Uint8Array;
        try {
          expected = nasm(source, ["-f", "bin", "--limit-passes", "300"]);
        } catch {
          // NASM's passes can go round in a circle. We must still find a layout.
          expect(flat(source).length, source).toBeGreaterThan(0);
          continue;
        }
        compared++;
        expect(hex(flat(source)), source).toBe(hex(expected));
      }
      expect(compared).toBeGreaterThan((count * runs) / 2);
    },
    600_000,
  );
});

it.skipIf(!has("nasm"))("gives NASM's bytes where the preprocessor pads to fixed offsets", () => {
  const pad = (to) => `%assign pad ${to}-($-$$)\ntimes pad db 0xff\n`;
  for (const text of fc.sample(program(12), { seed: 5, numRuns: 25 })) {
    const source = text.replace("b4:", `${pad(1000)}b4:`).replace("b8:", `${pad(2000)}b8:`);
    expect(hex(flat(source)), source).toBe(hex(nasm(source, ["-f", "bin"])));
  }
});

describe("jumps", () => {
  it("reaches 127 ahead", () => encodes("jmp a / times 127 nop / a:", `eb 7f ${"90".repeat(127)}`));
  it("grows at 128", () => encodes("jmp a / times 128 nop / a:", `e9 80 00 00 00 ${"90".repeat(128)}`));
  it("reaches 128 back", () => encodes("a: times 126 nop / jz a", `${"90".repeat(126)} 74 80`));
  it("refuses a short jump too far", () => rejects("jmp short a / times 128 nop / a:", "jump-out-of-range"));
  it("drops a jump to the next line", () => encodes("times ((a-b)>>31)&1 jmp b / a: / b: ret", "c3"));
  it("keeps one that is needed", () => encodes("times ((a-b)>>31)&1 jmp b / a: nop / b: ret", "eb 01 90 c3"));
  it("repeats one more often", () => encodes("times b-a jmp b / a: nop / nop / b:", "eb 04 eb 02 90 90"));
  it("takes 32 bits of an instruction's count", () => encodes("a: nop / times ((a-$)>>31)+1 rep / ret", "90 c3"));

  it.skipIf(!has("as"))("gives the smallest layout for a chain too long for NASM's passes", () => {
    const count = 5000;
    const chain = (pad) =>
      Array.from({ length: count }, (_, i) => `jmp L${i}\n${pad(62)}\nL${i - 1 < 0 ? "x" : i - 1}:\n${pad(1)}\n`).join(
        "",
      );
    const text = (pad) => `${chain(pad)}${pad(70)}\nL${count - 1}:\n`;
    const expected = readElf(gas(text((n) => `.fill ${n},1,0x90`))).section(".text").bytes;
    expect(expected[0]).toBe(0xe9);
    expect(Buffer.from(flat(text((n) => `times ${n} nop`))).equals(expected)).toBe(true);
  });
});

describe("a source that tests its own layout", () => {
  const far = `e9 80 00 00 00 ${"90".repeat(128)}`;
  it("sees the final size of a forward jump", () =>
    encodes("jmp a / %assign n $-$$ / times 128 nop / a: db n", `${far} 05`));
  it("forgets an error that rested on the first guess", () =>
    encodes("jmp a / %if $-$$ != 5 / %error short / %endif / times 128 nop / a:", far));
  it("is refused if it contradicts itself", () => {
    const { diagnostics } = assemble("jmp a / %if $-$$ == 2 / times 200 nop / %endif / a:");
    expect(diagnostics.map(({ code }) => code)).toEqual(["unstable-layout"]);
  });
  it("is refused if a count does", () => rejects("times (b-a) == 0 db 0 / x: / a equ $$ / b equ x", "unstable-layout"));
});
