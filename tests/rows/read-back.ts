import { blindSpot, type Line, needsLlvm } from "./blind-spots.js";
import { icedReading } from "./iced.js";
import { llvmReadings } from "./llvm.js";
import { type Reading, sameMeaning } from "./meaning.js";
import { type Statement, textOf } from "./statement.js";
import { MODES } from "./walk.js";

export interface Encoded extends Line {
  statement: Statement;
  bytes: Buffer;
}

export interface Verdict {
  /** The decoder that read what was written. */
  confirmedBy?: "iced" | "llvm";
  reading?: Reading;
  fault?: string;
}

function judge(line: Encoded, reading: Reading | undefined, decoder: "iced" | "llvm"): Verdict {
  if (reading && sameMeaning(line.statement, reading, line.form, line.bits)) return { confirmedBy: decoder, reading };
  if (blindSpot(line)) return {};
  const read = reading ? `\`${textOf(reading)}\`` : "no instruction";
  return { fault: `bits ${line.bits} / ${line.text}: ${decoder} reads ${line.bytes.toString("hex")} as ${read}` };
}

/** Decodes each line's bytes. Without LLVM, the lines that need it get no verdict. */
export function readBack(lines: Encoded[], hasLlvm: boolean): Verdict[] {
  const verdicts: Verdict[] = [];
  const forLlvm: number[] = [];
  lines.forEach((line, i) => {
    if (needsLlvm(line)) forLlvm.push(i);
    verdicts.push(
      forLlvm.at(-1) === i ? {} : judge(line, icedReading(line.bytes, line.bits, line.form.mnemonic), "iced"),
    );
  });
  for (const bits of hasLlvm ? MODES : []) {
    const places = forLlvm.filter((i) => lines[i].bits === bits);
    const readings = llvmReadings(
      places.map((i) => lines[i].bytes),
      bits,
    );
    for (const [n, i] of places.entries()) verdicts[i] = judge(lines[i], readings[n], "llvm");
  }
  return verdicts;
}
