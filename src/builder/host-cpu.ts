import { type Cpu, DEFAULT_CPU, parseCpu } from "../x86/cpu.js";
import { AssemblerError } from "./errors.js";

/** Describes the processor that the program runs on, as an argument of `cpu`. */
export type HostDescriber = () => string;

const HOST = /^\s*host(?!\w)/i;

/** Asking the processor takes running machine code, which only the JIT can do. */
let describeHost: HostDescriber = () => {
  const reason = '`cpu: "host"` cannot be known here, since only the JIT can ask the processor';
  throw new AssemblerError(
    "unsupported-host",
    `${reason}; pass \`hostCpu()\` of "jas/jit", or a level such as "x86-64-v3"`,
  );
};

export function setHostDescriber(describer: HostDescriber): void {
  describeHost = describer;
}

/** Gives what the word `host` stands for, if the option starts with it. */
export const hostIn = (option: string): string | undefined => (HOST.test(option) ? describeHost() : undefined);

export const withHost = (option: string, host: string): string => option.replace(HOST, `${host} +`);

/** Reading a description of dozens of features takes longer than building a small function does. */
let latest: { readonly description: string; readonly cpu: Cpu } | undefined;

/** Reads the option `cpu`. It throws a `Problem` for an unknown name. */
export function readCpuOption(option: string): Cpu {
  const description = hostIn(option);
  if (description === undefined) return parseCpu(option, DEFAULT_CPU);
  if (latest?.description !== description) {
    latest = { description, cpu: { ...parseCpu(description, DEFAULT_CPU), name: "host" } };
  }
  return parseCpu(`+${option.replace(HOST, "")}`, latest.cpu);
}
