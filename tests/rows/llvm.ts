import { spawnSync } from "node:child_process";
import type { Bits } from "../../src/settings/settings.js";
import type { Reading } from "./meaning.js";
import { type Argument, DEFAULT_FLAGS, type MemoryArgument } from "./statement.js";

export const LLVM = "llvm-mc-22";

const TRIPLES = { 16: "i386-unknown-linux-code16", 32: "i386", 64: "x86_64" };
const SIZES: Readonly<Record<string, number>> = {
  byte: 1,
  word: 2,
  dword: 4,
  qword: 8,
  tbyte: 10,
  xmmword: 16,
  ymmword: 32,
  zmmword: 64,
};

function memoryOf(text: string, length: number): Argument {
  const [, size, segment, sum, count] = /^(?:(\w+) ptr )?(?:(\w+):)?\[(.*)\](?:\{1to(\d+)\})?$/.exec(text) ?? [];
  const memory: MemoryArgument = { kind: "memory", size: SIZES[size], segment, displacement: 0n };
  if (count) memory.broadcast = Number(count);
  for (const term of sum.replaceAll(" - ", " + -").split(" + ")) {
    const [, scale, name] = /^(?:(\d)\*)?([a-z]\w*)$/.exec(term) ?? [];
    if (!name) memory.displacement = BigInt(term);
    else if (!scale && !memory.base && !name.includes("mm")) memory.base = name;
    else if (!name.endsWith("iz")) Object.assign(memory, { index: name, scale: Number(scale ?? 1) });
  }
  // For a gather it gives the size of all the elements.
  if (memory.index?.includes("mm")) memory.size = undefined;
  if (memory.base === "rip") memory.displacement += BigInt(length);
  return memory;
}

function operandOf(text: string, length: number): Argument {
  if (text.includes("[")) return memoryOf(text, length);
  if (/^-?\d/.test(text)) return { kind: "immediate", value: BigInt(text) };
  return { kind: "register", name: text === "st" ? "st0" : text.replace(/[()]/g, "") };
}

function readingOf(text: string, length: number): Reading | undefined {
  const reading: Reading = { prefixes: [], mnemonic: "", operands: [] };
  const plain = text.replace(/#.*/g, "").replace(/(?:, )?\{(?!1to)(.*?)\}|\b(lock|wait)\b/g, (_, word = "", prefix) => {
    if (prefix || word === "nf") reading.prefixes.push(prefix ?? "{nf}");
    else if (word === "z") reading.zeroing = true;
    else if (word.endsWith("sae")) reading.rounding = word;
    else if (/^k\d$/.test(word)) reading.mask = word;
    else if (word.startsWith("dfv=")) {
      const value = DEFAULT_FLAGS.reduce((sum, flag, bit) => sum + (word.includes(flag, 4) ? 1 << bit : 0), 0);
      reading.operands.push({ kind: "flags", value: BigInt(value) });
    }
    return "";
  });
  const [, mnemonic, operands] = /^\s*(\w+)[ \t]*(.*)\s*$/.exec(plain) ?? [];
  if (!mnemonic) return undefined;
  reading.mnemonic = mnemonic;
  for (const operand of operands.split(","))
    if (operand.trim()) reading.operands.push(operandOf(operand.trim(), length));
  if (!reading.prefixes.includes("wait")) return reading;
  return { ...reading, prefixes: [], mnemonic: mnemonic.replace(/^fn/, "f") };
}

/** What LLVM reads in each run of bytes; undefined unless it is exactly one instruction. */
export function llvmReadings(runs: Uint8Array[], bits: Bits): (Reading | undefined)[] {
  if (runs.length === 0) return [];
  // Brackets keep a bad run from taking bytes of the next, and `int 165` marks the end of each.
  const input = runs.map((bytes) => `[${bytes.join(" ")}] [205 165]\n`).join("");
  const flags = ["--disassemble", `--triple=${TRIPLES[bits]}`, "--output-asm-variant=1"];
  const { stdout, stderr } = spawnSync(LLVM, flags, { input, encoding: "utf8", maxBuffer: 1 << 30 });
  const invalid = new Set([...stderr.matchAll(/^<stdin>:(\d+):/gm)].map(([, line]) => Number(line) - 1));
  const texts = stdout.replace("\t.text\n", "").split("\tint\t165\n");
  if (texts.length !== runs.length + 1) throw new Error(`${LLVM} stopped early: ${stderr.slice(-500)}`);
  return runs.map((bytes, i) => (invalid.has(i) ? undefined : readingOf(texts[i], bytes.length)));
}
