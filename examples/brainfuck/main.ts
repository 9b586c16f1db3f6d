import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { runCompiled } from "./jit.js";
import { compileToObject } from "./object.js";
import { BracketError, parse, type Step } from "./parse.js";
import { StandardStreams } from "./streams.js";

const USAGE = "usage: npm run -s example:bf -- FILE [-o OBJECT]";

/** npm runs a script in the package's folder, and says where the user was. */
const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

function load(file: string): Step[] {
  try {
    return parse(readFileSync(fromUser(file), "utf8"));
  } catch (error) {
    throw error instanceof BracketError ? new Error(`${file}:${error.message}`) : error;
  }
}

function run(steps: readonly Step[]): void {
  const streams = new StandardStreams();
  const failure = runCompiled(steps, streams);
  streams.flush();
  if (failure !== "") throw new Error(streams.error ? `${failure}: ${streams.error.message}` : failure);
}

try {
  const { values, positionals } = parseArgs({
    options: { output: { type: "string", short: "o" } },
    allowPositionals: true,
  });
  if (positionals.length !== 1) throw new Error(USAGE);
  const steps = load(positionals[0]);
  if (values.output === undefined) run(steps);
  else writeFileSync(fromUser(values.output), compileToObject(steps));
} catch (error) {
  console.error(`bf: ${(error as Error).message}`);
  process.exitCode = 1;
}
