import fc from "fast-check";
import { expect, it } from "vitest";
import { Shape } from "../../grammar/gnu/ast.js";
import { FastParser } from "../../grammar/gnu/fast-parser.js";
import { parseArguments } from "../../grammar/gnu/rules.js";
import { Words } from "../../grammar/gnu/words.js";
import { Problem } from "../../src/diagnostics/problem.js";
import { fromByteString } from "../../src/primitives/bytes.js";
import { findRegister } from "../../src/x86/registers.js";

const words = new Words(findRegister);

function attempt<T>(parse: () => T): T | "refused" {
  try {
    return parse();
  } catch (error) {
    if (error instanceof Problem) return "refused";
    throw error;
  }
}

function scannerOf(line: string): FastParser {
  const scanner = new FastParser(words);
  scanner.bytes = fromByteString(`${line}\n`);
  return scanner;
}

/** Says whether the fast path took the line. If it did, the grammar must agree on the tree and on where it ends. */
function compare(line: string, shape: Shape): boolean {
  const [fast, slow] = [scannerOf(line), scannerOf(line)];
  const tree = attempt(() => fast.arguments(shape));
  if (tree === undefined) return false;
  expect(tree, line).toEqual(attempt(() => parseArguments(slow.rest(), shape, words, 100)));
  if (tree !== "refused") expect(fast.at, line).toBe(slow.at);
  return tree !== "refused";
}

// biome-ignore format: a list
const atom = fc.constantFrom(
  "rax", "r9d", "rip", "fs", "FLAT", "st", "st(1)", "x", ".L3", ".", "$", "a$b", "x@PLT", "@object", "mod", "byte",
  "0", "8", "-0", "017", "0x1F", "0XF", "0b11", "2b", "1f", "10h", "9007199254740993", "0xffffffffffffffff",
  '"a;b"', '"\\101\\n"', "'a'", "\xc3\xa0",
);
const blank = fc.constantFrom("", "", " ", "\t");
const join = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(""));

const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { depthSize: "medium", maxDepth: 4 },
    atom,
    join(tie("expression"), blank, fc.constantFrom("+", "+", "-", "*", ":", "|", " shl "), blank, tie("expression")),
    join(fc.oneof(fc.constant(""), tie("expression")), fc.constant("["), blank, tie("expression"), fc.constant("]")),
    join(fc.constant("("), tie("expression"), blank, fc.constant(")")),
    join(fc.constantFrom("-", "DWORD PTR ", "offset ", "~", "dword "), tie("expression")),
  ),
}));

const argument = join(blank, expression, blank, fc.constantFrom("", "", "", "{k1}{z}", "{ 1to8 } "));
const line = join(
  fc
    .tuple(fc.array(argument, { maxLength: 3 }), fc.constantFrom(",", ",", " ", ",,", ", {sae},"))
    .map(([list, comma]) => list.join(comma)),
  fc.constantFrom("", "", " # a, b", "; nop", " /* a */", ","),
);
const noise = fc
  .array(fc.oneof(atom, fc.constantFrom(...'[]()+-*:@,{}" %', " ptr ")), { maxLength: 6 })
  .map((parts) => parts.join(""));

it.each([
  ["lists", Shape.List],
  ["terms", Shape.Terms],
  ["sections", Shape.Section],
])("gives the grammar's tree on the fast path, for %s", (_, shape) => {
  const samples = fc.sample(fc.oneof(line, line, noise), { seed: 8, numRuns: 6000 });
  expect(samples.filter((sample) => compare(sample, shape)).length).toBeGreaterThan(200);
});

it.each([
  ["DWORD PTR -20[rbp+rax*4], 1", Shape.List],
  ["[QWORD PTR .L4[0+rax*8]]", Shape.List],
  ["edi, OFFSET FLAT:.LC0+4", Shape.List],
  ["rax, qword ptr fs:[rip + x@GOTTPOFF]", Shape.List],
  ["zmm0{k1}{z}, zmm1, DWORD PTR [rax]{1to16}", Shape.List],
  ["zmm0 {k1} {z}, zmm1, zmm2, {rn-sae}", Shape.List],
  ["st, st(1)", Shape.List],
  ["4,,10", Shape.List],
  ["1 20 3 is_stmt 0 view -0", Shape.Terms],
  ["main, @function", Shape.Terms],
  ['.note.GNU-stack,"",@progbits', Shape.Section],
])("needs no grammar for %s", (text, shape) => expect(compare(text, shape)).toBe(true));
