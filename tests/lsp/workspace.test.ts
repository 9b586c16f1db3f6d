import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver";
import { Editor } from "../../bench/editor.js";
import { bin, ROOT, run, scratch, succeed } from "../support/tools.js";
import { applied, codes, editorsForEachTest, positionOf, shown } from "./support.js";

const start = editorsForEachTest();

describe("flags", () => {
  it("are guessed for a lone file, which need not be on disk", async () => {
    const editor = await start({}, { rootUri: null });
    expect(await editor.check("untitled:1", "push rax\n")).toEqual([]);
    expect(await editor.check("old.asm", "push eax\nint 0x80\n")).toEqual([]);
    expect(await editor.check("boot.asm", "org 0x7c00\nnop\nhere: mov si, here\n")).toEqual([]);
    const { contents } = await editor.ask("hover", "boot.asm", { position: { line: 2, character: 7 } });
    expect(contents.value).toContain("be 01 7c\n\n3 bytes at 0x7c01");
  });

  const source = '%include "n.inc"\npush eax\ndb N, M\nmov rax, 1\n';

  it("come from compile_commands.json, and follow its changes", async () => {
    const database = (flags: string) =>
      JSON.stringify([
        null,
        {
          directory: ".",
          file: "../src/a.asm",
          command: `ccache /usr/bin/nasm ${flags} -I../inc/ -o a.o -l a.lst -MD a.d ../src/a.asm`,
        },
      ]);
    const editor = await start({
      "build/compile_commands.json": database("-f elf32 --odd '-DM=1 + 1'"),
      "inc/n.inc": "N equ 1\n",
      "src/a.asm": "",
    });
    expect(codes(await editor.check("src/a.asm", source))).toEqual([
      expect.stringContaining("unknown option `--odd`"),
      "wrong-mode",
    ]);
    writeFileSync(join(editor.folder, "build/compile_commands.json"), database("-f elf64"));
    void editor.connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [] });
    expect(codes(await editor.next("src/a.asm"))).toEqual(["wrong-mode", "undefined-symbol"]);
    expect(readdirSync(join(editor.folder, "build"))).toEqual(["compile_commands.json"]);
  });

  it.each([
    ["[{", "not valid JSON"],
    ["{}", "not a list"],
  ])("are missed aloud if compile_commands.json is %s", async (text, words) => {
    const editor = await start({ "compile_commands.json": text });
    expect(codes(await editor.check("a.asm", "nop\n"))).toEqual([expect.stringContaining(words)]);
  });

  it("come from the settings, and follow their changes", async () => {
    const editor = await start(
      { "inc/n.inc": "N equ 1\n" },
      { initializationOptions: { flags: ["-felf32", "-Iinc", "-DM=1"] } },
    );
    expect((await editor.check("src/a.asm", source)).map(({ range }) => range.start.line)).toEqual([3]);
    void editor.connection.sendNotification("workspace/didChangeConfiguration", {
      settings: { jas: { flags: ["-Iinc", "-DM=1"] } },
    });
    expect((await editor.next("src/a.asm")).map(({ range }) => range.start.line)).toEqual([1]);
  });

  it("are asked for, if the editor has settings to give", async () => {
    const editor = new Editor([bin("jas-lsp")], scratch());
    const asked = new Promise((resolve) =>
      editor.connection.onRequest("workspace/configuration", () => {
        setImmediate(resolve);
        return [{ flags: ["-DM=300"] }];
      }),
    );
    await editor.initialize({ capabilities: { workspace: { configuration: true } } });
    await asked;
    editor.type("a.asm", "db M\n");
    await editor.next("a.asm", ({ diagnostics }) => codes(diagnostics)[0] === "data-overflow");
    expect(await editor.quit()).toBe(0);
  });
});

