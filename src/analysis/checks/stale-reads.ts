import { Access, Flow } from "../../x86/effects/effects.js";
import { CLOBBERED, type Content } from "../content.js";
import type { CodeNode } from "../node.js";
import { GENERAL_REGISTERS, membersOf, numberOf, registerName, XMM0 } from "../registers.js";
import { EventKind, type PathEvent, type Routine } from "../routine.js";
import type { MachineState } from "../state.js";
import { stackAddressOf } from "../transfer.js";
import { calleeNameOf, type Findings } from "./findings.js";
import { notesFromCause, pathTo } from "./paths.js";

/** Many vector instructions merge into a register whose old value does not matter. These use what they read. */
const USES_VECTORS =
  /^v?(?:mov(?:[au]p[sd]|dq[au]|[dq]$)|(?:add|sub|mul|div|min|max)[sp][sd]|u?comis|cvtt?s[sd]2si|padd|fn?m(?:add|sub))/;

/** The registers whose values an instruction has a use for. Code saves registers without caring what they hold. */
function usedRegisters({ mnemonic, reads, operands, memory }: CodeNode): number {
  const isSpill = /^v?mov/.test(mnemonic) && memory?.register?.name === "rsp" && operands[0] === memory;
  if (isSpill || mnemonic === "nop" || mnemonic === "xchg" || (mnemonic.startsWith("push") && memory === undefined))
    return 0;
  return USES_VECTORS.test(mnemonic) ? reads : reads & GENERAL_REGISTERS;
}

/** `jump` is given if only the path through that jump, which ends a loop, has lost the value. */
function reportRegister(findings: Findings, routine: Routine, node: CodeNode, register: number, jump?: CodeNode): void {
  const name = registerName(register);
  findings.addOnce("read-after-call", node, () => {
    const path = pathTo(findings.analysis, routine, jump ?? node, ({ registers }) => registers[register] === CLOBBERED);
    const call = path[0].node;
    if (jump !== undefined && (call.index < node.index || call.index > jump.index)) return undefined;
    if (!findings.isFirst("stale", call.index, register)) return undefined;
    const isSystemCall = call.flow === Flow.SystemCall;
    return {
      message: isSystemCall
        ? `\`${name}\` is read after \`${call.mnemonic}\`, which overwrites it`
        : `\`${name}\` is read after a call that need not keep it`,
      notes: [
        ...notesFromCause(
          path,
          isSystemCall ? "the system call is here" : `${calleeNameOf(call)} may change \`${name}\``,
        ),
        ...(jump === undefined ? [] : [{ message: "the loop goes round again from here", at: jump.at }]),
      ],
      help:
        register < XMM0
          ? "keep the value on the stack, or in a register that calls keep, such as `rbx`"
          : "keep the value on the stack during the call",
    };
  });
}

function checkSlot(findings: Findings, routine: Routine, { node, state }: PathEvent, address: Content): void {
  const isOverwritten = (each: MachineState): boolean => each.slotAt(address, node.memoryWidth)?.content === CLOBBERED;
  if (!isOverwritten(state)) return;
  findings.addOnce("red-zone-across-call", node, () => {
    const path = pathTo(findings.analysis, routine, node, isOverwritten);
    if (!findings.isFirst("red zone", path[0].node.index)) return undefined;
    return {
      message: "this reads a value that was kept below the stack pointer during a call",
      notes: notesFromCause(path, "this call overwrites what is below the stack pointer"),
      help: "a function that makes calls must first make room for its values with `sub rsp`",
    };
  });
}

/** Checks an instruction that reads something which a call has overwritten. */
export function checkStaleRead(findings: Findings, routine: Routine, event: PathEvent): void {
  const { node, state } = event;
  const register = membersOf(usedRegisters(node)).find((each) => state.registers[each] === CLOBBERED);
  if (register !== undefined) reportRegister(findings, routine, node, register);
  const address = node.memoryAccess & Access.Read ? stackAddressOf(node, state) : undefined;
  if (address !== undefined) checkSlot(findings, routine, event, address);
}

/** Compilers copy and compute with values that one path leaves undefined, but they do not test them or load through them. */
const decisiveRegisters = (node: CodeNode): number[] =>
  node.mnemonic === "cmp" || node.mnemonic === "test"
    ? membersOf(node.reads)
    : node.memoryAccess & (Access.Read | Access.Write)
      ? [numberOf(node.memory?.register), numberOf(node.memory?.index)]
      : [];

/** Checks the top of a loop, up to its first branch, for a register that is good in the first round only. */
export function checkStaleLoop(findings: Findings, routine: Routine, { node: jump, state }: PathEvent): void {
  let isCertain = true;
  const event = (kind: EventKind, node: CodeNode, { registers }: MachineState): void => {
    if (kind !== EventKind.StaleRead || !isCertain) return;
    const register = decisiveRegisters(node).find((each) => registers[each] === CLOBBERED);
    if (register !== undefined) reportRegister(findings, routine, node, register, jump);
  };
  const before = ({ flow }: CodeNode): void => {
    isCertain &&= flow === Flow.Next;
  };
  findings.analysis.stepper.run(jump.target as CodeNode, state.clone(), { before, event });
}
