// Run by package.test.ts against the installed package, with --expose-gc. A failure here may end the process.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { JitAssembler, memoryAt, nativeSymbol, SharedCode } from "jas/jit";

/** The C library unmaps a block this large when it is freed, so a later read of it faults. */
const largeArray = () => new Uint8Array(64 << 20).fill(42, 0, 1);

function readerOfPinnedArray() {
  const a = new JitAssembler();
  a.asm`
    read: mov rax, ${a.pin(largeArray())}
    movzx eax, byte [rax]
    ret
    callBack: jmp ${a.callback([], "i32", () => 7)}`;
  a.commit();
  return a;
}

async function collect() {
  for (let i = 0; i < 3; i++) {
    globalThis.gc();
    await setImmediate();
  }
}

/** Starts a worker that owns some code, and gives the code as the main thread sees it. */
async function startOwner() {
  const worker = new Worker(new URL(import.meta.url), { workerData: "owner" });
  const [handle] = await once(worker, "message");
  const code = new SharedCode(handle);
  const ended = new Promise((resolve) => worker.on("error", () => {}).on("exit", resolve));
  return { worker, ended, read: code.function("read", [], "i32"), callBack: code.function("callBack", [], "i32") };
}

const ENDINGS = {
  finish: () => parentPort.close(),
  exit: () => process.exit(),
  throw: () => JSON.parse("{"),
};

const scenes = {
  async pinnedArraysOutliveTheirAssembler() {
    const address = readerOfPinnedArray().addressOf("read");
    const handle = readerOfPinnedArray().share();
    const pinnedOnly = new JitAssembler().pin(largeArray());
    await collect();
    const caller = new JitAssembler();
    caller.jmp(address);
    assert.equal(caller.finalize().function(0, [], "i32")(), 42);
    assert.equal(new SharedCode(handle).function("read", [], "i32")(), 42);
    assert.equal(memoryAt(pinnedOnly, 1)[0], 42);
  },

  returnedArraysLastForTheCall() {
    const a = new JitAssembler();
    const collectNow = () => [globalThis.gc(), globalThis.gc()];
    a.asm`
      push rbx
      call ${a.callback([], "ptr", largeArray)}
      mov rbx, rax
      call ${a.callback([], "void", collectNow)}
      movzx eax, byte [rbx]
      pop rbx
      ret`;
    assert.equal(a.finalize().function(0, [], "i32")(), 42);
  },

  async ownerEnds() {
    for (const ending of [...Object.keys(ENDINGS), "terminate"]) {
      const { worker, ended, read, callBack } = await startOwner();
      assert.deepEqual([read(), callBack()], [42, 7]);
      if (ending === "terminate") worker.terminate();
      else worker.postMessage(ending);
      await ended;
      for (const call of [read, callBack]) assert.throws(call, { name: "AssemblerError", code: "disposed" });
    }
  },

  async ownerEndsDuringCalls() {
    const { worker, read } = await startOwner();
    worker.terminate();
    const readForEver = () => {
      for (;;) assert.equal(read(), 42);
    };
    assert.throws(readForEver, { code: "disposed" });
  },

  async librariesOutliveTheirThread() {
    const worker = new Worker(new URL(import.meta.url), { workerData: "loader" });
    const [[address]] = await Promise.all([once(worker, "message"), once(worker, "exit")]);
    const caller = new JitAssembler();
    caller.jmp(address);
    const base64 = Buffer.alloc(5);
    caller.finalize().function(0, ["ptr", "u64", "ptr", "u64"], "i32")(Buffer.from("abc"), 3, base64, base64.length);
    assert.equal(base64.toString(), "YWJj\0");
  },
};

if (isMainThread) {
  await scenes[process.argv[2]]();
  console.log("done");
} else if (workerData === "owner") {
  parentPort.postMessage(readerOfPinnedArray().share());
  parentPort.on("message", (ending) => ENDINGS[ending]());
} else {
  // This part of the C library is one that Node.js does not load itself.
  parentPort.postMessage(nativeSymbol("__b64_ntop", "libresolv.so.2"));
}
