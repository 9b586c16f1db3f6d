import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Editor } from "../../bench/editor.js";
import { TOKEN_MODIFIERS, TOKEN_TYPES } from "../../src/lsp/semantic-legend.js";
import { applied, positionOf, shown, startEditor } from "./support.js";

// Every line ends with CR LF, and characters beyond the BMP stand before what is asked about. Each source has an error.
const NASM = {
  name: "main.asm",
  text: `%include "defs.inc"
𝒳: add eax, 𝒩
𝒴𝒴: mvo eax, 1
𝒵: save rbx, rcx
%if 0
𝒲: jmp 𝒳
%endif
𝒱: jmp 𝒳 ; 😀`,
  include: "; 😀 The *count*.\n𝒩 equ 40 + 2\n%macro save 2\npush %1\npush %2\n%endmacro\n",
  signature: "save %1, %2",
};

const GNU = {
  name: "main.s",
  text: `.intel_syntax noprefix; .include "defs.inc"
𝒳: add eax, 𝒩
𝒴𝒴: mvo eax, 1
𝒵: save rbx, rcx
.if 0
𝒲: jmp 𝒳
.endif
𝒱: jmp 𝒳 # 😀`,
  include: "# 😀 The *count*.\n𝒩 = 40 + 2\n.macro save a, b\npush \\a\npush \\b\n.endm\n",
  signature: "save a, b",
};

