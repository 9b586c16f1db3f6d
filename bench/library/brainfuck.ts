// Runs a Brainfuck program and writes its output to a file: brainfuck.ts jit|interpreter PROGRAM OUT
import { readFileSync, writeFileSync } from "node:fs";
import { TAPE_SIZE } from "../../examples/brainfuck/compile.js";
import { runCompiled, type Streams } from "../../examples/brainfuck/jit.js";
import { parse, type Step } from "../../examples/brainfuck/parse.js";

const KINDS = ["add", "move", "open", "close", "clear", "read", "write"];

/** Each step as four integers: its kind, then its amount, its distances or its partner's place. */
function flatten(steps: readonly Step[]): Int32Array {
  const code = new Int32Array(4 * steps.length);
  const open: number[] = [];
  for (const [i, step] of steps.entries()) {
    const at = 4 * i;
    code[at] = KINDS.indexOf(step.kind);
    if (step.kind === "add") code[at + 1] = step.amount;
    if (step.kind === "move") code.set([step.distance, step.least, step.most], at + 1);
    if (step.kind === "open") open.push(at);
    if (step.kind === "close") {
      code[at + 1] = open.pop() as number;
      code[code[at + 1] + 1] = at;
    }
  }
  return code;
}

/** A fair rival: it has the compiler's folded steps and its checks, and knows each bracket's partner. */
function interpret(steps: readonly Step[], streams: Streams): string {
  const code = flatten(steps);
  const tape = new Uint8Array(TAPE_SIZE);
  for (let at = 0, head = 0; at < code.length; at += 4) {
    switch (code[at]) {
      case 0:
        tape[head] += code[at + 1];
        break;
      case 1:
        if (head + code[at + 2] < 0 || head + code[at + 3] >= TAPE_SIZE) return "the head ran off the tape";
        head += code[at + 1];
        break;
      case 2:
        if (tape[head] === 0) at = code[at + 1];
        break;
      case 3:
        if (tape[head] !== 0) at = code[at + 1];
        break;
      case 4:
        tape[head] = 0;
        break;
      case 5:
        tape[head] = streams.read() ?? tape[head];
        break;
      default:
        streams.write(tape[head]);
    }
  }
  return "";
}

const [way, program, out] = process.argv.slice(2);
const output: number[] = [];
const streams = { read: () => undefined, write: (byte: number) => void output.push(byte) };
const failure = (way === "jit" ? runCompiled : interpret)(parse(readFileSync(program, "utf8")), streams);
if (failure !== "") throw new Error(failure);
writeFileSync(out, Uint8Array.from(output));
