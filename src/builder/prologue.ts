import { STACK_ALIGNMENT } from "../analysis/calling-conventions.js";
import type { Emitter } from "./emitter.js";
import type { Frame } from "./frame.js";
import type { Label } from "./label.js";
import { dword, ptr } from "./memory.js";
import { eax, r11, rbp, rsp } from "./registers.js";

/** A stack ends in a guard page of this size, which a frame must not step over. */
const PAGE = 4096;
/** The checks cannot follow `rsp` through a loop, so only a frame of more pages than this gets one. */
const MOST_UNROLLED_PAGES = 16;

/** Writes a frame's prologue. It changes no register but `r11`, which carries no argument, and the flags. */
export function writePrologue(emitter: Emitter, frame: Frame): void {
  if (frame.convention === "win64") openWindowsFrame(emitter, frame);
  else openSystemVFrame(emitter, frame);
  for (const [register, slot] of frame.vectorSlots) emitter.write(vectorMove(frame), slot, register);
  if (slackOf(frame) > 0) emitter.write("and", rsp, -frame.alignment);
}

/** Undoes the prologue, up to the point where the function returns or jumps to another. */
export function writeEpilogue(emitter: Emitter, frame: Frame): void {
  for (const [register, slot] of frame.vectorSlots) emitter.write(vectorMove(frame), register, slot);
  // Windows's unwinder knows an epilogue by these two forms, followed by pops.
  if (frame.pointerOffset !== undefined) emitter.write("lea", rsp, frame.at(frame.allocation));
  else if (frame.allocation > 0) emitter.write("add", rsp, frame.allocation);
  for (const register of frame.pushed.toReversed()) emitter.write("pop", register);
}

const vectorMove = ({ usesAvx }: Frame): string => (usesAvx ? "vmovaps" : "movaps");

/** How much further down the alignment may take `rsp`. */
const slackOf = ({ alignment }: Frame): number => alignment - STACK_ALIGNMENT;

/** Linux may refuse an access far below `rsp`, so `rsp` goes down a page at a time, and each page is touched. */
function openSystemVFrame(emitter: Emitter, frame: Frame): void {
  for (const register of frame.pushed) {
    emitter.write("push", register);
    if (register === rbp && frame.pointerOffset !== undefined) emitter.write("mov", rbp, rsp);
  }
  const rest = frame.allocation % PAGE;
  const pages = Math.floor(frame.allocation / PAGE);
  const takePage = (): void => {
    emitter.write("sub", rsp, PAGE);
    emitter.write("test", dword(rsp), eax);
  };
  if (pages <= MOST_UNROLLED_PAGES) {
    for (let i = 0; i < pages; i++) takePage();
  } else {
    emitter.write("lea", r11, ptr(rsp, -PAGE * pages));
    const again = startProbeLoop(emitter);
    takePage();
    emitter.write("cmp", rsp, r11);
    emitter.write("jne", again);
  }
  if (rest > 0) emitter.write("sub", rsp, rest);
  if (rest + slackOf(frame) >= PAGE) emitter.write("test", dword(rsp), eax);
}

/**
 * Windows's unwind data cannot describe `rsp` in a loop, so the pages are touched first, as `__chkstk` does. It also
 * needs the frame pointer to be set after the allocation.
 */
function openWindowsFrame(emitter: Emitter, frame: Frame): void {
  for (const register of frame.pushed) emitter.write("push", register);
  const pages = Math.floor((frame.allocation + slackOf(frame)) / PAGE);
  if (pages > 0) {
    emitter.write("mov", r11, -PAGE);
    const again = startProbeLoop(emitter);
    emitter.write("test", dword(rsp, r11), eax);
    emitter.write("sub", r11, PAGE);
    emitter.write("cmp", r11, -PAGE * pages);
    emitter.write("jge", again);
  }
  if (frame.allocation > 0) emitter.write("sub", rsp, frame.allocation);
  if (frame.pointerOffset !== undefined) emitter.write("lea", rbp, ptr(rsp, frame.pointerOffset));
}

function startProbeLoop({ labels, sectionBuilder }: Emitter): Label {
  const label = labels.create(".probe");
  labels.define(labels.symbolOf(label), sectionBuilder);
  return label;
}
