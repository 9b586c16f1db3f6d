import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assembleFile } from "../../src/driver/assemble.js";
import { plainDiagnostics } from "../../src/report/plain-data.js";
import { type Bits, defaultSettings, type Settings } from "../../src/settings/settings.js";

/** What became of one line: its bytes, unless it was refused, and the first message about it. */
export interface Result {
  bytes: Buffer | undefined;
  message: string | undefined;
}

interface Run {
  output: Uint8Array | undefined;
  messages: { line: number; fatal: boolean; text: string }[];
}

/** Ends each line's bytes. No sample has this value in it. */
const SEPARATOR = Buffer.from([0xa5, 0xed, 0xc0, 0xde, 0xd1]);

/** Few enough that 16-bit code stays within its segment. */
const BATCH = 2500;

function split(output: Uint8Array): Buffer[] {
  const bytes = Buffer.from(output.buffer, output.byteOffset, output.length);
  const parts: Buffer[] = [];
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(SEPARATOR, start);
    parts.push(bytes.subarray(start, end));
    start = end + SEPARATOR.length;
  }
  return parts;
}

/** A source with an error has no output, so it is assembled again without the lines that were refused. */
function batch(lines: string[], head: string, data: string, assemble: (source: string) => Run): Result[] {
  const separator = `\n${data} ${SEPARATOR.join(",")}\n`;
  const refused = new Set<number>();
  const said = new Map<number, string>();
  for (;;) {
    const { output, messages } = assemble(
      `${head}\n${lines.map((line, i) => (refused.has(i) ? "" : line) + separator).join("")}`,
    );
    const before = refused.size;
    for (const { line, fatal, text } of messages) {
      const at = (line - 2) >> 1;
      if (!said.has(at)) said.set(at, text);
      if (fatal) refused.add(at);
    }
    if (output)
      return split(output).map((bytes, i) => ({ bytes: refused.has(i) ? undefined : bytes, message: said.get(i) }));
    if (refused.size === before) throw new Error(`no line is to blame: ${messages[0]?.text}`);
  }
}

function batches(lines: string[], head: string, data: string, assemble: (source: string) => Run): Result[] {
  const results: Result[] = [];
  for (let i = 0; i < lines.length; i += BATCH) results.push(...batch(lines.slice(i, i + BATCH), head, data, assemble));
  return results;
}

/** What jas makes of each line. A message is its code. */
export function jasEach(lines: string[], bits: Bits, options: Partial<Settings> = {}): Result[] {
  const defaults = defaultSettings();
  const limits = { ...defaults.limits, messages: Number.MAX_SAFE_INTEGER };
  const settings: Settings = { ...defaults, format: "bin", bits, limits, ...options };
  const [head, data] = settings.syntax === "gnu" ? [".intel_syntax noprefix", ".byte"] : ["", "db"];
  return batches(lines, head, data, (source) => {
    const outcome = assembleFile({ name: "rows", bytes: Buffer.from(source) }, settings, () => undefined);
    const messages = plainDiagnostics(outcome.diagnostics, outcome.sources).map(({ line, severity, code }) => ({
      line,
      fatal: severity === "error",
      text: code,
    }));
    return { output: outcome.ok ? outcome.bytes : undefined, messages };
  });
}

/** What a NASM makes of each line. It works in `cwd`. */
export function nasmEach(lines: string[], bits: Bits, cwd: string, command = "nasm"): Result[] {
  return batches(lines, `bits ${bits}`, "db", (source) => {
    writeFileSync(join(cwd, "rows"), source);
    const flags = ["-f", "bin", "-w+error=label-orphan", "rows", "-o", "out"];
    const { status, stderr } = spawnSync(command, flags, { cwd, encoding: "utf8", maxBuffer: 1 << 30 });
    const messages = [...stderr.matchAll(/rows:(\d+): (.*)/g)].map(([, line, text]) => ({
      line: Number(line),
      fatal: !text.startsWith("warning"),
      text,
    }));
    return { output: status === 0 ? readFileSync(join(cwd, "out")) : undefined, messages };
  });
}
