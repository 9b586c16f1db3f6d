import { JitAssembler } from "jas/jit";
import { compile, END_OF_INPUT, FAILURES, READ_FAILED, TAPE_SIZE } from "./compile.js";
import type { Step } from "./parse.js";

/** Each may throw. */
export interface Streams {
  /** Undefined at the end of the input. */
  read(): number | undefined;
  write(byte: number): void;
}

/** Compiles a program and runs it. Gives the reason for which it failed, or "". */
export function runCompiled(steps: readonly Step[], streams: Streams): string {
  const getByte = (): number => {
    try {
      return streams.read() ?? END_OF_INPUT;
    } catch {
      return READ_FAILED;
    }
  };
  const putByte = (byte: number): number => {
    try {
      streams.write(byte);
      return 0;
    } catch {
      return 1;
    }
  };

  using a = new JitAssembler();
  a.extern("getByte", a.callback([], "i32", getByte));
  a.extern("putByte", a.callback(["i32"], "i32", putByte));
  compile(a, steps);
  using code = a.finalize();
  const run = code.function("run", ["ptr"], "i32");
  return FAILURES[run(new Uint8Array(TAPE_SIZE))];
}
