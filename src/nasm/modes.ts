import { lowerCase } from "../../grammar/nasm/characters.js";
import type { Bits } from "../settings/settings.js";
import { parseCpu } from "../x86/cpu.js";
import type { DirectiveContext, NasmArguments } from "./directive-context.js";

/** Commas or spaces part the words, but spaces around a colon do not. */
const words = (args: NasmArguments): string[] =>
  args.split().flatMap(({ text }) =>
    lowerCase(text)
      .replace(/\s*:\s*/g, ":")
      .split(/\s+/),
  );

export function setBits({ unit }: DirectiveContext, args: NasmArguments): void {
  const bits = args.name === "bits" ? args.text : args.name.slice("use".length);
  if (args.name !== "bits") args.expectNone();
  if (!["16", "32", "64"].includes(bits)) throw args.wrong("16, 32 or 64");
  unit.code.configure({ bits: Number(bits) as Bits });
}

export function setCpu({ unit }: DirectiveContext, args: NasmArguments): void {
  if (args.isEmpty) throw args.wrong("a processor, such as `386` or `x86-64-v3`");
  unit.code.configure({ cpu: parseCpu(args.text, unit.code.encoder.cpu) });
}

export function setDefault(context: DirectiveContext, args: NasmArguments): void {
  const { code } = context.unit;
  const { relative } = context.instructions;
  let { defaultBnd } = code.encoder;
  for (const word of words(args)) {
    const [, segment = "plain", choice] = /^(?:(fs|gs):)?(rel|abs)$/.exec(word) ?? [];
    if (choice !== undefined) relative[segment as keyof typeof relative] = choice === "rel";
    else if (word === "bnd" || word === "nobnd") defaultBnd = word === "bnd";
    else throw args.wrong("`rel`, `abs`, `bnd` or `nobnd`");
  }
  // A new encoder is made even if only `rel` changed, because that discards the code cached under the old defaults.
  code.configure({ defaultBnd });
  const [plain, fs, gs] = Object.values(relative).map((isRelative) => (isRelative ? "rel" : "abs"));
  context.execute(`%define __?DEFAULT?__ ${plain},fs:${fs},gs:${gs},${defaultBnd ? "bnd" : "nobnd"}`);
}

export function setFloat(context: DirectiveContext, args: NasmArguments, primitive: boolean): void {
  const { mode } = context.evaluator.literals;
  for (const word of words(args)) {
    if (word === "default") {
      mode.rounding = "near";
      mode.flushesDenormals = false;
    } else if (word === "daz" || word === "nodaz") mode.flushesDenormals = word === "daz";
    else if (word === "near" || word === "up" || word === "down" || word === "zero") mode.rounding = word;
    else throw args.wrong("`daz`, `nodaz`, `near`, `up`, `down`, `zero` or `default`");
  }
  if (primitive) return;
  context.execute(`%define __?FLOAT_DAZ?__ ${mode.flushesDenormals ? "daz" : "nodaz"}`);
  context.execute(`%define __?FLOAT_ROUND?__ ${mode.rounding}`);
}

export function setDollarHex(context: DirectiveContext, args: NasmArguments): void {
  const word = lowerCase(args.text);
  const isOff = ["off", "no", "false", "0"].includes(word);
  if (!isOff && !["on", "yes", "true", "1", ""].includes(word)) throw args.wrong("`on` or `off`");
  context.setDollarHex(!isOff);
}
