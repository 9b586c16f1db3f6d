import { Shape } from "../../../grammar/gnu/ast.js";
import { Abort, Problem } from "../../diagnostics/problem.js";
import { decodeSource } from "../../input/decode.js";
import type { Bits } from "../../settings/settings.js";
import { parseCpu } from "../../x86/cpu.js";
import { findFeature } from "../../x86/features.js";
import type { Arguments } from "../arguments.js";
import type { AssemblyState } from "../assembly-state.js";
import type { Action, Directives } from "../handler.js";
import { fileNotFound } from "./data.js";

/** Compilers put `.att_syntax` after inline assembly, so only an instruction that follows it is refused. */
function setSyntax(state: AssemblyState, args: Arguments): void {
  args.expect(0, 1);
  const mode = args.count === 0 ? "prefix" : args.word(0);
  if (mode !== "prefix" && mode !== "noprefix") throw args.wrong(0, "`noprefix` or `prefix`");
  state.syntax = args.firstWord.toLowerCase() === ".att_syntax" ? "att" : mode;
  state.knownLines.forget();
}

const mode =
  (bits: Bits, isCode16Gcc = false): Action =>
  (state: AssemblyState, args: Arguments): void => {
    args.expect(0);
    state.knownLines.forget();
    state.isCode16Gcc = isCode16Gcc;
    state.unit.code.configure({ bits });
  };

/** `.arch .NAME` adds an extension and `.arch .noNAME` takes one away. A whole processor would also change the padding. */
function setExtension({ unit, knownLines }: AssemblyState, args: Arguments): void {
  const text = args.text.trim();
  const [, no, name] = /^\.(no|)([\w.]+)$/.exec(text) ?? [];
  if (name === undefined || findFeature(name) === undefined) {
    throw new Problem("gnu-unsupported", `jas does not implement \`${`.arch ${text}`.trim()}\``, {
      help: "`.arch` takes one extension, as in `.arch .apx_f`; `--cpu` names a processor",
    });
  }
  knownLines.forget();
  unit.code.configure({ cpu: parseCpu(`${no === "" ? "+" : "-"}${name}`, unit.code.encoder.cpu) });
}

function include({ run, input, unit }: AssemblyState, args: Arguments): void {
  args.expect(1);
  const found = run.files.find(args.string(0), input.file);
  if (found === undefined) {
    // The run ends here, since without the file's macros and constants the later lines would give false errors.
    run.reporter.caught(fileNotFound(args.string(0)), unit.at);
    throw new Abort();
  }
  input.enterFile(run.sources.addFile(found.path, decodeSource(found.bytes), unit.at));
}

const message =
  (code: "gnu-user-error" | "gnu-user-warning" | "gnu-user-message"): Action =>
  ({ unit }: AssemblyState, args: Arguments): void => {
    args.expect(0, 1);
    unit.reporter.report(code, unit.at, args.count === 0 ? `\`${args.firstWord}\` was reached` : args.string(0));
  };

export const controlDirectives = (): Directives => ({
  ".intel_syntax .att_syntax": setSyntax,
  ".code16": mode(16),
  ".code16gcc": mode(16, true),
  ".code32": mode(32),
  ".code64": mode(64),
  ".arch": [Shape.Text, setExtension],
  ".include": include,
  ".error .err": message("gnu-user-error"),
  ".warning": message("gnu-user-warning"),
  ".print": message("gnu-user-message"),
  ".abort": (state, args) => {
    message("gnu-user-error")(state, args);
    throw new Abort();
  },
  ".end": ({ input }) => input.stop(),
  // None of these changes the object's meaning: externs need no declaring, and the rest are hints or for listings.
  ".extern .addrsig .addrsig_sym .intel_mnemonic .noaltmacro .sse_check .operand_check .list .nolist .title .sbttl .psize .eject .func .endfunc":
    [Shape.Text, () => {}],
});
