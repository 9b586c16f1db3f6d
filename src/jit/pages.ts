import { AssemblerError } from "../builder/errors.js";
import { roundDown, roundUp } from "../primitives/integer.js";
import { host } from "./host.js";

export const PAGE = 4096;
/** Pages are merged into one mapping in blocks of this size. */
const BLOCK = 64 * PAGE;

const PROT_NONE = 0;
const PROT_READ_WRITE = 1 | 2;
const PROT_READ_EXEC = 1 | 4;
const MAP_PRIVATE_ANONYMOUS = 0x02 | 0x20;
const MREMAP_MAYMOVE_FIXED = 1 | 2;
const MS_ASYNC = 1;
const SYS_RT_SIGPROCMASK = 14;
const INT3 = 0xcc;

function check(result: number, action: string, size: number): number {
  if (result !== -1) return result;
  throw new AssemblerError("mapping-failed", `could not ${action} ${size} bytes of memory: ${host().errorName()}`);
}

function map(size: number, protection: number): bigint {
  return BigInt(check(host().mmap(0n, size, protection, MAP_PRIVATE_ANONYMOUS, -1, 0), "map", size));
}

/** Takes a range of addresses, which costs no memory. Code grows within it, and so never moves. */
export const reserve = (size: number): bigint => map(size, PROT_NONE);

export function release(address: bigint, size: number): void {
  host().munmap(address, size);
}

/** Whether a range is all mapped, and its first and last pages can be read. */
export function isReadable(address: bigint, size: number): boolean {
  const end = address + BigInt(size);
  if (address < 0n || end > 2n ** 63n) return false;
  if (size === 0) return true;
  const [first, last] = [address, end - 1n].map((each) => each - (each % BigInt(PAGE)));
  if (first === last) return isPageReadable(first);
  return isPageReadable(first) && isPageReadable(last) && host().msync(first, Number(end - first), MS_ASYNC) === 0;
}

/**
 * Has the kernel read from a page, where a fault is only an error number. `rt_sigprocmask` reads its second argument
 * before it refuses the invalid first one, so it changes nothing.
 */
function isPageReadable(page: bigint): boolean {
  const { koffi, syscall } = host();
  // It would take a null pointer as no argument, so the read is past the start of the page.
  syscall(SYS_RT_SIGPROCMASK, -1, page + 8n, 0, 8);
  return koffi.errno() !== koffi.os.errno.EFAULT;
}

/**
 * Executable memory, filled from its start, within a reserved range.
 *
 * These addresses are never writable. A write prepares the pages elsewhere, makes them read-only and executable,
 * and has the kernel swap them in at one stroke. So another thread can go on running the code that shares a page
 * with new code, and a write that fails leaves the old pages as they were.
 */
export class Pages {
  /** How many bytes, from the start, are executable. */
  private filled = 0;

  constructor(readonly address: bigint) {}

  write(offset: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    const { memcpy, memset, mprotect, mremap } = host();
    const end = roundUp(offset + bytes.length, PAGE);
    // Each swap makes a mapping, and a process may have only about 65,000, so a full block is rewritten as one.
    const fillsBlock = roundDown(end, BLOCK) > this.filled;
    const start = roundDown(offset, fillsBlock ? BLOCK : PAGE);
    const size = end - start;
    const home = this.address + BigInt(start);
    const draft = map(size, PROT_READ_WRITE);
    try {
      memset(draft, INT3, size);
      memcpy(draft, home, Math.min(end, this.filled) - start);
      memcpy(draft + BigInt(offset - start), bytes, bytes.length);
      check(mprotect(draft, size, PROT_READ_EXEC), "make executable", size);
      check(mremap(draft, size, size, MREMAP_MAYMOVE_FIXED, home), "place", size);
    } catch (error) {
      release(draft, size);
      throw error;
    }
    this.filled = Math.max(this.filled, end);
  }
}
