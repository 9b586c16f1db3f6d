import { expect } from "vitest";
import { Assembler, AssemblerError, type AssemblerOptions, type ErrorCode } from "../../src/library/index.js";
import { hex } from "../support/text.js";

export function build(write: (a) => void, options: AssemblerOptions = {}): Assembler {
  const a = new Assembler(options);
  write(a);
  return a;
}

export function builds(write: (a) => void, bytes: string, options: AssemblerOptions = {}): void {
  expect(hex(build(write, options).toBytes()), String(write)).toBe(hex(bytes));
}

/** Asserts that an action throws the library's error with this code, and gives its message. */
export function fails(action: () => unknown, code: ErrorCode): string {
  try {
    action();
  } catch (error) {
    expect(error, String(action)).toBeInstanceOf(AssemblerError);
    expect(error.code, `${action}\n${error.message}`).toBe(code);
    return error.message;
  }
  throw new Error(`no error from ${action}`);
}

/** As `fails`, and asserts that the assembler has kept nothing of it, and goes on. */
export function refuses(write: (a) => void, code: ErrorCode, options: AssemblerOptions = {}): string {
  const a = build((a) => a.nop(), options);
  const message = fails(() => write(a), code);
  a.ret();
  expect(hex(a.toBytes()), String(write)).toBe("90 c3");
  return message;
}
