import { WORD } from "../../analysis/calling-conventions.js";
import { XMM0 } from "../../analysis/registers.js";
import { RelocationKind } from "../../object/model.js";
import { ByteBuffer } from "../../primitives/bytes.js";
import type { Section } from "../../unit/section.js";
import type { Unit } from "../../unit/unit.js";
import { type Entry, fixedDepth, type Step } from "./windows-plan.js";

/** The `UWOP_…` codes. */
const enum Code {
  Push = 0,
  AllocateLarge = 1,
  AllocateSmall = 2,
  SetFrameRegister = 3,
  Save = 4,
  SaveVector = 8,
}

const VERSION = 1;
const MAX_SMALL_ALLOCATION = 128;

function code(out: ByteBuffer, { after }: Step, operation: number, info: number): void {
  out.append([after, operation | (info << 4)]);
}

/** Whether a number fits one slot as a multiple of `unit`. If not, it takes two slots and is not scaled. */
const isShort = (bytes: number, unit: number): boolean => bytes % unit === 0 && bytes / unit <= 0xffff;

function operand(out: ByteBuffer, bytes: number, unit: number): void {
  if (isShort(bytes, unit)) out.int(bytes / unit, 2);
  else out.int(bytes, 4);
}

function writeStep(out: ByteBuffer, steps: readonly Step[], index: number): void {
  const step = steps[index];
  const { kind, register, depth } = step;
  if (kind === "push") code(out, step, Code.Push, register);
  else if (kind === "set-frame") code(out, step, Code.SetFrameRegister, 0);
  else if (kind === "save") {
    const offset = fixedDepth(steps) - depth;
    const [operation, unit] = register >= XMM0 ? [Code.SaveVector, 16] : [Code.Save, WORD];
    // Each kind of save has its long form at the next code.
    code(out, step, operation + Number(!isShort(offset, unit)), register % 16);
    operand(out, offset, unit);
  } else {
    const size = depth - fixedDepth(steps.slice(0, index));
    if (size <= MAX_SMALL_ALLOCATION) code(out, step, Code.AllocateSmall, size / WORD - 1);
    else {
      code(out, step, Code.AllocateLarge, Number(!isShort(size, WORD)));
      operand(out, size, WORD);
    }
  }
}

/** An `UNWIND_INFO` structure, which lists the steps from last to first. */
function unwindInfo({ steps }: Entry): Uint8Array {
  const codes = new ByteBuffer();
  for (let index = steps.length - 1; index >= 0; index--) writeStep(codes, steps, index);
  const frame = steps.find(({ kind }) => kind === "set-frame");
  const out = new ByteBuffer();
  out.append([VERSION, steps.at(-1)?.after ?? 0, codes.length / 2]);
  // The register's offset is stored in units of 16 in the high four bits, so it needs no shift.
  out.byte(frame === undefined ? 0 : frame.register | (fixedDepth(steps) - frame.depth));
  out.append(codes.view());
  out.fill(0, codes.length % 4);
  return out.view();
}

/** Adds `.xdata` and `.pdata` for one section of code, so that the linker keeps or drops all three together. */
export function writeWindowsTables(unit: Unit, code: Section, entries: readonly Entry[]): Section[] {
  const [xdata, pdata] = [".xdata", ".pdata"].map((name) => {
    const section = unit.addSection(name, `${name} of ${code.key}`);
    section.align = 4;
    section.linkedTo = code;
    return section;
  });
  const offsets = new Map<string, number>();
  for (const entry of entries) {
    const info = unwindInfo(entry);
    const key = info.join();
    if (!offsets.has(key)) {
      offsets.set(key, xdata.settledSize);
      xdata.settled.append(info);
    }
    for (const label of [
      code.labelAt(entry.start),
      code.labelAt(entry.end),
      xdata.labelAt(offsets.get(key) as number),
    ]) {
      pdata.addFixup(pdata.settledSize, 4, RelocationKind.Absolute, 0, label, code.at);
      pdata.settled.int(0, 4);
    }
  }
  return [xdata, pdata];
}
