import { readFileSync } from "node:fs";
import iced from "iced-x86";
import { describe, expect, it } from "vitest";
import { readElf } from "../support/elf.js";
import { has } from "../support/tools.js";
import { jasEach } from "./batch.js";
import { expectNone } from "./report.js";

const { Decoder, DecoderOptions, Formatter, FormatterSyntax, Instruction, MemorySizeOptions } = iced;

const LIBRARIES: [path: string, bits: 32 | 64][] = [
  ["/usr/lib/x86_64-linux-gnu/libc.so.6", 64],
  ["/usr/lib/x86_64-linux-gnu/libm.so.6", 64],
  ["/usr/lib/x86_64-linux-gnu/libstdc++.so.6", 64],
  ["/usr/lib/x86_64-linux-gnu/libcrypto.so.3", 64],
  ["/usr/lib32/libc.so.6", 32],
  ["/usr/lib32/libm.so.6", 32],
  ["/usr/lib32/libstdc++.so.6", 32],
];

const formatter = new Formatter(FormatterSyntax.Nasm);
formatter.hexPrefix = "0x";
formatter.hexSuffix = "";
formatter.showBranchSize = false;
formatter.branchLeadingZeros = false;
formatter.memorySizeOptions = MemorySizeOptions.Minimal;

/** Each instruction is shown as if it stood here, so that a target's text says how far away it is. */
const ORIGIN = 0x40000000n;

function* disassemble(code: Uint8Array, bits: number): Generator<string> {
  const decoder = new Decoder(bits, code, DecoderOptions.None);
  const instruction = new Instruction();
  while (decoder.canDecode) {
    decoder.ip = ORIGIN;
    decoder.decodeOut(instruction);
    if (!instruction.isInvalid) yield formatter.format(instruction);
  }
  instruction.free();
  decoder.free();
}

/** The code of each function that has unwind rules. Between functions, hand-written libraries keep data. */
function* functions(file: Buffer): Generator<Uint8Array> {
  // The pointers are relative, and a shared library's read-only part is mapped as it lies in the file.
  const elf = readElf(file);
  const [text, index, frames] = [".text", ".eh_frame_hdr", ".eh_frame"].map((name) => elf.section(name));
  const word = ({ bytes }: typeof text, at: number) => new DataView(bytes.buffer, bytes.byteOffset).getInt32(at, true);
  for (let i = 0; i < word(index, 8); i++) {
    const start = index.bytes.byteOffset + word(index, 12 + 8 * i) - text.bytes.byteOffset;
    const entry = index.bytes.byteOffset + word(index, 16 + 8 * i) - frames.bytes.byteOffset;
    if (start >= 0) yield text.bytes.subarray(start, start + word(frames, entry + 12));
  }
}

const TARGET = /(?<=\b(?:j\w+|call|loop\w*|xbegin) |\brel (?:\w+:)?)0x\w+/;

/** Targets become relative, and an index without a base stays one. */
const asSource = (text: string): string =>
  text.replace(TARGET, (target) => `$+${BigInt(target) - ORIGIN}`).replace(/\[(?=(\w+:)?\w+\*)/, "[nosplit ");

/** NASM's choice for a small constant is the 32-bit move, which clears the upper half. */
const shortened = (text: string): string =>
  text.replace(
    /^mov r(?:(\d+)|(\w+))(,(?:\d|0x\w{1,8}))$/,
    (_, number, name, value) => `mov ${name ? `e${name}` : `r${number}d`}${value}`,
  );

describe("the distinct instructions of a system library", () => {
  for (const [path, bits] of LIBRARIES) {
    it.skipIf(!has(path))(`${path} decode the same once assembled again`, () => {
      const distinct = new Set<string>();
      for (const code of functions(readFileSync(path))) for (const text of disassemble(code, bits)) distinct.add(text);
      const texts = [...distinct];
      const faults = jasEach(texts.map(asSource), bits).flatMap(({ bytes, message }, i) => {
        const again = bytes ? [...disassemble(bytes, bits)].join(" / ") : message;
        return again === texts[i] || again === shortened(texts[i]) ? [] : `${texts[i]}: ${again}`;
      });
      expectNone(faults);
      expect(texts.length).toBeGreaterThan(10_000);
    });
  }
});
