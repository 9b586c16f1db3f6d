import { writeFileSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { CASES_FOLDER, formatCase, type MessageCase, readCases } from "../../src/build/message-cases.js";
import { splitWords } from "../../src/cli/arguments.js";
import { parseFlags } from "../../src/cli/flags.js";
import { defaultInvocation } from "../../src/cli/invocation.js";
import { LocalSystem } from "../../src/cli/local/local-system.js";
import { describeFailure } from "../../src/cli/messages.js";
import { NASM_SYNTAX } from "../../src/cli/nasm-flags.js";
import { catalogue } from "../../src/diagnostics/catalogue/index.js";
import { assembleFile } from "../../src/driver/assemble.js";
import { encodeUtf8, fromByteString } from "../../src/primitives/bytes.js";
import { render } from "../../src/report/render.js";
import { bin, run, scratch } from "../support/tools.js";

const INPUT = "test.asm";

function saved(text: string): Uint8Array {
  return fromByteString(
    encodeUtf8(text).replace(/\\([ux])\{([\da-f]+)\}/gi, (_, kind, digits) => {
      const character = String.fromCodePoint(Number.parseInt(digits, 16));
      return kind === "u" ? encodeUtf8(character) : character;
    }),
  );
}

function inProcess({ flags, source, files }: MessageCase): string {
  const invocation = defaultInvocation("jas");
  parseFlags(splitWords(flags), NASM_SYNTAX, invocation);
  const [name = INPUT] = invocation.inputs;
  const others = new Map(files.map(([path, text]) => [path, saved(text)]));
  const { diagnostics, sources } = assembleFile({ name, bytes: saved(source) }, invocation.settings, (path) =>
    others.get(path),
  );
  return render(diagnostics, sources, { format: invocation.errorFormat, colour: false, origin: name });
}

/** The command's own messages need a process and a disk. Their flags are the whole command line. */
function byCommand({ flags, source, files }: MessageCase): string {
  const cwd = scratch(Object.fromEntries([[INPUT, source], ...files].map(([path, text]) => [path, saved(text)])));
  const { status, stderr } = run(bin(), splitWords(flags), { cwd });
  expect(status).toBe(1);
  return stderr;
}

const areas = readCases();

describe.each([...areas])("%s", (area, cases) => {
  const updating = (process.env.UPDATE ?? "").split(",").some((name) => name === area || name === "all");
  const updated = [...cases];
  afterAll(() => {
    if (updating) writeFileSync(`${CASES_FOLDER}/${area}.txt`, updated.map(formatCase).join("\n"));
  });

  it.each(cases.map((each, index) => [each.code, each, index] as const))("%s", (code, each, index) => {
    const output = area === "command" ? byCommand(each) : inProcess(each);
    updated[index] = { ...each, output };
    expect(output).toContain(`[${code}]`);
    if (!updating) expect(output).toBe(each.output);
  });
});

// No source is known to cause this one.
it("internal-error", () => {
  const invocation = { ...defaultInvocation("jas"), colour: false };
  expect(describeFailure(new TypeError("x is undefined"), invocation, new LocalSystem(), INPUT)).toBe(
    "jas: error: jas failed while assembling `test.asm`: x is undefined [internal-error]\n" +
      "help: this is a fault in jas; `JAS_TRACE=1` shows where\n",
  );
});

it("has a case for every message in the catalogue", () => {
  const tested = new Set(["internal-error", ...[...areas.values()].flat().map(({ code }) => code)]);
  expect(Object.keys(catalogue).filter((code) => !tested.has(code))).toEqual([]);
});