describe.each([NASM, GNU])("in $name", ({ name, signature, ...source }) => {
  const [text, include] = [source.text, source.include].map((each) => each.replaceAll("\n", "\r\n"));
  let editor: Editor;
  let diagnostics: object[];
  const at = (request: string, marked: string, params = {}) =>
    editor.ask(request, name, { position: positionOf(text, marked), ...params });
  const places = (locations) =>
    locations.map(({ uri, range }) =>
      uri === editor.uriOf(name) ? shown(text, range) : `inc ${shown(include, range)}`,
    );

  beforeAll(async () => {
    const capabilities = { textDocument: { hover: { contentFormat: ["markdown"] } } };
    editor = await startEditor({ "defs.inc": include }, { capabilities });
    diagnostics = await editor.check(name, text);
  });
  afterAll(async () => expect(await editor.quit()).toBe(0));

  it("publishes a message with its range and help", () => {
    expect(
      diagnostics.map(({ range, severity, message }) => [shown(text, range), severity, message.split("\n")[1]]),
    ).toEqual([["3:mvo", 1, "help: did you mean `mov`?"]]);
  });

  it("offers the help as a fix", async () => {
    const [fix, ...others] = await editor.ask("codeAction", name, {
      range: diagnostics[0].range,
      context: { diagnostics },
    });
    expect([applied(text, fix.edit.changes[editor.uriOf(name)]), fix.kind, others]).toEqual([
      text.replace("mvo", "mov"),
      "quickfix",
      [],
    ]);
  });

  it.each([
    ["a‸dd", "2:add", /83 c0 2a.*3 bytes at 0x0 in .text.*add r\/m32, immS8.*Needs 386/s],
    ["eax, ‸𝒩", "2:𝒩", /= 42 \(0x2a\)\n\n😀 The \\\*count\\\*/],
    ["𝒱: jmp ‸𝒳", "8:𝒳", /At 0x0 in .text, 3 bytes/],
    ["sa‸ve", "4:save", /macro save.*push rbx {2}. 53\npush rcx {2}. 51\n```$/s],
  ])("hovers over %s", async (marked, range, contents) => {
    const hover = await at("hover", marked);
    expect([shown(text, hover.range), hover.contents.kind]).toEqual([range, "markdown"]);
    expect(hover.contents.value).toMatch(contents);
  });

  it("has no hover for a comment", async () => expect(await at("hover", "‸😀")).toBeNull());

  it("goes to definitions in an include", async () => {
    expect(places(await at("definition", "eax, 𝒩‸"))).toEqual(["inc 2:𝒩"]);
    expect(places(await at("definition", "‸save"))).toEqual(["inc 3:save"]);
  });

  it("finds references and highlights", async () => {
    const references = (includeDeclaration: boolean) => at("references", "‸𝒳:", { context: { includeDeclaration } });
    expect(places(await references(true))).toEqual(["2:𝒳", "6:𝒳", "8:𝒳"]);
    expect(places(await references(false))).toEqual(["6:𝒳", "8:𝒳"]);
    const highlights = await at("documentHighlight", "‸𝒳:");
    expect(highlights.map(({ range, kind }) => `${shown(text, range)} ${kind}`)).toEqual(["2:𝒳 3", "6:𝒳 2", "8:𝒳 2"]);
  });

  it("renames across the include", async () => {
    const { range, placeholder } = await at("prepareRename", "eax, ‸𝒩");
    expect([shown(text, range), placeholder]).toEqual(["2:𝒩", "𝒩"]);
    const { changes } = await at("rename", "eax, ‸𝒩", { newName: "𝓂ax" });
    expect(applied(text, changes[editor.uriOf(name)])).toBe(text.replace("𝒩", "𝓂ax"));
    expect(applied(include, changes[editor.uriOf("defs.inc")])).toBe(include.replace("𝒩", "𝓂ax"));
  });

  it("says why it does not rename", async () => {
    await expect(at("prepareRename", "a‸dd")).rejects.toThrow("no label, constant or macro");
    await expect(at("rename", "‸𝒳:", { newName: "𝒵" })).rejects.toThrow("defined already");
  });

  it("gives an outline", async () => {
    const symbols = await editor.ask("documentSymbol", name);
    expect(symbols.map(({ selectionRange }) => shown(text, selectionRange))).toEqual([
      "2:𝒳",
      "3:𝒴𝒴",
      "4:𝒵",
      "6:𝒲",
      "8:𝒱",
    ]);
  });

  it("completes", async () => {
    const { items } = await at("completion", "𝒵: sa‸ve");
    expect(items.map(({ label }) => label)).toEqual(expect.arrayContaining(["save", "sar", "sahf"]));
    expect(shown(text, items[0].textEdit.range)).toBe("4:sa");
    expect((await at("completion", "𝒱: jmp 𝒳‸")).items.map(({ label }) => label)).toContain("𝒳");
  });

  it("helps with signatures", async () => {
    const active = ({ signatures, activeSignature, activeParameter }) => [
      signatures[activeSignature].label,
      activeParameter,
    ];
    expect(active(await at("signatureHelp", "rbx, ‸"))).toEqual([signature, 1]);
    expect(active(await at("signatureHelp", "add e‸ax"))).toEqual(["add r/m32, immS8", 0]);
  });

  it("gives semantic tokens, and marks the branch that is not taken", async () => {
    const { data } = await editor.ask("semanticTokens/full", name);
    const tokens: string[] = [];
    for (let [i, line, character] = [0, 0, 0]; i < data.length; i += 5) {
      [line, character] = [line + data[i], (data[i] === 0 ? character : 0) + data[i + 1]];
      const range = { start: { line, character }, end: { line, character: character + data[i + 2] } };
      tokens.push(
        [
          shown(text, range),
          TOKEN_TYPES[data[i + 3]],
          ...TOKEN_MODIFIERS.filter((_, bit) => data[i + 4] & (1 << bit)),
        ].join(" "),
      );
    }
    const expected = [
      "2:𝒳 function definition",
      "2:add keyword",
      "2:eax variable defaultLibrary",
      "2:𝒩 variable readonly",
    ];
    expect(tokens).toEqual(
      expect.arrayContaining([...expected, "4:save macro", "6:jmp comment inactive", "8:𝒳 function"]),
    );
    expect(tokens.at(-1)).toMatch(/^8:. 😀 comment$/);
  });

  it("answers at any place, and refuses a malformed request", async () => {
    for (const request of ["hover", "definition", "completion", "signatureHelp", "documentHighlight"]) {
      for (const position of [
        { line: 99, character: 0 },
        { line: 1, character: 999 },
        { line: 1, character: 1 },
      ]) {
        await editor.ask(request, name, { position });
      }
    }
    await expect(editor.ask("hover", name, { position: { line: -1 } })).rejects.toMatchObject({ code: -32602 });
  });
});
