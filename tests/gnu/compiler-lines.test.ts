import fc from "fast-check";
import { expect, it } from "vitest";
import { assemble, messages } from "../support/assemble.js";
import { intel, likeGas } from "./support.js";

/** The fast path takes a directive or a jump only after the general reader has met it once. */
const OPENING = `.file 1 "a.c"\n.L0:\n\t.loc 1 1 1\n\tjmp\t.L0\n\tjne\t.L0\n\tcall\t.L0\n\tnop
\t.byte\t0\n\t.value\t0\n\t.long\t0\n\t.quad\t0\n\t.uleb128 0\n\t.sleb128 0\n\t.string\t""\n\t.ascii\t""\n`;

it.each([
  "\t.byte\t0xff\n\t.byte\t-128\n\t.value\t010\n\t.long\t0b11\n\t.quad\t0xffffffffffffffff\n\t.sleb128 -65\n\t.byte\t-0",
  '\t.string\t"a;#b"\n\t.ascii\t"a\\n\\"b"\n\t.string\t"a","b"',
  ".L7:\n\tnop\n.L07:\n\tnop\n.L7_1:\n.L2097152:\n\t.long\t.L07-.L7\n\t.quad\t.L7_1\n\t.quad\t.L2097152\n\t.long\t.L7+1",
  '\tjmp\t.LVL1\n\t.uleb128 .LVL1-.L0\n\t.zero 200\n".LVL1":\n\t.uleb128 .LVL1-.L0\n\t.quad\t.LVL1',
  ".set .L1, 1\n\t.byte\t.L1\n.set .L1, 2\n\t.byte\t.L1\n.eqv .L2, .L1 + 1\n\t.byte\t.L2",
  ".set .L1, rbx\n\tjmp\t.L1",
  "\tcall\tf\n\tcall\tf@PLT\n\tjmp\tg@plt\n\tcall\trax\n\tjne\tf\n\tcall\tf+1\nf:\n\tcall\tf",
  '.L3:\n.section .links, "ao", @progbits, .L3\n\t.quad\t.L3',
  ".macro jne target\n.byte 1\n.endm\n\tjne\t.L0",
])("makes GNU as's object of %j", (source) => likeGas(OPENING.replace(/^.*\.(?:loc|file) .*\n/gm, "") + source));

it("finds labels of more stems than it has tables for", () => {
  const names = Array.from({ length: 60 }, (_, i) => `.L${String.fromCharCode(65 + (i % 26), 97 + i / 26)}1`);
  likeGas(names.map((name) => `\t.quad\t${name}\n${name}:\n\t.quad\t${name}`).join("\n"));
});

const label = fc.constantFrom(".L0", ".L1", ".L2", ".LVU1", ".LVU2", ".L01", "f", "rax", "byte");
const number = fc.constantFrom("0", "1", "-1", "-0", "0x7f", "256", "017", "1f", "4294967296", "0x", "2 + 2", "");
const value = fc.oneof(
  number,
  label,
  fc.tuple(label, label).map((pair) => pair.join("-")),
);
const option = fc.tuple(fc.constantFrom("is_stmt", "discriminator", "view", "isa"), fc.oneof(number, label));
const line = fc.oneof(
  label.map((name) => `${name}:`),
  fc
    .tuple(fc.constantFrom(".byte", ".value", ".long", ".quad", ".uleb128", ".sleb128"), value)
    .map(([name, item]) => `\t${name}\t${item}`),
  fc
    .tuple(fc.constantFrom("jmp", "jne", "call"), label, fc.constantFrom("", "", "@PLT", "@GOT", " # x"))
    .map(([name, target, rest]) => `\t${name}\t${target}${rest}`),
  fc.tuple(number, fc.array(option, { maxLength: 2 })).map((parts) => `\t.loc 1 2 ${parts.flat(2).join(" ")}`),
  fc.constantFrom("\tnop", "\t.p2align 2", "\t.data", "\t.bss", "\t.text", '\t.string\t"a"', '\t.ascii\t"a'),
);

it("gives the object and the messages that the grammar gives", () => {
  const outcome = (text, fastPaths) => {
    const result = assemble(text, { name: "test.s", format: "elf64", fastPaths });
    return [result.bytes, messages(result)];
  };
  const property = fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
    const text = intel(`${OPENING}${lines.join("\n")}\n.L1:\n.L2:\n`);
    expect(outcome(text, true)).toEqual(outcome(text, false));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
