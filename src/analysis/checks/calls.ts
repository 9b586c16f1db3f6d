import type { Note } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import { Flow } from "../../x86/effects/effects.js";
import { type CallingConvention, STACK_ALIGNMENT, WORD } from "../calling-conventions.js";
import { BaseKind, ENTRY_BASE, isCallersValue, Kind, kindOfBase } from "../content.js";
import type { CodeNode } from "../node.js";
import { membersOf, RETURN_ADDRESS, RSP, registerName } from "../registers.js";
import { EventKind, type PathEvent, type Routine } from "../routine.js";
import type { Slot } from "../state.js";
import { calleeNameOf, type Findings, nameOf } from "./findings.js";
import { checkDirection } from "./kept-registers.js";
import { notesAlong, type PathStep, pathTo } from "./paths.js";

/** A call to an extern, which a function makes itself or through others of this source. */
interface ExternCall {
  /** The stack pointer at that call, in the function's own terms. */
  readonly base: number;
  readonly offset: number;
  /** The function's own call or jump that leads there. */
  readonly node: CodeNode;
  /** The instruction that names the extern. */
  readonly last: CodeNode;
}

/** The events by which a function returns, or may have been meant to. */
const WAYS_OUT = [EventKind.Return, EventKind.StrayReturn, EventKind.TailCall, EventKind.RunsOff, EventKind.Lost];

const remainder = (offset: number): number => offset & (STACK_ALIGNMENT - 1);

/**
 * Whether a function is entered by a call, and so starts 8 bytes off. Code that never returns may be an interrupt's
 * handler, a coroutine's first step or a kernel's entry. Windows enters even a program by a call.
 */
function startsAfterCall({ convention, events, isCalled, symbol }: Routine): boolean {
  if (convention === undefined) return false;
  if (isCalled || symbol?.name === "main" || symbol?.name === "_main") return true;
  if (events.some(({ kind }) => WAYS_OUT.includes(kind))) return true;
  return convention.callsPrograms && !events.some(({ kind }) => kind === EventKind.StackSwitch);
}

/** By how much the stack pointer is above a multiple of 16 at the call, or undefined if that is not known. */
function misalignment(routine: Routine, { base, offset }: ExternCall): number | undefined {
  if (kindOfBase(base) === BaseKind.Aligned) return remainder(offset);
  if (base !== ENTRY_BASE) return undefined;
  if (routine.isProgramStart) return remainder(offset);
  return remainder(offset + WORD) && (startsAfterCall(routine) ? remainder(offset + WORD) : undefined);
}

/** Checks what a function owes the externs that it calls. */
export class CallChecks {
  private readonly externCalls = new Map<Routine, ExternCall[]>();

  constructor(private readonly findings: Findings) {}

  /** A function must be checked after those that it calls. */
  check(routine: Routine): void {
    const externCalls = routine.events.flatMap((event) => this.externCallsAt(event));
    this.externCalls.set(routine, externCalls);
    for (const call of externCalls) this.checkAlignment(routine, call);
    for (const event of routine.events) {
      const convention = event.kind === EventKind.Call ? this.conventionAt(event.node) : undefined;
      if (convention === undefined) continue;
      if (convention.shadowSpace > 0) this.checkShadowSpace(routine, event, convention);
      this.checkPointers(event, convention);
      checkDirection(this.findings, routine, event, `${calleeNameOf(event.node)} is called`);
    }
  }

  private conventionAt({ targetSymbol }: CodeNode): CallingConvention | undefined {
    return this.findings.analysis.declarations.conventionOfExtern(targetSymbol);
  }

  private externCallsAt({ kind, node, state, callee }: PathEvent): ExternCall[] {
    if (kind !== EventKind.Call && !(kind === EventKind.TailCall && state.isBalanced)) return [];
    const { base } = state.stackPointer;
    // A jump needs the stack as it is just after a call.
    const offset = state.stackPointer.offset + (kind === EventKind.Call ? 0 : WORD);
    if (callee === undefined) return this.conventionAt(node) === undefined ? [] : [{ base, offset, node, last: node }];
    // A fault of the callee's own is reported there. Of its other calls, one for each alignment is enough.
    const byAlignment = new Map<number, ExternCall>();
    for (const inner of this.externCalls.get(callee) ?? []) {
      if (inner.base !== ENTRY_BASE || misalignment(callee, inner) || byAlignment.has(remainder(inner.offset)))
        continue;
      byAlignment.set(remainder(inner.offset), { base, offset: offset - WORD + inner.offset, node, last: inner.last });
    }
    return [...byAlignment.values()];
  }

