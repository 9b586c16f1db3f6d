import { Kind } from "../../grammar/nasm/token.js";
import { type CfiArguments, type CfiDirective, cfiDirectives } from "../unwind/directives.js";
import type { Frames } from "../unwind/frames.js";
import type { NasmArguments } from "./directive-context.js";

/** Runs one of GNU's `.cfi_*` directives, whose arguments are NASM's expressions. */
export function runCfi(frames: Frames, args: NasmArguments): void {
  const parts = args.isEmpty ? [] : args.split();
  const list: CfiArguments = {
    count: parts.length,
    word: (index) =>
      parts[index].tokens.length === 1 && parts[index].tokens[0].kind === Kind.Name ? parts[index].text : undefined,
    value: (index) => parts[index].value(),
    constant: (index) => parts[index].number(),
  };
  (cfiDirectives().get(args.name) as CfiDirective)(frames, list);
}
