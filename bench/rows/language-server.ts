import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Location } from "vscode-languageserver";
import { type Bench, median } from "../bench.js";
import { Editor } from "../editor.js";
import { namedProjects, sourceOfMedianSize, sourcesIn } from "../project.js";
import type { Row } from "../row.js";

const EDITS = 20;
const SERVER = [process.execPath, resolve("bin/jas-lsp")];

/** A function of 19 lines with local labels, a macro's call and a constant. */
const procedure = (n: number): string => `
LIMIT_${n} equ ${n + 8}
global sum_${n}
sum_${n}:
    save rbx
    xor eax, eax
    test rsi, rsi
    jz .done
.next:
    movzx ebx, byte [rdi + rsi - 1]
    cmp ebx, LIMIT_${n}
    cmova ebx, ecx
    lea eax, [rax + rbx*2 + ${n}]
    vpaddd ymm0, ymm0, [rdi + ${32 * n}]
    dec rsi
    jnz .next
.done:
    pop rbx
    ret
`;

const thousandLines = (): string =>
  `%macro save 1\n    push %1\n%endmacro\n${Array.from({ length: 53 }, (_, n) => procedure(n)).join("")}`;

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Each edit adds a line with a new mistake, and ends when the editor has the message for it. */
async function timeEdits(bench: Bench, editor: Editor, name: string, text: string, goal: number): Promise<void> {
  const opening = await timed(async () => {
    const error = (await editor.check(name, text)).find(({ severity }) => severity === 1);
    if (error !== undefined) throw new Error(`${name} has an error: ${error.message}`);
  });
  const [edits, tokens]: number[][] = [[], []];
  for (let edit = 0; edit < (bench.options.quick ? 1 : EDITS); edit++) {
    edits.push(
      await timed(async () => {
        const diagnostics = await editor.check(name, `${text}\n    dd missing_${edit}\n`);
        if (!diagnostics.some(({ message }) => `${message}`.includes(`missing_${edit}`)))
          throw new Error("an edit gave no message");
      }),
    );
    tokens.push(await timed(() => editor.ask("semanticTokens/full", name)));
  }
  const ms = (time: number): string => `${time.toFixed(0)} ms`;
  bench.print(
    `${name}, ${text.split("\n").length} lines: messages ${ms(opening)} after it is opened, with the worker's start`,
  );
  bench.print(
    `after an edit: messages ${ms(median(edits))}, at worst ${ms(Math.max(...edits))}; semantic tokens ${ms(median(tokens))} more`,
  );
  bench.target("milliseconds from an edit to its messages", median(edits), 1, "at most", goal);
}

async function withEditor(
  folder: string,
  flags: readonly string[] | undefined,
  work: (editor: Editor) => Promise<void>,
): Promise<void> {
  const editor = new Editor(SERVER, folder);
  await editor.initialize({ initializationOptions: { flags } });
  try {
    await work(editor);
  } finally {
    await editor.quit();
  }
}

async function goToMacro(bench: Bench, editor: Editor, name: string, text: string): Promise<void> {
  const line = text.split("\n").findIndex((each) => each.startsWith("cglobal "));
  if (line < 0) return;
  let found: Location[] = [];
  const time = await timed(async () => {
    found = await editor.ask("definition", name, { position: { line, character: 0 } });
  });
  if (!found[0]?.uri.endsWith("x86inc.asm")) throw new Error("the definition of `cglobal` was not found in x86inc.asm");
  bench.print(`definition of cglobal: x86inc.asm:${found[0].range.start.line + 1}, in ${time.toFixed(0)} ms`);
}

export const languageServer: readonly Row[] = [
  {
    name: "lsp-small",
    description: "the language server, as a file of 1,000 lines is edited",
    run: (bench) =>
      withEditor(bench.folder, undefined, (editor) => timeEdits(bench, editor, "sums.asm", thousandLines(), 50)),
  },
  {
    name: "lsp-project",
    description: "the language server, as a real project's source of median size is edited",
    async run(bench: Bench): Promise<void> {
      for (const { folder, flags } of namedProjects(bench)) {
        const name = sourceOfMedianSize(folder, sourcesIn(folder));
        const text = readFileSync(join(folder, name), "utf8");
        await withEditor(folder, flags, async (editor) => {
          await timeEdits(bench, editor, name, text, 300);
          await goToMacro(bench, editor, name, text);
        });
      }
    },
  },
];
