import fc from "fast-check";

const SECTIONS = [".text", ".data", ".rodata", "__TEXT,__more code", "__DATA,__table align=16"];
const LABELS_PER_SECTION = 7;

/** In these, `@` is a label or an extern with perhaps an offset, and `#` is one with none. */
const CODE = [
  "call @",
  "jmp @",
  "jnz @",
  "push 15\ncall @",
  "lea rax, [@]",
  "mov byte [@], 1",
  "cmp word [@], 0x1234",
  "add dword [@], 0x12345678",
  "vpshufd ymm1, [@], 3",
  "mov rax, @",
  "mov rcx, [# wrt ..gotpcrel]",
  "mov r9d, [# wrt ..gotpcrel]",
  "call [# wrt ..gotpcrel]",
  "cmp qword [# wrt ..gotpcrel], 0",
  "mov rdi, [# wrt ..tlvp]",
  "times 50 nop",
  "align 16",
];
const DATA = ["dq @", "dq @, 7, @", "dd @ - $", "dd @ - $$", "db 1, 2, 3", "align 8, db 0"];

/** Sources that are dense with relocations. Every section starts with a label, without which NASM refuses them. */
export function relocatingPrograms(): fc.Arbitrary<string> {
  const labels = SECTIONS.flatMap((_, s) => Array.from({ length: LABELS_PER_SECTION }, (_, l) => `s${s}l${l}`));
  const name = fc.constantFrom(...labels, "ext1", "ext2", "block", "zeros");
  const offset = fc.constantFrom("", "", "", "+1", "+8", "+300");
  const line = (templates: string[]) =>
    fc
      .tuple(fc.constantFrom(...templates), name, offset)
      .map(([text, target, extra]) => text.replaceAll("@", target + extra).replace("#", target));
  const declaration = fc.constantFrom("", "", "global #\n", "global #:private_extern\n", "static #\n");
  const sections = SECTIONS.map((section, s) => {
    const body = fc.array(line(/text|code/.test(section) ? CODE : DATA), { maxLength: 3 });
    const blocks = fc.array(fc.tuple(declaration, body), {
      minLength: LABELS_PER_SECTION,
      maxLength: LABELS_PER_SECTION,
    });
    return fc.tuple(blocks, fc.nat(3)).map(([all, unused]) => {
      const text = all.map(
        ([declared, lines], l) => `${declared.replace("#", `s${s}l${l}`)}s${s}l${l}:\n${lines.join("\n")}`,
      );
      const tail = Array.from({ length: unused }, (_, i) => `s${s}end${i}:`);
      return [`section ${section}`, ...text, ...tail].join("\n");
    });
  });
  const head =
    "%use smartalign\nalignmode p6\ndefault rel\nextern ext1, ext2\ncommon block 24\nsection .bss\nzeros: resb 40\n";
  return fc.tuple(...sections).map((parts) => `${head}${parts.join("\n")}\n`);
}

/** Flat binaries whose sections are placed in many ways. Some of them contradict themselves, and NASM refuses those. */
export function placedPrograms(): fc.Arbitrary<string> {
  const names = [".text", ".data", "a", "b", ".bss", "z"];
  const attribute = (index: number) =>
    fc.constantFrom(
      ...["", "", "", "align=16", "align=1", "valign=32", `start=${0x10000 * index + 0xfff0}`],
      ...[`vstart=${0x100000 * index}`, "follows=.text", "vfollows=.data"],
    );
  const sections = names.map((name, index) =>
    fc.tuple(attribute(index), fc.nat(40), fc.boolean()).map(([asked, size, aligns]) => {
      const contents = index < 4 ? `dd l${(index + 1) % 6}\ntimes ${size} db ${index}` : `resb ${size}`;
      const header = `section ${name} ${name === "z" ? "nobits" : ""} ${index === 0 && /follows/.test(asked) ? "" : asked}`;
      return `${header}\nl${index}:\n${contents}\n${aligns ? "sectalign 8" : ""}\n.end:\nc${index} equ ${size - 3}`;
    }),
  );
  const origin = fc.constantFrom("", "org 0x7c00", "org 0x101");
  return fc
    .tuple(origin, fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }), ...sections)
    .map(([org, order, ...parts]) => `${org}\n${order.map((index) => parts[index]).join("\n")}\n`);
}
