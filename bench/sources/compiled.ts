import type { Dialect } from "./dialects.js";
import { Random } from "./random.js";

const R64 = "rax rcx rdx rbx rsi rdi r8 r9 r10 r11 r12 r13 r14 r15".split(" ");
const R32 = "eax ecx edx ebx esi edi r8d r9d r10d r11d r12d r13d r14d r15d".split(" ");
const ARITHMETIC = ["add", "sub", "and", "or", "xor", "cmp"];
const CONDITIONS = ["e", "ne", "l", "le", "g", "ge", "a", "b", "s"];
const EXTERNALS = ["malloc", "free", "memcpy", "memset", "strlen", "printf", "abort"];
const LINES_PER_OBJECT = 200;
/** Only every fourth function is exported. GNU as leaves a call to one of those to the linker, and NASM does not. */
const EXPORT_EVERY = 4;

/** An instruction, and bounds on its size. */
type Line = readonly [text: string, least: number, most: number];

// Assemblers may choose differently for a jump whose distance is near the limit of the short form,
// so each is surely shorter than the first bound or longer than the second.
const SURELY_SHORT = 116;
const SURELY_NEAR = 140;
const LONGEST_JUMP = 6;

/**
 * About so many lines of what a C compiler emits: functions of basic blocks with loads, stores, arithmetic,
 * branches and calls, then their data. The same seed gives the same program in either dialect.
 */
export function compiledCode(lines: number, dialect: Dialect, seed = 1): string {
  return new Compiler(dialect, new Random(seed), Math.ceil(lines / LINES_PER_OBJECT)).program(lines);
}

class Compiler {
  private readonly out: string[] = [];
  private functions = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly random: Random,
    private readonly objects: number,
  ) {}

  program(lines: number): string {
    const { out, dialect } = this;
    out.push(...dialect.opening(EXTERNALS), dialect.section(".text"));
    while (out.length + 4 * this.objects < lines) this.function();
    out.push(dialect.section(".data"), dialect.align(8));
    for (let i = 0; i < this.objects; i++) {
      out.push(`object${i}:`, `\t${dialect.quads([this.random.below(1e9), i, `text${i}`])}`);
    }
    out.push(dialect.section(".rodata"));
    for (let i = 0; i < this.objects; i++) out.push(`text${i}:`, `\t${dialect.string(`value ${i} is out of range`)}`);
    return `${out.join("\n")}\n`;
  }

  private function(): void {
    const { out, dialect, random } = this;
    const number = this.functions++;
    const frame = 16 * random.between(1, 16) + 8;
    const blocks = Array.from({ length: random.between(2, 24) }, () =>
      Array.from({ length: random.between(2, 10) }, () => this.instruction()),
    );
    out.push(`\t${dialect.align(16)}`);
    if (number % EXPORT_EVERY === 0) out.push(`\t${dialect.global(`function${number}`)}`);
    out.push(`function${number}:`, "\tpush rbp", "\tmov rbp, rsp", "\tpush rbx", `\tsub rsp, ${frame}`);
    blocks.forEach((block, index) => {
      out.push(`${dialect.block(number, index)}:`, ...block.map(([text]) => `\t${text}`));
      const target = random.between(Math.max(0, index - 4), Math.min(blocks.length, index + 9));
      const mnemonic = random.below(5) === 0 ? "jmp" : `j${random.pick(CONDITIONS)}`;
      if (isClearCut(blocks, index, target)) out.push(`\t${mnemonic} ${dialect.block(number, target)}`);
    });
    out.push(`${dialect.block(number, blocks.length)}:`, `\tadd rsp, ${frame}`, "\tpop rbx", "\tpop rbp", "\tret");
  }

  private instruction(): Line {
    const { random, dialect } = this;
    const [q, q2, d, d2] = [random.pick(R64), random.pick(R64), random.pick(R32), random.pick(R32)];
    const kind = random.below(100);
    if (kind < 16) return [`mov ${q}, ${dialect.sized("qword", this.address())}`, 3, 8];
    if (kind < 28) return [`mov ${dialect.sized("qword", this.address())}, ${q}`, 3, 8];
    if (kind < 35) return [`mov ${d}, ${dialect.sized("dword", this.address())}`, 2, 8];
    if (kind < 45) return [`mov ${q}, ${q2}`, 3, 3];
    if (kind < 50) return [`mov ${d}, ${random.below(5000)}`, 5, 6];
    if (kind < 58) return [`${random.pick(ARITHMETIC)} ${d}, ${d2}`, 2, 3];
    if (kind < 67) return [`${random.pick(ARITHMETIC)} ${q}, ${random.below(random.pick([16, 128, 4096]))}`, 4, 7];
    if (kind < 72) return [`lea ${q}, ${this.address()}`, 3, 8];
    if (kind < 76) return [`test ${q}, ${q}`, 3, 3];
    if (kind < 79) return [`movzx ${d}, ${dialect.sized("byte", this.address())}`, 3, 9];
    if (kind < 82) return [`mov ${dialect.sized("dword", this.address())}, ${random.below(256)}`, 6, 12];
    if (kind < 85) return [`${random.pick(["shl", "shr", "sar"])} ${q}, ${random.between(2, 31)}`, 4, 4];
    if (kind < 87) return [`${random.pick(["imul", "cmovne", "cmovl"])} ${q}, ${q2}`, 4, 4];
    if (kind < 89) return [`movsd xmm${random.below(16)}, ${dialect.sized("qword", this.address())}`, 4, 10];
    if (kind < 91)
      return [`${random.pick(["addsd", "mulsd", "pxor"])} xmm${random.below(8)}, xmm${random.below(8)}`, 4, 4];
    if (kind < 95) {
      return [`lea ${q}, ${dialect.ripRelative(random.pick(["object", "text"]) + random.below(this.objects))}`, 7, 7];
    }
    return [`call ${this.callee()}`, 5, 5];
  }

  private callee(): string {
    const number = this.random.below(this.functions);
    const isLocal = number % EXPORT_EVERY !== 0 && this.random.below(3) > 0;
    return isLocal ? `function${number}` : this.dialect.throughPlt(this.random.pick(EXTERNALS));
  }

  private address(): string {
    const { random } = this;
    const shape = random.below(10);
    if (shape < 3) return `[rbp-${8 * random.between(2, 32)}]`;
    if (shape < 5) return `[rsp+${8 * random.between(1, 15)}]`;
    if (shape < 8) return `[${random.pick(R64)}+${8 * random.between(1, 24)}]`;
    if (shape < 9) return `[${random.pick(R64)}]`;
    return `[${random.pick(R64.slice(0, 6))}+${random.pick(R64.slice(6))}*${random.pick([2, 4, 8])}]`;
  }
}

/** Whether a jump from the end of one block to the start of another has a size that is beyond doubt. */
function isClearCut(blocks: readonly Line[][], from: number, to: number): boolean {
  const crossed = to > from ? blocks.slice(from + 1, to) : blocks.slice(to, from + 1);
  const total = (bound: 1 | 2): number => crossed.flat().reduce((sum, line) => sum + line[bound], 0);
  return total(2) + crossed.length * LONGEST_JUMP < SURELY_SHORT || total(1) > SURELY_NEAR;
}
