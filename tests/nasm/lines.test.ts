import { describe, expect, it } from "vitest";
import { assemble, encodes, messages, output, rejects, warns } from "../support/assemble.js";
import { hex } from "../support/text.js";
import { has, nasmEach } from "../support/tools.js";

describe("labels", () => {
  it("needs no colon", () => encodes("a nop / b / jmp a / jmp b", "90 eb fd eb fc"));
  it("scopes local labels", () => encodes("a: / .x: nop / b: / .x: jmp .x / jmp a.x", "90 eb fe eb fb"));
  it("keeps the scope over equ and ..@", () => encodes("a: / k equ 1 / ..@y: / .x: jmp a.x", "eb fe"));
  it("escapes reserved names", () => encodes("$rax: jmp $rax", "eb fe"));
  it("takes a mnemonic as a name", () => encodes("add: jmp add / ord db 7 / jmp ord", "eb fe 07 eb fd"));
  it("ignores the case of keywords only", () => encodes("a: NOP / A: MOV EAX, DWORD A-a", "90 b8 01 00 00 00"));
  it("allows the same value twice", () => encodes("x equ 1 / x equ 1 / db x", "01"));
  it("refuses another value", () => rejects("a: nop / a: nop", "redefined-symbol"));
  it("refuses a misspelt instruction", () => rejects("syscal", "lone-word"));
  it("refuses a misspelt far jump", () => rejects("jmpp code:start", "unknown-instruction"));
  it("warns of it when lenient", () => warns("syscal", "lone-word", { strict: false }));
  it("does not call a repeated typo a redefinition", () =>
    expect(assemble("syscal / nop / syscal").diagnostics.map(({ code }) => code)).toEqual(["lone-word", "lone-word"]));
  it("reports an undefined label once", () =>
    rejects("jmp x / times 200 nop / jz short x / dd x / y equ x / db 1/y", "undefined-symbol"));
  it("keeps the label of a bad line", () => rejects("a: mov eax,, 1 / .x: jmp a / jmp a.x", "syntax"));
  it("goes on after an error", () => expect(messages(assemble("mvo eax, 1 / db 1/0 / jmp x"))).toHaveLength(3));
  it("follows a long chain of forward equates", () => {
    const chain = Array.from({ length: 20_000 }, (_, i) => `x${i} equ x${i + 1} + 1\n`).join("");
    encodes(`dd x0\n${chain}x20000 equ 0\n`, "20 4e 00 00");
  });
  it("shows a cycle", () => rejects("x equ y+1 / y equ x+1 / db x", "circular-definition"));
});

describe("data", () => {
  it("repeats lists", () => encodes("dw 2 dup (1, 2 dup byte ('ab'))", "01 00 61 62 61 62 01 00 61 62 61 62"));
  it("fixes $ at the line's start", () => encodes("nop / db $-$$, $-$$ / times 2 db $-$$", "90 01 01 03 03"));
  it("repeats a jump to one place", () => encodes("times 2 jmp $", "eb fe eb fc"));
  it("pads after a jump", () => encodes("jmp a / a: times 4-($-$$) db 7", "eb 00 07 07"));
  it("refuses padding to a place passed", () => rejects("times 515 nop / times 510-($-$$) db 0", "negative-count"));
  it("refuses a forward count", () => rejects("times x db 0 / x equ 3", "not-yet-defined"));
  it("takes a count from two forward labels", () => encodes("times b-a db 7 / a: nop / b:", "07 90"));
  it("includes part of a file", () => encodes("incbin 'f', 1, 2", "62 63", { files: { f: "abcd" } }));
  it("refuses a value that does not fit", () => rejects("db 256", "data-overflow"));
  it("refuses a late one too", () => rejects("db x / x equ 256", "data-overflow"));
  it("allocates nothing for reserved space", () =>
    expect(output("section .bss / resb 1<<40").length).toBeLessThan(2000));
  it("bounds the output", () => rejects("times 1<<40 db 0", "output-limit"));
  it("bounds it after layout too", () => rejects("jmp a / a: times (1<<40)-($-$$) db 0", "output-limit"));
  it("refuses to lose data in .bss", () => rejects("section .bss / dd 5", "contents-in-bss"));
});