  private checkAlignment(routine: Routine, call: ExternCall): void {
    const excess = misalignment(routine, call);
    const { node, last } = call;
    // `_start` may hand its stack, just as it is, to the code that is the real start.
    if (!excess || (routine.isProgramStart && !node.isCall)) return;
    // One mend serves all the calls that a function makes with the same stack.
    if (!this.findings.isFirst("alignment", routine.entry.index, call.base, call.offset)) return;
    const entry = routine.isProgramStart
      ? "`_start` begins with the stack aligned"
      : `${nameOf(routine)} begins 8 bytes off, because of its return address`;
    const opening: Note[] =
      call.base === ENTRY_BASE ? [{ message: entry, at: routine.symbol?.at || routine.entry.at }] : [];
    this.findings.addOnce("misaligned-call", node, () => {
      const path = pathTo(this.findings.analysis, routine, node);
      // Padding between pushed values and the call would move any that are its arguments.
      const [before, after] = this.endsWithPush(path)
        ? ["before the pushes for this call", "once those values are off the stack again"]
        : ["before the call", "after it"];
      return {
        message: `the stack is not aligned to 16 bytes when ${calleeNameOf(last)} is called`,
        notes: [
          ...opening,
          ...notesAlong(path, true),
          ...(last === node ? [] : [{ message: "that call is here", at: last.at }]),
        ],
        help: `put \`sub rsp, ${excess}\` ${before} and \`add rsp, ${excess}\` ${after}, or make the function's frame ${plural(excess, "byte")} larger`,
      };
    });
  }

  /** Whether the last thing on the way to move the stack pointer is a push that saves no callee-saved register. */
  private endsWithPush(path: readonly PathStep[]): boolean {
    const mover = path.findLast(({ node }) => !node.isCall && node.flow === Flow.Next && node.changes & (1 << RSP));
    const { calleeSaved } = this.findings.analysis.declarations.platform;
    return mover?.node.mnemonic === "push" && (mover.node.memory !== undefined || !(mover.node.reads & calleeSaved));
  }

  private checkShadowSpace(
    routine: Routine,
    { node, state }: PathEvent,
    { shadowSpace, calleeSaved }: CallingConvention,
  ): void {
    const { base, offset } = state.stackPointer;
    const isNeeded = ({ content }: Slot): boolean =>
      isCallersValue(content) && (content.base === RETURN_ADDRESS || (calleeSaved & (1 << content.base)) !== 0);
    const endangered = state.slots.filter(
      (slot) => slot.base === base && slot.offset >= offset && slot.offset < offset + shadowSpace && isNeeded(slot),
    );
    if (endangered.length === 0 || !this.findings.isFirst("shadow", routine.entry.index, base, offset)) return;
    const { content } = endangered.reduce((a, b) => (b.offset < a.offset ? b : a));
    const what = content.base === RETURN_ADDRESS ? "the return address" : `the saved \`${registerName(content.base)}\``;
    this.findings.addOnce("missing-shadow-space", node, () => ({
      message: `${calleeNameOf(node)} may overwrite the ${shadowSpace} bytes on top of the stack, which hold ${what}`,
      notes: notesAlong(pathTo(this.findings.analysis, routine, node), true),
      help: `Windows x64 requires this shadow space: put \`sub rsp, ${shadowSpace}\` before the call and \`add rsp, ${shadowSpace}\` after it`,
    }));
  }

  /** An argument that points below the stack pointer points at what the callee will use for its own frame. */
  private checkPointers({ node, state }: PathEvent, convention: CallingConvention): void {
    for (const register of membersOf(convention.arguments)) {
      const content = state.registers[register];
      const source =
        content.kind === Kind.Stack && state.isBelowStackPointer(content)
          ? this.preparationOf(register, node)
          : undefined;
      if (source === undefined) continue;
      const depth = state.stackPointer.offset - content.offset;
      this.findings.addOnce("red-zone-across-call", node, () => ({
        message: `\`${registerName(register)}\` points below the stack pointer, where the call to ${calleeNameOf(node)} puts its own data`,
        notes: [{ message: "it gets that address here", at: source.at }],
        help: `make room first, with \`sub rsp, ${depth + remainder(-depth)}\``,
      }));
    }
  }

  /** The `lea` that sets a register on the straight way to a call, if only the call can have a use for it. */
  private preparationOf(register: number, call: CodeNode): CodeNode | undefined {
    const { program } = this.findings.analysis;
    for (let node = call; !node.isLeader; ) {
      node = program.nodeBefore(node) as CodeNode;
      if (node.changes & (1 << register)) return node.mnemonic === "lea" ? node : undefined;
      if (node.reads & (1 << register) || node.flow !== Flow.Next) break;
    }
    return undefined;
  }
}
