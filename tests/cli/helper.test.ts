import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, describe, expect, it, vi } from "vitest";
import { buildLaunchers } from "../../src/install/launchers.js";
import { hex } from "../support/text.js";
import { ROOT, scratch } from "../support/tools.js";
import { Commands, HAS_LAUNCHERS, SILENT } from "./support.js";

const used: Commands[] = [];
afterEach(() => {
  for (const commands of used.splice(0)) commands.stopHelper();
});

function launchers(root = ROOT) {
  const commands = new Commands("launchers", root);
  used.push(commands);
  return commands;
}

/** A process that has ended may wait a while to be reaped. */
function isRunning(pid: number) {
  return existsSync(`/proc/${pid}/cmdline`) && readFileSync(`/proc/${pid}/cmdline`).length > 0;
}

const eventually = (check: () => void) => vi.waitFor(check, { timeout: 30_000, interval: 100 });

/** Gives what `--resident-status` says of a run, once the run is seen to have made the right file. */
function servedBy(commands: Commands, before = "") {
  const { sh, read } = commands.project();
  const { status, stderr } = sh(`${before} jas -fbin ok.asm --resident-status`);
  expect([status, hex(read("ok"))]).toEqual([0, "c3"]);
  return stderr;
}

/** It reads the file `started`, and then computes for a second or more for each million of the count. */
const slowSource = (count: number) =>
  `%include "started"\n%assign i 0\n%rep ${count}\n%assign i (i*7+1) % 1000003\n%endrep\ndb 42\n`;
const UNLIMITED = ["--limit-rep=unlimited", "--limit-lines=unlimited"];

/** Starts a slow run, and waits until the helper is seen to be working on it. */
async function startSlowRun(commands: Commands, count: number) {
  const project = commands.project({ "slow.asm": slowSource(count), started: "" });
  const child = project.start("jas", ["-fbin", "slow.asm", "--resident-status", ...UNLIMITED]);
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, stderr }));
  // The launcher has sent both files once it has written their bytes and its greeting.
  await eventually(() =>
    expect(+/syscw: (\d+)/.exec(readFileSync(`/proc/${child.pid}/io`, "utf8"))[1]).toBeGreaterThan(3),
  );
  return { ...project, child, ended };
}