describe("structures and alignment", () => {
  const point = "struc p / .x resb 1 / alignb 4 / .y resd 1 / endstruc";
  it("names offsets", () => encodes(`${point} / db p.x, p.y, p_size`, "00 04 08"));
  it("takes a lone field name", () => encodes("struc s / resb 2 / .size / endstruc / db s_size", "02"));
  it("counts from a base", () => encodes("struc f, -8 / .a resd 2 / endstruc / db f.a, f_size", "f8 08"));
  it("fills an instance", () =>
    encodes(`${point} / istruc p / at .x, db 1 / at p.y, db 2 / iend`, "01 00 00 00 02 00 00 00"));
  it("refuses fields out of order", () =>
    rejects(`${point} / istruc p / at .y, db 1 / at .x, db 2 / iend`, "negative-count"));
  it("sizes fields by later constants", () =>
    encodes("struc s / resb n / .a resb 1 / endstruc / db s.a / n equ 5", "05"));
  it("overlays a label", () => encodes("a: nop / absolute a+4 / b: resb 1 / section .text / db b-a", "90 04"));
  it("starts a section at a later constant", () => encodes("section .a start=k / db 1 / k equ 2", "00 00 01"));
  it("aligns with what it is given", () => encodes("nop / align 4, db 7 / nop / align 2", "90 07 07 07 90 90"));
  it("aligns with long no-ops", () => encodes("%use smartalign / alignmode p6 / nop / align 4", "90 0f 1f 00"));
});

describe("addresses", () => {
  it("does algebra", () => encodes("lea eax, [(rbx+1)*5 - 5]", "8d 04 9b"));
  it("takes a displacement outside", () => encodes("lea eax, 4[rbx+4]", "8d 43 08"));
  it("drops ptr", () => encodes("mov dword ptr [rax], 1 / mov eax, dword ptr fs:[rax]", "c7 00 01 00 00 00 64 8b 00"));
  it("keeps a ptr that is defined later", () => encodes("mov eax, dword ptr [rax] / ptr equ 4", "8b 40 04"));
  it("shortens a forward displacement", () =>
    encodes("lea eax, [rbx+k] / lea eax, [rbx+z] / k equ 4 / z equ 0", "8d 43 04 8d 03"));
  it("keeps fs absolute under default rel", () => encodes("default rel / mov eax, [fs:8]", "64 8b 04 25 08 00 00 00"));
  it("makes a forward number absolute", () =>
    expect(hex(output("default rel / mov eax, [k] / k equ 8", { format: "bin", bits: 64 }))).toBe(
      hex("8b 04 25 08 00 00 00"),
    ));
  it("ignores wrt on a number", () =>
    encodes("mov eax, [rbx+8 wrt ..sym] / mov eax, [rbx wrt ..plt]", "8b 43 08 8b 03"));
  it("refuses three registers", () => rejects("lea eax, [rax+rbx+rcx]", "bad-address"));
  it("refuses a subtracted register", () => rejects("lea eax, [rax-rbx]", "bad-address"));

  it.skipIf(!has("nasm"))("chooses NASM's base and index", () => {
    const pairs = ["rax rbx", "rbx rax", "rbp rsi", "r13 r8", "r8 r10", "rsp rax", "rdi rsp"].map((pair) =>
      pair.split(" "),
    );
    const shapes =
      "A+B A*1+B A+B*1 A*1+B*1 4+A+B A+B+4+8 A+4+B+8 A+B+4-4 A+B+0+0 A+B+(4+8) A+B+4*2 (A+4)*1+B A*2+B-A A+B+A-A A+B+16*0+32";
    const lines = pairs.flatMap(([a, b]) =>
      shapes.split(" ").map((x) => `lea eax, [${x.replaceAll("A", a).replaceAll("B", b)}]`),
    );
    lines.push(...["rax", "rax*1", "rax*2", "rax+rax", "rax*2+1+1"].map((x) => `lea eax, [nosplit ${x}]`));
    const ours = lines.map((line) => assemble(line, { format: "bin", bits: 64 }).bytes);
    const expected = nasmEach(lines);
    expect(lines.map((line, i) => `${line}: ${ours[i] && hex(ours[i])}`)).toEqual(
      lines.map((line, i) => `${line}: ${expected[i]}`),
    );
  });
});
