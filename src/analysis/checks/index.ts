import type { Reporter } from "../../diagnostics/reporter.js";
import type { Sym } from "../../unit/symbol.js";
import { Flow } from "../../x86/effects/effects.js";
import type { Analysis } from "../analysis.js";
import { type CodeNode, constantOf, NodeKind } from "../node.js";
import { RAX } from "../registers.js";
import { EventKind, type Routine } from "../routine.js";
import { CallChecks } from "./calls.js";
import { isExit } from "./exits.js";
import { EXIT_HELP, Findings, nameOf } from "./findings.js";
import { checkDirection, checkKeptRegisters } from "./kept-registers.js";
import { changesProtection, checkMemory } from "./memory.js";
import { notesAlong, pathTo } from "./paths.js";
import { checkStackBalance } from "./stack-balance.js";
import { checkStaleLoop, checkStaleRead } from "./stale-reads.js";

/** The linker joins the pieces of these sections from many objects into one function. */
const JOINED_SECTIONS = [".init", ".fini"];

/** How many instructions before a system call its number is looked for. */
const FARTHEST_NUMBER = 64;

function checkExits(findings: Findings, routine: Routine): void {
  const exits = routine.events.filter((event) => isExit(findings.analysis, event));
  checkStackBalance(findings, routine, exits);
  if (routine.convention === undefined) return;
  for (const exit of exits) {
    if (!exit.state.isBalanced || exit.kind === EventKind.StrayReturn) continue;
    checkKeptRegisters(findings, routine, exit);
    checkDirection(findings, routine, exit, `${nameOf(routine)} returns`);
  }
}

function reportRunningOff(findings: Findings, routine: Routine, node: CodeNode): void {
  if (routine.isGuessed || node.kind !== NodeKind.Instruction || JOINED_SECTIONS.includes(node.section.name)) return;
  let after = node.target?.kind === NodeKind.End ? node.target : node.next;
  while (after.kind === NodeKind.Filler) after = after.next;
  const place =
    after.kind === NodeKind.End
      ? `past the end of \`${after.section.name}\``
      : `into the data at \`${after.labels[0].name}\``;
  findings.addOnce("runs-off-end", node, () => ({
    message: `after this line, ${nameOf(routine)} runs on ${place}`,
    notes: notesAlong(pathTo(findings.analysis, routine, node)),
    help: routine.isProgramStart ? EXIT_HELP : "end the function with `ret` or a jump",
  }));
}

/** A first program often defines its variables just after its entry's label. */
function checkDataAtEntry(findings: Findings, node: CodeNode): void {
  const entry = node.labels.find(({ name }) => name === "_start" || name === "main");
  const variable = node.labels.find((label) => label !== entry && findings.analysis.program.addressTaken.has(label));
  if (entry === undefined || variable === undefined) return;
  findings.addOnce("runs-off-end", node, () => ({
    message: `\`${entry.name}\` starts by running the data at \`${variable.name}\``,
    help: "move the variable to `section .data`",
  }));
}

/** Linux takes a call's number in `eax`. Code that sets no number is written for another system. */
function followsNumber({ program }: Analysis, call: CodeNode): boolean {
  let node: CodeNode | undefined = call;
  for (let steps = 0; steps < FARTHEST_NUMBER && !node.isEntry; steps++) {
    node = program.nodeBefore(node);
    if (node === undefined) return false;
    if (node.flow === Flow.Next && node.changes & (1 << RAX)) return true;
  }
  return false;
}

function checkSystemCall(findings: Findings, node: CodeNode): void {
  if (node.mnemonic !== "int" || constantOf(node.operands[0]) !== 0x80) return;
  if (!followsNumber(findings.analysis, node)) return;
  findings.addOnce("int80-in-64-bit", node, () => ({
    message: "on Linux, `int 0x80` makes a 32-bit system call, which cuts each pointer to 32 bits",
    help: "use `syscall`, which has other numbers (1 is write, 60 is exit) and takes its arguments in `rdi`, `rsi` and `rdx`",
  }));
}

function checkPragmas(findings: Findings, symbols: readonly Sym[]): void {
  const { malformed, named } = findings.analysis.declarations;
  for (const { at } of malformed) {
    findings.add("bad-check-pragma", at, () => ({
      message: "this pragma is not understood",
      help: "after `jas` comes `noreturn NAME`, or `convention sysv64 NAME` with `sysv64`, `win64` or `none`",
    }));
  }
  const known = new Set(named.size === 0 ? [] : symbols.map(({ name }) => name));
  for (const [name, { at }] of named) {
    if (!known.has(name))
      findings.add("bad-check-pragma", at, () => ({
        message: `this source has no symbol \`${name}\``,
        focus: [{ text: name }],
      }));
  }
}

/** Reports what the analysis has found, as the warnings of the group `check`. `symbols` are all that the source names. */
export function runChecks(analysis: Analysis, symbols: readonly Sym[], reporter: Reporter): void {
  const findings = new Findings(analysis, reporter);
  checkPragmas(findings, symbols);
  const calls = new CallChecks(findings);
  for (const routine of analysis.calleesFirst) {
    checkExits(findings, routine);
    calls.check(routine);
    for (const event of routine.events) {
      if (event.kind === EventKind.StaleRead) checkStaleRead(findings, routine, event);
      else if (event.kind === EventKind.RunsOff) reportRunningOff(findings, routine, event.node);
    }
    // These come last, so that a read which every path spoils is reported as that.
    for (const event of routine.events)
      if (event.kind === EventKind.StaleLoop) checkStaleLoop(findings, routine, event);
  }
  const checksStores = !changesProtection(analysis);
  for (const nodes of analysis.program.nodes.values()) {
    for (const node of nodes) {
      if (node.memory !== undefined) checkMemory(findings, node, checksStores);
      else if (node.flow === Flow.SystemCall) checkSystemCall(findings, node);
      else if (node.isVariable) checkDataAtEntry(findings, node);
    }
  }
}
