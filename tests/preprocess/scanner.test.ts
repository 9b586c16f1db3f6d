import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lex } from "../../grammar/nasm/lexer.js";
import { quote, unquote } from "../../grammar/nasm/literals.js";
import { Names } from "../../grammar/nasm/names.js";
import { scanText } from "../../grammar/nasm/scanner.js";
import { Kind, mayJoin } from "../../grammar/nasm/token.js";
import { encodes, rejects, warns } from "../support/assemble.js";

const PIECES = [
  ..."019abehpxEPH_.?@$#~%%%%{}[]()<>=!&|^/+-*,:;'\"`\\ \t\f",
  ...[
    "mov",
    "0x",
    "1e",
    "%$",
    "%%",
    "%{",
    "<<",
    "123456",
    "\xa0",
    "\xc2\xa0",
    "\xc3\xa0",
    "\xe2\x80\x9c",
    "\xe9",
    "\0",
  ],
];
const line = fc.array(fc.constantFrom(...PIECES), { maxLength: 10 }).map((pieces) => pieces.join(""));
const plain = (tokens) => tokens.map(({ kind, text, value, flags }) => ({ kind, text, value, flags }));

describe("the scanner", () => {
  it.each([true, false])("gives the lexer's tokens, with dollarHex %s", (dollarHex) => {
    const names = Object.assign(new Names(), { dollarHex });
    const same = (text: string) => void expect(plain(scanText(names, text))).toEqual(plain(lex(names, text).tokens));
    fc.assert(fc.property(line, same), { seed: 1, numRuns: 10_000 });
  });

  it("says of every two tokens that would read as something else that they may join", () => {
    const names = new Names();
    const texts = "a 1 1e 1.0 0x1p $ $$ ? ~ # < > = ! << >> <= <> == != & | ^ / + - * , ( 'a'".split(" ");
    for (const left of texts.map((text) => scanText(names, text)[0])) {
      for (const right of texts.map((text) => scanText(names, text)[0])) {
        const apart = scanText(names, left.text + right.text)[0].text === left.text;
        expect(apart || mayJoin(left, right), left.text + right.text).toBe(true);
      }
    }
  });

  it("gives one token for each name, however many there are", () => {
    const names = new Names();
    const tokens = Array.from({ length: 20_000 }, (_, index) => names.intern(`label${index}`));
    expect(
      tokens.every((token, index) => scanText(names, `label${index}`)[0] === token && token.kind === Kind.Name),
    ).toBe(true);
  });

  it("reads back any string that it has quoted", () => {
    const bytes = fc.uint8Array().map((array) => String.fromCharCode(...array));
    fc.assert(
      fc.property(bytes, (text) => unquote(quote(text)) === text),
      { seed: 1 },
    );
  });
});

describe("literals", () => {
  const gives = (source: string, bytes: string) => it(source, () => encodes(source, bytes));
  gives("db 200, 0200, 0200d, 0d200, 0t200, 0c8h, $0c8, 0xc8, 0hc8, 0c8x", "c8".repeat(10));
  gives("db 310q, 310o, 0o310, 0q310, 1100_1000b, 11001000y, 0b1100_1000, 0y11001000", "c8".repeat(8));
  gives("db 0b1h, 0bh, 0x1b, 0d10, 0eh+1, 0xe+1", "b1 0b 1b 0a 0f 0f");
  gives("dq 0xffffffffffffffff, 9007199254740993", "ff ff ff ff ff ff ff ff 01 00 00 00 00 00 20 00");
  gives("dd 1., 1e1, 1.e+1, 0x1p+2", "00 00 80 3f 00 00 20 41 00 00 20 41 00 00 80 40");
  gives("db `\\a\\b\\t\\n\\v\\f\\r\\e\\\\\\`\\'\\?`", "07 08 09 0a 0b 0c 0d 1b 5c 60 27 3f");
  gives("db `\\0\\1011\\x411\\o101\\d0651\\^a\\^?\\x{41}\\d{65}`", "00 41 31 41 31 41 41 31 01 7f 41 41");
  gives("db `\\u263a\\U0001f600\\u{e9}\\ud800`", "e2 98 ba f0 9f 98 80 c3 a9 ed a0 80");
  gives("db `\\^`\\^\\\\^|`", "00 1c 1c");
  gives("db ';', \"\\\" ; comment", "3b 5c");
  it("beyond 64 bits are cut", () => void warns("dq 0x10000000000000001", "number-overflow", { strict: false }));
  it("with a stray digit are refused", () => void rejects("db 0b102", "bad-number"));
});

describe("lines", () => {
  it("are continued anywhere", () => encodes("d\\\nb 1, \\\n'a\\\nb'\n", "01 61 62"));
  it("may be continued by nothing", () => encodes("nop\nret \\", "90 c3"));
  it("are continued in a skipped branch", () => encodes("%if 0\na \\\n%endif\n%endif\nnop\n", "90"));
  it("may have a comment continued by a comment", () => encodes("nop ; a \\\n; b\nret\n", "90 c3"));
  it("may be commented out whole", () => encodes("; db 1, \\\n 2\nret\n", "c3"));
  it("may recur to the very end of a long file", () => encodes("nop\n".repeat(2000), "90".repeat(2000)));
  it("may be spaced as on a web page", () => encodes("\u00a0mov\u00a0al,\f1\u202f\nà: db '\u00a0'\n", "b0 01 c2 a0"));
});
