import { isMainThread } from "node:worker_threads";
import type { Builder } from "../builder/builder.js";
import { host } from "./host.js";
import { CodeLock, DISPOSED, READERS } from "./lock.js";
import { PAGE } from "./pages.js";
import { nativeSymbol } from "./process-memory.js";
import { placeSnippet } from "./snippet.js";

/** The linker's names for two functions of Node.js's interface for C++ add-ons. */
const GET_CURRENT_ISOLATE = "_ZN2v87Isolate10GetCurrentEv";
const ADD_CLEANUP_HOOK = "_ZN4node25AddEnvironmentCleanupHookEPN2v87IsolateEPFvPvES3_";

/** How long an ending thread waits for readers. There is a limit because a reader may be ended with the lock held. */
const WAIT_MILLISECONDS = 10_000;

let lock: CodeLock | undefined;

/**
 * A lock that closes when this thread ends, since its callbacks and arrays end with it. Other threads hold it for
 * reading while they run this thread's code. The main thread needs none, as it outlives the others.
 */
export function threadLock(): CodeLock | undefined {
  if (isMainThread || lock !== undefined) return lock;
  const made = new CodeLock();
  closeAtThreadEnd(made);
  lock = made;
  return lock;
}

/** `worker.terminate()` lets no more JavaScript run in the worker, so the lock is closed by a native clean-up hook. */
function closeAtThreadEnd(lock: CodeLock): void {
  const { koffi, process: loaded } = host();
  let register: (hook: bigint) => void;
  try {
    const isolate = loaded.func(GET_CURRENT_ISOLATE, "void *", [])();
    const addHook = loaded.func(ADD_CLEANUP_HOOK, "void", ["void *", "uintptr_t", "uintptr_t"]);
    register = (hook: bigint): void => addHook(isolate, hook, koffi.address(new Int32Array(lock.buffer)));
  } catch {
    // A runtime without that interface tells only of an orderly end.
    process.once("exit", () => lock.close(WAIT_MILLISECONDS));
    return;
  }
  register(placeSnippet(writeHook));
}

/** A C function that takes the address of a lock's state, closes the lock, waits for its readers and unmaps itself. */
function writeHook(a: Builder, ownAddress: bigint): void {
  a.asm`
    push rbx
    push rbp
    push rax
    mov rbx, rdi
    mov ebp, ${WAIT_MILLISECONDS}
    lock or dword [rbx], ${DISPOSED}
  .wait:
    test dword [rbx], ${READERS}
    jz .done
    mov edi, 1000
    mov rax, ${nativeSymbol("usleep")}
    call rax
    dec ebp
    jnz .wait
  .done:
    pop rax
    pop rbp
    pop rbx
    mov rdi, ${ownAddress}
    mov esi, ${PAGE}
    mov rax, ${nativeSymbol("munmap")}
    jmp rax`;
}
