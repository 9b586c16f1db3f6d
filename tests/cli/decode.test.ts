import { describe, expect, it } from "vitest";
import { decodeSource } from "../../src/input/decode.js";
import { output, rejects } from "../support/assemble.js";
import { hex } from "../support/text.js";

const CLEAN = 'start:\n\tmov eax, \\\n 1 ; é\n%define X 2\n\tdb "é€😀", X\n\tret\n';
const BYTES = "b8 01 00 00 00 c3 a9 e2 82 ac f0 9f 98 80 02 c3";

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const utf32 = (text: string) => Buffer.from(Uint32Array.from([...text], (each) => each.codePointAt(0) ?? 0).buffer);

describe.each<[string, string | Uint8Array]>([
  ["as it is", CLEAN],
  ["with a byte-order mark", `\ufeff${CLEAN}`],
  ["in UTF-16LE", utf16(`\ufeff${CLEAN}`)],
  ["in UTF-16BE", utf16(`\ufeff${CLEAN}`).swap16()],
  ["in UTF-16LE with no mark", utf16(CLEAN)],
  ["in UTF-16BE with no mark", utf16(CLEAN).swap16()],
  ["in UTF-16 with CR LF and Ctrl-Z", utf16(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}\x1a`)],
  ["in UTF-32LE", utf32(`\ufeff${CLEAN}`)],
  ["in UTF-32BE with no mark", utf32(CLEAN).swap32()],
  ["with CR LF", CLEAN.replaceAll("\n", "\r\n")],
  ["with CR", Buffer.from(CLEAN.replaceAll("\n", "\r"))],
  ["with no last newline", CLEAN.trimEnd()],
  ["with Ctrl-Z", `${CLEAN}\x1a`],
  ["with Ctrl-Z on its last line", `${CLEAN.trimEnd()}\x1a\x1a\r\n`],
  ["with form feeds", CLEAN.replace("start:\n", "\f\nstart:\f\n")],
  ["with no-break spaces", CLEAN.replace(/[\t ]/g, "\u00a0")],
])("a file saved %s", (_, saved) => {
  const options = { format: "bin", bits: 64 } as const;
  it("assembles", () => expect(hex(output(saved, options))).toBe(BYTES));
  it("can be included", () => expect(hex(output('%include "a"', { ...options, files: { a: saved } }))).toBe(BYTES));
});

it("keeps the bytes of a string in another code page", () => {
  expect(hex(output(Buffer.from('db "\xe9\xa0\xff" ; \xe9\n', "latin1"), { format: "bin" }))).toBe("e9 a0 ff");
});

it("leaves what incbin reads alone", () => {
  expect(hex(output('incbin "a"', { format: "bin", files: { a: Buffer.from("fffe0d0a1a", "hex") } }))).toBe(
    "ff fe 0d 0a 1a",
  );
});

it("takes an empty file", () => expect(decodeSource(new Uint8Array(0))).toHaveLength(0));
it("names its own object", () => void rejects(output("ret"), "not-text"));