describe.skipIf(!HAS_LAUNCHERS)("the resident helper", () => {
  it("starts with the second run, and stops when told to", async () => {
    const commands = launchers();
    expect(servedBy(commands)).toContain("no other run came shortly before it");
    expect(readdirSync(commands.socketFolder)).toEqual([]);
    expect(commands.helperStatus()).toBeUndefined();
    const pid = commands.startHelper();
    expect(servedBy(commands)).toBe(`jas: this run was served by the helper, process ${pid}\n`);
    expect(commands.stopHelper()).toBe(`the helper, process ${pid}, is stopped\n`);
    await eventually(() => expect(isRunning(pid)).toBe(false));
    expect(readdirSync(commands.runtimeFolder)).toEqual([]);
  });

  it("holds nothing of a build, and has gone 30 seconds after it", async () => {
    const commands = launchers();
    const { sh, cwd } = commands.project();
    // `cat` ends only when every copy of its pipe is closed.
    expect(sh("(jas ok.asm; jas ok.asm; jas ok.asm) 2>&1 7>&1 | cat")).toEqual(SILENT);
    const { pid } = commands.helperStatus();
    expect(sh(`readlink /proc/${pid}/cwd /proc/${pid}/fd/*`).stdout).not.toContain(cwd);
    await eventually(() => expect(isRunning(pid)).toBe(false));
    expect(readdirSync(commands.runtimeFolder)).toEqual([]);
  });

  it("is not started or used under JAS_RESIDENT=0, a preloaded library or a limit", () => {
    const commands = launchers();
    for (let run = 0; run < 2; run++) expect(servedBy(commands, "JAS_RESIDENT=0")).toContain("JAS_RESIDENT is 0");
    expect(readdirSync(commands.runtimeFolder)).toEqual([]);
    commands.startHelper();
    expect(servedBy(commands, "LD_PRELOAD=libm.so.6")).toContain("LD_PRELOAD is set");
    expect(servedBy(commands, "ulimit -t 100;")).toContain("its time or memory is limited");
  });

  it("serves all three commands, with their own defaults, whatever their links are named", () => {
    const commands = launchers();
    commands.startHelper();
    const { sh, cwd, read } = commands.project({ "a.s": ".intel_syntax noprefix\nret\n" });
    symlinkSync(join(commands.folder, "jas-as"), join(cwd, "as"));
    const { stderr } = sh("for run in 'jas ok.asm' 'jas-nasm ok.asm' './as a.s'; do $run --resident-status; done");
    expect(stderr.match(/^\S+(?=: this run was served)/gm)).toEqual(["jas", "jas-nasm", "jas-as"]);
    expect(["ok.o", "ok", "a.out"].map((name) => read(name)[0])).toEqual([0x7f, 0xc3, 0x7f]);
  });

  it("carries nothing from one run to the next", () => {
    const commands = launchers();
    commands.startHelper();
    const { sh } = commands.project({
      "a.asm": "%use altreg\n%define X 1\n%imacro nop 0\n%endmacro\n[warning -user]\nbits 32\ncpu 386\nl: db X\n",
      "b.asm": "%ifdef X\n%error X\n%endif\n%warning seen\nr0: nop\nl: mov ax, 1\nmovaps xmm0, xmm1\n",
    });
    const line = "jas -fbin b.asm -o - | od -An -tx1";
    const alone = sh(`JAS_RESIDENT=0 ${line}`);
    expect(alone.stdout).toBe(" 90 b8 01 00 0f 28 c1\n");
    expect(
      sh(
        `jas -fbin a.asm -w-all -DY --prefix _; jas -fbin b.asm 2>&1 | grep -c warning:; jas -fbin b.asm -w-user; od -An -tx1 b`,
      ).stdout,
    ).toBe(`1\n${alone.stdout}`);
  });

  it.each([3000, 20_000])("gives what a lone run gives for %i nested macros", (depth) => {
    const commands = launchers();
    commands.startHelper();
    const chain = Array.from({ length: depth }, (_, n) => `%define A${n + 1} A${n}\n`).join("");
    const { sh } = commands.project({ "a.asm": `%define A0 7\n${chain}db A${depth}\n` });
    const line = "jas -fbin a.asm -o - --limit-macro-levels unlimited";
    expect(sh(line)).toEqual(sh(`JAS_RESIDENT=0 ${line}`));
  });

  it("serves fifty launchers that start at once, from one process", () => {
    const commands = launchers();
    const numbers = Array.from({ length: 50 }, (_, n) => n);
    const { sh, read } = commands.project(Object.fromEntries(numbers.map((n) => [`s${n}.asm`, `db ${n}`])));
    const { stderr } = sh(`for n in ${numbers.join(" ")}; do jas -fbin s$n.asm --resident-status & done; wait`);
    expect(numbers.map((n) => read(`s${n}`)[0])).toEqual(numbers);
    expect(new Set(stderr.match(/process \d+/g)).size).toBe(1);
  });

  it("serves others beside a runaway source, and ends that run on Ctrl-C", async () => {
    const commands = launchers();
    const pid = commands.startHelper();
    const { child, ended, cwd } = await startSlowRun(commands, 2e9);
    expect(servedBy(commands)).toContain(`served by the helper, process ${pid}`);
    expect(commands.helperStatus().threads).toBe(2);
    child.kill("SIGINT");
    expect((await ended).signal).toBe("SIGINT");
    await eventually(() => expect(commands.helperStatus().threads).toBe(1));
    expect(readdirSync(cwd).sort()).toEqual(["bad.asm", "ok.asm", "slow.asm", "started"]);
  });

  it("is waited for through a long run", async () => {
    const commands = launchers();
    commands.startHelper();
    const { child, ended } = await startSlowRun(commands, 2e9);
    // The launcher looks for a sign of life every two seconds.
    await sleep(4500);
    expect(readFileSync(`/proc/${child.pid}/comm`, "utf8")).toBe("jas\n");
    child.kill();
    await ended;
  });

  it.each([
    ["SIGKILL", "the helper ended the connection"],
    ["SIGSTOP", "the helper did not answer"],
  ] as const)("is not needed after %s in mid-run", async (signal, reason) => {
    const commands = launchers();
    const pid = commands.startHelper();
    const { ended, read } = await startSlowRun(commands, 3e6);
    process.kill(pid, signal);
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining(reason) });
    expect(hex(read("slow"))).toBe("2a");
    // The socket is now stale or gone, and a new helper takes its place.
    const next = commands.startHelper();
    expect(next).not.toBe(pid);
    if (signal === "SIGSTOP") process.kill(pid, "SIGCONT");
    await eventually(() => expect(isRunning(pid)).toBe(false));
    expect(servedBy(commands)).toContain(`process ${next}`);
  });

  it("replaces a file that is in its socket's place", () => {
    const commands = launchers();
    commands.startHelper();
    const socket = commands.socket();
    commands.stopHelper();
    mkdirSync(commands.socketFolder, { recursive: true, mode: 0o700 });
    writeFileSync(socket, "");
    expect(servedBy(commands)).toContain("served by the helper");
  });

  it.each([
    ["open to others", "is not private", (folder: string) => chmodSync(folder, 0o755)],
    ...(process.geteuid?.() === 0
      ? [["another user's", "is another user's", (folder: string) => chownSync(folder, 12345, 12345)] as const]
      : []),
  ])("is not used if its folder is %s", (_, reason, spoil) => {
    const commands = launchers();
    const pid = commands.startHelper();
    spoil(commands.socketFolder);
    expect(servedBy(commands)).toContain(reason);
    expect(commands.helperStatus()).toBeUndefined();
    process.kill(pid);
  });

  it("is not used if its folder is a link", () => {
    const commands = launchers();
    const elsewhere = scratch();
    symlinkSync(elsewhere, commands.socketFolder);
    for (let run = 0; run < 2; run++) expect(servedBy(commands)).toContain("is not private");
    expect(readdirSync(elsewhere)).toEqual([]);
  });

  it("is another one once jas is rebuilt", () => {
    const root = scratch();
    const commands = launchers(root);
    for (const part of [
      "bin",
      "launcher",
      ...["launch.cjs", "helper.cjs", "command.js", "parser-library.js"].map((name) => `dist/${name}`),
    ]) {
      cpSync(join(ROOT, part), join(root, part), { recursive: true });
    }
    expect(buildLaunchers(root)).toBe(true);
    const old = commands.startHelper();
    const bundle = join(root, "dist/command.js");
    const text = readFileSync(bundle, "utf8");
    writeFileSync(bundle, text.replace(/^\/\/ ./, "// x").replace("3.02 compatible", "9.99 compatible"));
    expect(buildLaunchers(root)).toBe(true);
    expect(commands.project().sh("jas-nasm -v").stdout).toContain("9.99");
    expect(commands.startHelper()).not.toBe(old);
    process.kill(old);
  });
});
