import type { Focus } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import { SectionFlag } from "../../object/model.js";
import { estimate } from "../../unit/linear.js";
import type { Section } from "../../unit/section.js";
import type { Sym } from "../../unit/symbol.js";
import { Access } from "../../x86/effects/effects.js";
import type { Analysis } from "../analysis.js";
import type { CodeNode } from "../node.js";
import { EventKind, type PathEvent } from "../routine.js";
import type { Findings } from "./findings.js";

const focusOnMemory = ({ operands, memory }: CodeNode): Focus[] =>
  memory === undefined ? [] : [{ operand: operands.indexOf(memory) }];

const CHANGES_PROTECTION = /^(?:__imp_|_)?(?:mprotect|VirtualProtect)$/;

/** Whether the source may make a section writable as it runs, as code that modifies itself does. */
export function changesProtection({ calleesFirst }: Analysis): boolean {
  const doesSo = ({ kind, node }: PathEvent): boolean =>
    kind === EventKind.ProtectionChange || CHANGES_PROTECTION.test(node.targetSymbol?.name ?? "");
  return calleesFirst.some(({ events }) => events.some(doesSo));
}

function checkStore(findings: Findings, node: CodeNode, label: Sym, section: Section): void {
  if ((node.memoryAccess & Access.Write) === 0 || section.flags & SectionFlag.Writable) return;
  findings.addOnce("store-to-read-only", node, () => ({
    message: `this writes to \`${label.name || "$"}\`, but \`${section.name}\` is not writable`,
    focus: focusOnMemory(node),
    notes: label.at ? [{ message: "it is defined here", at: label.at }] : [],
    help: "move the variable to `.data`, or to `.bss` if it starts as zeros",
  }));
}

/**
 * Only a variable of one value is judged. Tables of constants often overlap their neighbours on purpose, and the
 * local labels after a variable are its fields.
 */
function checkWidth(findings: Findings, node: CodeNode, label: Sym): void {
  const { program } = findings.analysis;
  const items = program.itemsAfter(label, ({ name }) => !name.startsWith(`${label.name}.`), 3);
  if (items.length === 0 || items.slice(1).some(({ valueSize }) => valueSize > 0)) return;
  const [{ span, valueSize }] = items;
  if (span.offset !== label.value || span.size !== valueSize || node.memoryWidth <= valueSize) return;
  // A second label at the same place may name a group of variables, and a declared size may say so too.
  if (program.labelsAt(label).length > 1 || label.size >= node.memoryWidth) return;
  const verb = node.memoryAccess & Access.Write ? "writes" : "reads";
  const mayExtend = verb === "reads" && valueSize < 4 && node.mnemonic === "mov";
  findings.addOnce("access-too-wide", node, () => ({
    message: `this ${verb} ${node.memoryWidth} bytes, but \`${label.name}\` has only ${valueSize}`,
    focus: focusOnMemory(node),
    notes: [{ message: `it is defined here, with ${plural(valueSize, "byte")}`, at: span.at }],
    help: `make the variable wider, or ${mayExtend ? "load it with `movzx` or `movsx`" : "use an operand of its size"}`,
  }));
}

/** Checks an instruction's access to the memory at a label. `checksStores` says whether the sections' flags hold. */
export function checkMemory(findings: Findings, node: CodeNode, checksStores: boolean): void {
  const { memory, memoryAccess } = node;
  if (
    memory?.symbolic === undefined ||
    memory.segment !== undefined ||
    (memoryAccess & (Access.Read | Access.Write)) === 0
  )
    return;
  const address = estimate(memory.symbolic);
  const label = address?.modifier === undefined ? address?.target : undefined;
  if (address === undefined || label?.section === undefined) return;
  if (checksStores) checkStore(findings, node, label, label.section);
  const isWholeVariable = memory.register === undefined && memory.index === undefined && address.offset === label.value;
  // Vector code loads several constants that stand together through the label of the first.
  const isVectorLoad = node.memoryWidth > 8 && (memoryAccess & Access.Write) === 0;
  if (isWholeVariable && node.memoryWidth > 1 && !isVectorLoad) checkWidth(findings, node, label);
}
