import type { Builder } from "../builder/builder.js";
import { AssemblerError } from "../builder/errors.js";
import { type CpuFeature, type Machine, usableFeatures } from "./cpuid.js";
import { host } from "./host.js";
import { placeSnippet } from "./snippet.js";

const AT_HWCAP2 = 26;
const HWCAP2_FSGSBASE = 1 << 1;
const SYS_ARCH_PRCTL = 158;
const ARCH_GET_XCOMP_PERM = 0x1022;
const TILE_DATA = 1 << 18;

function writeCpuid(a: Builder): void {
  a.asm`
    push rbx
    mov r8, rdx
    mov eax, edi
    mov ecx, esi
    cpuid
    mov [r8], eax
    mov [r8+4], ebx
    mov [r8+8], ecx
    mov [r8+12], edx
    pop rbx
    ret`;
}

function writeXgetbv(a: Builder): void {
  a.asm`
    xor ecx, ecx
    xgetbv
    ret`;
}

/** Asks this processor, through two small functions that last as long as the process. */
function thisMachine(): Machine {
  const { koffi, process: loaded, syscall } = host();
  const cpuid = koffi.decode(placeSnippet(writeCpuid), host().prototype("void", ["uint32_t", "uint32_t", "void *"]));
  const getauxval = loaded.func("unsigned long getauxval(unsigned long)");
  // Under a hypervisor each `cpuid` is slow.
  const answers = new Map<string, Uint32Array>();
  return {
    cpuid(leaf: number, subleaf: number): Uint32Array {
      const key = `${leaf} ${subleaf}`;
      const answer = answers.get(key) ?? new Uint32Array(4);
      if (!answers.has(key)) cpuid(leaf, subleaf, answer);
      answers.set(key, answer);
      return answer;
    },
    xgetbv: koffi.decode(placeSnippet(writeXgetbv), host().prototype("uint32_t", [])),
    allowsFsgsbase: (): boolean => (Number(getauxval(AT_HWCAP2)) & HWCAP2_FSGSBASE) !== 0,
    allowsTiles(): boolean {
      const permitted = new Uint32Array(2);
      const status = syscall(SYS_ARCH_PRCTL, ARCH_GET_XCOMP_PERM, koffi.address(permitted), 0, 0);
      return status === 0 && (permitted[0] & TILE_DATA) !== 0;
    },
  };
}

let machine: Machine | undefined;

/**
 * The features that this processor has and that the operating system has enabled for this process. Features that only a
 * kernel can use, or whose enabling a program cannot see, are never among them.
 */
export function hostFeatures(): ReadonlySet<CpuFeature> {
  try {
    machine ??= thisMachine();
  } catch (error) {
    if (!(error instanceof AssemblerError)) throw error;
    const message = `the host's features cannot be known, since asking runs machine code: ${error.message}`;
    throw new AssemblerError(error.code, message, { cause: error });
  }
  return usableFeatures(machine);
}

/** This processor as a value for the option `cpu`, which another machine can assemble for too. */
export function hostCpu(): string {
  // `endbr64` does nothing on a processor that lacks it.
  return ["x86-64-v1", ...hostFeatures(), "CET-IBT"].join(" +").toLowerCase();
}
