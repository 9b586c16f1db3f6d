import { Access, Flow } from "../../x86/effects/effects.js";
import { CLOBBERED, type Content } from "../content.js";
import type { CodeNode } from "../node.js";
import { GENERAL_REGISTERS, membersOf, registerName, XMM0 } from "../registers.js";
import type { PathEvent, Routine } from "../routine.js";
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

function reportRegister(findings: Findings, routine: Routine, node: CodeNode, register: number): void {
  const name = registerName(register);
  findings.addOnce("read-after-call", node, () => {
    const path = pathTo(findings.analysis, routine, node, ({ registers }) => registers[register] === CLOBBERED);
    const call = path[0].node;
    if (!findings.isFirst("stale", call.index, register)) return undefined;
    const isSystemCall = call.flow === Flow.SystemCall;
    return {
      message: isSystemCall
        ? `\`${name}\` is read after \`${call.mnemonic}\`, which overwrites it`
        : `\`${name}\` is read after a call that need not keep it`,
      notes: notesFromCause(
        path,
        isSystemCall ? "the system call is here" : `${calleeNameOf(call)} may change \`${name}\``,
      ),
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