describe("an include", () => {
  const files = {
    "src/a.asm": 'N equ 1\n%include "outer.inc"\ndb M\n',
    "src/outer.inc": '%include "inc/m.inc"\n',
    "inc/m.inc": "M equ N\n",
  };

  it("is read as a part of a source on disk", async () => {
    const editor = await start(files);
    expect(await editor.check("inc/m.inc", "M equ N\n")).toEqual([]);
    const [{ uri }] = await editor.ask("definition", "inc/m.inc", { position: { line: 0, character: 6 } });
    expect(uri).toBe(editor.uriOf("src/a.asm"));
  });

  it("is found in an `include` folder, though not before one beside the source", async () => {
    const editor = await start({ "include/n.inc": "N equ 1\n", "include/m.inc": "", "lib/src/m.inc": "M equ 1\n" });
    expect(await editor.check("lib/src/a.asm", '%include "n.inc"\n%include "m.inc"\ndb N, M\n')).toEqual([]);
  });

  it("may be named as a source is, and is then a part of the outermost one", async () => {
    const editor = await start({
      "kernel.asm": 'N equ 1\n%include "parts/all.asm"\n',
      "parts/all.asm": '%include "parts/text.asm"\n',
    });
    expect(await editor.check("parts/text.asm", "db N\n")).toEqual([]);
  });

  it("is renamed rightly after a byte-order mark, which counts only in an open text", async () => {
    const text = '\ufeffdb N\n%include "n.inc"\n';
    const editor = await start({ "n.inc": "\ufeffN equ 1\n" });
    await editor.check("a.asm", text);
    const { changes } = await editor.ask("rename", "a.asm", { position: positionOf(text, "db ‸N"), newName: "M" });
    expect(applied(text, changes[editor.uriOf("a.asm")])).toBe(text.replace("N", "M"));
    expect(applied("N equ 1\n", changes[editor.uriOf("n.inc")])).toBe("M equ 1\n");
  });

  it("is read unsaved, and from disk again once it is closed", async () => {
    const editor = await start(files);
    await editor.check("src/a.asm", files["src/a.asm"]);
    const echoed = editor.next("src/a.asm");
    const text = "M equ N\nmov eax, bl\n";
    const [{ range, relatedInformation }] = await editor.check("inc/m.inc", text);
    expect([shown(text, range), relatedInformation.map(({ message }) => message)]).toEqual([
      "2:bl",
      ["8 bits", "32 bits", "included from here", "included from here"],
    ]);
    expect((await echoed).map((each) => [each.range.start.line, each.message])).toEqual([
      [1, "in an included file: operands differ in size"],
    ]);
    editor.close("inc/m.inc");
    expect(await Promise.all([editor.next("src/a.asm"), editor.next("inc/m.inc")])).toEqual([[], []]);
  });

  it("has its names renamed in every source that includes it", async () => {
    const text = '%include "n.inc"\ndb N\n';
    const editor = await start({ "n.inc": "N equ 1\n", "a.asm": text, "b.asm": text, "other.asm": "N equ 2\n" });
    await editor.check("a.asm", text);
    const { changes } = await editor.ask("rename", "a.asm", { position: positionOf(text, "db ‸N"), newName: "M" });
    expect(Object.keys(changes).sort()).toEqual(["a.asm", "b.asm", "n.inc"].map((name) => editor.uriOf(name)));
    expect(readFileSync(join(editor.folder, "n.inc"), "utf8")).toBe("N equ 1\n");
  });

  it("is not read if it is a pipe, which would never end", async () => {
    const editor = await start();
    succeed("mkfifo", [join(editor.folder, "pipe.inc")]);
    expect(codes(await editor.check("a.asm", '%include "pipe.inc"\n'))).toEqual(["include-not-found"]);
  });
});

describe("a source that runs away", () => {
  const unlimited = (timeLimit: number) => ({
    initializationOptions: { timeLimit, flags: ["--limit-lines=1000000000000", "--limit-rep=1000000000000"] },
  });
  const telling = "top: nop\n%assign i 0\n%rep 100000000000\n%assign i i+1\n%endrep\n";
  /** It defines and emits nothing, so the assembler never asks whether to stop. */
  const silent = "%rep 100000000000\n%undef x\n%endrep\n";

  it("meets a limit", async () => {
    const editor = await start();
    expect(codes(await editor.check("a.asm", "%rep 1000000\n%rep 1000000\nnop\n%endrep\n%endrep\n"))).toEqual([
      "preprocessor-limit",
    ]);
    expect(codes(await editor.check("a.s", ".intel_syntax\n.macro m\nm\nm\n.endm\nm\n"))).toEqual(["gnu-limit"]);
  });

  it.each([telling, silent])("is cancelled by the next edit, and holds up no cancellation: %j", async (text) => {
    const editor = await start({}, unlimited(1000));
    await editor.check("a.asm", "nop\n");
    const version = editor.type("a.asm", text);
    const position = { line: 0, character: 1 };
    const cancellation = new CancellationTokenSource();
    const [overtaken, cancelled] = [undefined, cancellation.token].map((token) =>
      editor.ask("hover", "a.asm", { position }, token).catch(({ code }) => code),
    );
    await editor.connection.sendRequest("no/such").catch(() => {});
    cancellation.cancel();
    expect(await cancelled).toBe(-32800);
    expect(codes(await editor.check("a.asm", "mov eax, bl\n"))).toEqual(["size-mismatch"]);
    expect([await overtaken, editor.published.some((each) => each.version === version)]).toEqual([-32801, false]);
  });

  it("stops at the time limit, and what it has found still serves", async () => {
    const editor = await start({}, unlimited(1));
    expect(codes(await editor.check("a.asm", telling))).toEqual(["jas stopped reading this source after 1 s"]);
    expect((await editor.ask("documentSymbol", "a.asm")).map(({ name }) => name)).toEqual(["top", "i"]);
    expect(codes(await editor.check("a.asm", silent))).toEqual(["jas stopped reading this source after 1 s"]);
    expect(await editor.check("a.asm", "nop\n")).toEqual([]);
  });
});

describe("the command", () => {
  it("explains itself", () => {
    expect(succeed(bin("jas-lsp"), ["--help"])).toContain("Usage: jas-lsp --stdio");
    expect(succeed(bin("jas-lsp"), ["--version"])).toMatch(/^jas-lsp \d/);
    expect(run(bin("jas-lsp"), [])).toMatchObject({ status: 1, stderr: expect.stringContaining("needs `--stdio`") });
  });

  it("ends when the editor goes away", () => expect(run(bin("jas-lsp"), ["--stdio"], { input: "" }).status).toBe(1));

  it("adds nothing to the other commands' bundle", () => {
    bin();
    expect(readFileSync(join(ROOT, "dist/command.js"), "utf8")).not.toMatch(/textDocument\/|NameIndex/);
  });
});
