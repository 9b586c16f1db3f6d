import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Scanner } from "../../grammar/gnu/scanner.js";
import { Words } from "../../grammar/gnu/words.js";
import { Statement } from "../../grammar/nasm/ast.js";
import { Names } from "../../grammar/nasm/names.js";
import { theGrammar } from "../../grammar/nasm/parser.js";
import { Mismatch } from "../../grammar/nasm/rules.js";
import { scanText } from "../../grammar/nasm/scanner.js";
import { NasmLineReader } from "../../grammar/nasm/written.js";
import { gnuTextReader } from "../../src/gnu/written.js";
import { LEXICON } from "../../src/lexicon/nasm.js";
import { fromByteString } from "../../src/primitives/bytes.js";
import { line } from "./nasm-lines.js";

const isMacro = (name: string) => name === "save";
const nasm = new NasmLineReader(LEXICON, isMacro);
const gnu = gnuTextReader(isMacro);

const roles = ({ tokens }) =>
  tokens
    .filter(({ role }) => role !== "punctuation")
    .map(({ text, role }) => `${text}=${role}`)
    .join(" ");

const noise = (pieces: string[]) =>
  fc
    .sample(fc.array(fc.constantFrom(...pieces), { maxLength: 9 }), { seed: 5, numRuns: 4000 })
    .map((each) => each.join(""));

function expectSound(text: string, statement): void {
  const parts = [...statement.labels, ...(statement.keyword ? [statement.keyword] : []), ...statement.operands];
  const edges = [statement.span.start, ...parts.flatMap(({ start, end }) => [start, end]), statement.span.end];
  expect(edges, text).toEqual(edges.toSorted((a, b) => a - b));
  for (const token of statement.tokens) expect(text.slice(token.start, token.end), text).toBe(token.text);
}

describe("a written line of NASM's syntax", () => {
  it.each([
    ["add: rep movsb ; go", "add=label rep=prefix movsb=mnemonic ; go=comment"],
    ["jmp short add", "jmp=mnemonic short=keyword add=name"],
    ["text db 'a', 1", "text=label db=directive 'a'=string 1=number"],
    ["vpaddd zmm0{k1}{z}", "vpaddd=mnemonic zmm0=register k1=register z=decorator"],
    ["here save rax", "here=label save=macro rax=register"],
    ["save add, 1", "save=macro add=name 1=number"],
    ["lonely", "lonely=label"],
    ["%if %0 > n", "%if=preprocessor %0=parameter >=operator n=name"],
    ["%%again: dec %1", "%%again=label dec=mnemonic %1=parameter"],
    ["mov eax, \\ + 1", "mov=mnemonic eax=register \\=stray +=operator 1=number"],
  ])("gives roles to %s", (text, expected) => expect(roles(nasm.read(text).parse())).toBe(expected));

  it("has the parts that a build finds, for every line that a build takes", () => {
    const names = new Names();
    let compared = 0;
    for (const text of fc.sample(line, { seed: 6, numRuns: 5000 })) {
      const built = theGrammar().parseLine(LEXICON, scanText(names, text));
      const written = nasm.read(text).parse();
      expectSound(text, written);
      // A word before a mnemonic and a comma looks more like a macro's call than like a label.
      if (built instanceof Mismatch || written.tokens.some(({ role }) => role === "macro")) continue;
      const textOf = (span) => span && text.slice(span.start, span.end);
      expect([textOf(written.labels[0]), textOf(written.keyword), written.recovered], text).toEqual([
        built.label?.text,
        built.keyword?.text,
        false,
      ]);
      if (built.statement !== Statement.Instruction && built.statement !== Statement.Data) continue;
      const operands = written.operands.filter(({ start, end }) => start < end);
      expect(operands.length, text).toBe(built.operands.length + built.items.length);
      compared++;
    }
    expect(compared).toBeGreaterThan(500);
  });

  it("is read whatever it holds", () => {
    const pieces = [
      ..."[](){},:;'\"%+*? ",
      "mov ",
      "db ",
      "times ",
      "save ",
      "%1",
      "%[",
      "%+",
      "%if ",
      "a",
      "1",
      "equ ",
    ];
    for (const text of noise(pieces)) expectSound(text, nasm.read(text).parse());
  });

  it("is split into operands when it nests too deeply for the rules", () => {
    const text = `times ${"(".repeat(5000)}1 dd ${"-".repeat(5000)}1, 2`;
    expect(nasm.read(text).parse().operands).toHaveLength(2);
    expect(nasm.read(text.slice(text.indexOf("dd"))).parse().operands).toHaveLength(2);
  });
});

describe("written text in GNU's syntax", () => {
  it.each([
    ["1: rep movsb # go", "1=label rep=prefix movsb=mnemonic # go=comment"],
    ["mov eax, dword ptr x@GOT", "mov=mnemonic eax=register dword=keyword ptr=keyword x=name @GOT=keyword"],
    ["save a b", "save=macro a=name b=name"],
    [".long \\n + 1", ".long=directive \\n=parameter +=operator 1=number"],
    ['.ascii "a;#', '.ascii=directive "a;#=string'],
  ])("gives roles to %s", (text, expected) => expect(roles(gnu.read(text)[0].parse())).toBe(expected));

  it("is split into statements at newlines and semicolons, but not within comments", () => {
    const text = "nop; ret\r\n/ a; b\nmov eax, /* c;\n d */ 1\n";
    const statements = gnu.read(text).map(({ span }) => text.slice(span.start, span.end));
    expect(statements).toEqual(["nop", "ret", "", "mov eax, /* c;\n d */ 1"]);
  });

  it("has its statements where a build's scanner finds them", () => {
    for (const line of noise([...";\n#,[ ", "mov", "a", '"a;#"', "';'", "/* ;\n */", "// ;", "{k1}", "/ "])) {
      const text = `${line}\n`;
      const scanner = Object.assign(new Scanner(new Words(() => undefined)), { bytes: fromByteString(text) });
      const starts: number[] = [];
      for (; scanner.nextStatement() >= 0; scanner.rest()) starts.push(scanner.at);
      const read = gnu.read(text).flatMap(({ span }) => (span.start < span.end ? span.start : []));
      expect(read, text).toEqual(starts);
    }
  });

  it("is read whatever it holds", () => {
    const pieces = [
      ..."[](){},:;'\"%+*=#/\\@\n ",
      "mov ",
      ".loc ",
      ".section ",
      "lock ",
      "save ",
      "\\a",
      "a",
      "1",
      "9z",
      "ptr ",
    ];
    for (const text of [...noise(pieces), `.long ${"(".repeat(5000)}, 1`]) {
      for (const statement of gnu.read(text)) expectSound(text, statement.parse());
    }
  });
});
