import { al, type Builder, byte, eax, edi, forward, type Label, r12, rbx } from "jas";
import type { Step } from "./parse.js";

export const TAPE_SIZE = 65_536;

/** What `run` returns is the place of its outcome in this list. */
export const FAILURES = ["", "the head ran off the tape", "cannot read the input", "cannot write the output"];

/** What `getByte` returns in place of a byte. */
export const END_OF_INPUT = -1;
export const READ_FAILED = -2;

// Calls leave these registers alone.
const tape = r12;
const head = rbx;
const cell = byte(tape, head);

/**
 * Adds `int run(uint8_t *tape)`. The caller supplies the labels of `int getByte(void)`, and of `int putByte(int)`,
 * which returns 0 unless it fails.
 */
export function compile(a: Builder, steps: readonly Step[]): void {
  a.label("run");
  const frame = a.prologue({ uses: [tape, head] });
  a.asm`
    mov ${tape}, rdi
    xor ${head}, ${head}`;

  const loops: { body: Label; end: Label }[] = [];
  for (const step of steps) {
    if (step.kind === "open") {
      const end = a.newLabel("end");
      a.cmp(cell, 0);
      a.je(end);
      loops.push({ body: a.label(), end });
    } else if (step.kind === "close") {
      const { body, end } = loops.pop() as (typeof loops)[number];
      a.cmp(cell, 0);
      a.jne(body);
      a.label(end);
    } else {
      compileStep(a, step);
    }
  }

  for (const [status, name] of ["done", "offTape", "readFailed", "writeFailed"].entries()) {
    a.label(name);
    a.mov(eax, status);
    a.epilogue(frame);
  }
}

function compileStep(a: Builder, step: Step): void {
  switch (step.kind) {
    case "add":
      a.add(cell, step.amount);
      break;
    case "clear":
      a.mov(cell, 0);
      break;
    case "move":
      if (step.least < 0) {
        a.cmp(head, -step.least);
        a.jb("offTape");
      }
      if (step.most > 0) {
        a.cmp(head, TAPE_SIZE - step.most);
        a.jge("offTape");
      }
      a.add(head, step.distance);
      break;
    case "read":
      a.call("getByte");
      a.cmp(eax, END_OF_INPUT);
      a.jl("readFailed");
      a.je(forward("unchanged"));
      a.mov(cell, al);
      a.local("unchanged");
      break;
    case "write":
      a.movzx(edi, cell);
      a.call("putByte");
      a.test(eax, eax);
      a.jnz("writeFailed");
      break;
  }
}
