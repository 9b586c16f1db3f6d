import { blindSpotOf } from "./blind-spots.js";
import { icedReading } from "./iced.js";
import { type Encoded, needsLlvm } from "./line.js";
import { llvmReadings } from "./llvm.js";
import { type Reading, sameMeaning } from "./meaning.js";
import { textOf } from "./statement.js";
import { MODES } from "./walk.js";

type Decoder = "iced" | "llvm";

/** What came of decoding a line. It is empty if a blind spot excuses the reading. */
export interface Verdict {
  /** The decoder that read what was written. */
  confirmedBy?: Decoder;
  reading?: Reading;
  fault?: string;
}

function faultIn(line: Encoded, reading: Reading | undefined, decoder: Decoder, remark = ""): Verdict {
  const read = reading ? `\`${textOf(reading)}\`` : "no instruction";
  const bytes = line.bytes.toString("hex");
  return { fault: `bits ${line.bits} / ${line.text}: ${decoder} reads ${bytes} as ${read}${remark}` };
}

const agrees = ({ statement, form, bits }: Encoded, reading: Reading | undefined): boolean =>
  reading !== undefined && sameMeaning(statement, reading, form, bits);

function judge(line: Encoded, reading: Reading | undefined, decoder: Decoder): Verdict {
  const spot = blindSpotOf(line);
  if (spot) return spot.excuses(line, reading) ? {} : faultIn(line, reading, decoder, `, although ${spot.reason}`);
  return agrees(line, reading) ? { confirmedBy: decoder, reading } : faultIn(line, reading, decoder);
}

/** Has LLVM decode lines of any modes, with one run for each mode. */
function readByLlvm(lines: Encoded[]): Map<Encoded, Reading | undefined> {
  const readings = new Map<Encoded, Reading | undefined>();
  for (const bits of MODES) {
    const inMode = lines.filter((line) => line.bits === bits);
    const runs = inMode.map(({ bytes }) => bytes);
    for (const [i, reading] of llvmReadings(runs, bits).entries()) readings.set(inMode[i], reading);
  }
  return readings;
}

/** Decodes each line's bytes. Without LLVM, the lines that need it get an empty verdict. */
export function readBack(lines: Encoded[], hasLlvm: boolean): Verdict[] {
  const forLlvm = new Set(lines.filter(needsLlvm));
  const standIns = new Map<Encoded, Encoded>();
  for (const line of forLlvm) {
    const standIn = blindSpotOf(line)?.standIn?.(line);
    if (standIn) standIns.set(line, standIn);
  }
  const readings = readByLlvm(hasLlvm ? [...forLlvm, ...standIns.values()] : []);
  return lines.map((line) => {
    if (!forLlvm.has(line)) return judge(line, icedReading(line.bytes, line.bits, line.form.mnemonic), "iced");
    if (!hasLlvm) return {};
    const standIn = standIns.get(line);
    if (standIn && !agrees(standIn, readings.get(standIn))) {
      return faultIn(standIn, readings.get(standIn), "llvm", `, in place of \`${textOf(standIn.statement)}\``);
    }
    return judge(line, readings.get(line), "llvm");
  });
}
