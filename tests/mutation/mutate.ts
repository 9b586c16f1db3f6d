import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readCases } from "../../src/build/message-cases.js";
import { assembleFile } from "../../src/driver/assemble.js";
import { encodeUtf8, fromByteString } from "../../src/primitives/bytes.js";
import { render } from "../../src/report/render.js";
import { defaultLimits, defaultSettings, type Format, type Settings } from "../../src/settings/settings.js";

interface Sample {
  name: string;
  /** One character to a byte. */
  text: string;
}

export interface Mutant extends Sample {
  settings: Settings;
}

type Random = (below: number) => number;

/** Mulberry32. */
function seeded(seed: number): Random {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % Math.max(below, 1);
  };
}

const TOKEN = /[%\w$.?@]+|\s+|./gs;
const NUMBERS =
  "0 1 -1 63 64 127 128 255 256 65536 0x7fffffff 0x80000000 0xffffffff 0x8000000000000000 1e400 1.5".split(" ");
const MARKS = [..."()[]{},:;'\"`\\%$*/+-~!<>=?#@&|^.\n\t\0\x80\xff", "$$", "%%", "%[", "%+", "<<", "''"];
const FORMATS: Format[] = ["elf64", "elf64", "elf64", "elf32", "elfx32", "bin"];

/** Makes sources that are a few slips away from the examples and from the tests of the messages. */
export class Mutator {
  private readonly examples: Sample[];
  private readonly mistakes: Sample[];
  private readonly words: string[];
  private readonly lines: string[];

  constructor() {
    this.examples = readdirSync("examples", { recursive: true, encoding: "utf8" })
      .filter((path) => /\.(?:asm|inc|s)$/.test(path))
      .sort()
      .map((path) => ({ name: basename(path), text: readFileSync(join("examples", path), "latin1") }));
    this.mistakes = [...readCases()]
      .filter(([area]) => area !== "command")
      .flatMap(([area, cases]) =>
        cases.map(({ source }) => ({ name: area === "gnu" ? "a.s" : "a.asm", text: encodeUtf8(source) })),
      );
    const all = [...this.examples, ...this.mistakes].map(({ text }) => text).join("\n");
    this.words = [...new Set(all.match(TOKEN))];
    this.lines = all.split("\n");
  }

  mutant(seed: number): Mutant {
    const random = seeded(seed);
    const pick = <T>(items: readonly T[]) => items[random(items.length)];
    const sample = pick(random(2) ? this.examples : this.mistakes);
    let { text } = sample;
    for (let count = 1 + random(4); count > 0; count--) text = this.change(text, random);
    const settings: Settings = {
      ...defaultSettings(),
      format: pick(FORMATS),
      optimization: pick(["x", "x", "x", "0", "1"] as const),
      goal: random(20) === 0 ? "preprocess" : "object",
      strict: random(2) === 0,
      debug: random(4) === 0,
      listing: random(4) === 0,
      pie: random(8) === 0,
      features: random(8) === 0,
      // Low, so that a mutant which runs away is stopped as quickly as the others run.
      limits: { ...defaultLimits(), lines: 20_000, rep: 5000, output: 1 << 20, "macro-tokens": 20_000 },
    };
    return { name: sample.name, text, settings };
  }

  private change(text: string, random: Random): string {
    const pick = <T>(items: readonly T[]) => items[random(items.length)];
    const byLine = random(3) === 0;
    const parts = byLine ? text.split(/^/m) : [...(text.match(TOKEN) ?? [])];
    const at = random(parts.length);
    const other = () => (byLine ? `${pick(this.lines)}\n` : pick(pick([this.words, this.words, NUMBERS, MARKS])));
    const changes = [
      () => parts.splice(at, 1),
      () => parts.splice(at, 1, other()),
      () => parts.splice(at, 1, other()),
      () => parts.splice(at, 0, other()),
      () => parts.splice(at, 1, pick(parts)),
      () => parts.splice(random(parts.length), 0, ...parts.splice(at, 1)),
      () => parts.splice(at, 0, (parts[at] ?? "").repeat(pick([1, 1, 2, 3000]))),
      () => parts.splice(at),
    ];
    pick(changes)();
    return parts.join("");
  }

  /** What is wrong with the way jas takes a mutant, if anything. */
  fault({ name, text, settings }: Mutant): string | undefined {
    const read = (path: string) => {
      const file = this.examples.find((example) => example.name === basename(path));
      return file && fromByteString(file.text);
    };
    try {
      const { ok, bytes, diagnostics, sources } = assembleFile({ name, bytes: fromByteString(text) }, settings, read);
      const shown = render(diagnostics, sources, { format: "human", colour: false, origin: name });
      if (ok === diagnostics.some(({ severity }) => severity === "error")) return `ok is ${ok}, with: ${shown}`;
      if (ok && bytes === undefined && settings.goal === "object") return "no output and no error";
      const leak = diagnostics.find(
        ({ code, message }) => code === "internal-error" || /\[object |`undefined`|\bNaN\b/.test(message),
      );
      return leak && !/NaN|undefined/.test(text) ? leak.message : undefined;
    } catch (error) {
      return error instanceof Error ? error.stack : String(error);
    }
  }
}
