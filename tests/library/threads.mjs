// Run by package.test.ts against the installed package. A thread that ran a page in a bad state would end the process.
import assert from "node:assert/strict";
import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { eax } from "jas";
import { JitAssembler, SharedCode } from "jas/jit";

const [STOP, SPINS] = [0, 1];

const jobs = {
  spin: (code, flags) => code.function("spin", ["ptr"], "i32")(flags),
  call: (code, _, entry) => code.function(entry, [], "i32")(),
  /** Counts the times that a patch came between two calls under one lock. */
  compare(code, flags) {
    const value = code.function("value", [], "i32");
    let torn = 0;
    while (Atomics.load(flags, STOP) === 0) {
      torn += code.read(() => Math.abs(value() - value()));
      Atomics.add(flags, SPINS, 1);
    }
    return torn;
  },
};

function serve() {
  const code = new SharedCode(workerData.handle);
  parentPort.on("message", ([job, entry]) => {
    try {
      parentPort.postMessage(jobs[job](code, workerData.flags, entry));
    } catch (error) {
      parentPort.postMessage(error.code);
    }
  });
}

async function direct(lockTimeout, scene) {
  const a = new JitAssembler({ lockTimeout });
  a.asm`
    value: mov eax, 0
    valueEnd: ret
    spin: lock inc dword [rdi + ${4 * SPINS}]
    cmp dword [rdi + ${4 * STOP}], 0
    je spin
    jmp value`;
  a.commit();
  const flags = new Int32Array(new SharedArrayBuffer(8));
  const worker = new Worker(new URL(import.meta.url), { workerData: { handle: a.share(), flags } });
  const ask = async (...job) => {
    worker.postMessage(job);
    return (await once(worker, "message"))[0];
  };
  const progress = () => {
    for (const seen = Atomics.load(flags, SPINS); Atomics.load(flags, SPINS) === seen; )
      Atomics.wait(flags, SPINS, seen, 1);
  };
  const patch = (value) => a.alter("value", "valueEnd", () => a.mov(eax, value));
  await scene({ a, ask, progress, patch, stop: () => Atomics.store(flags, STOP, 1) });
  await worker.terminate();
}

async function commitsUnderARunningWorker({ a, ask, progress, patch, stop }) {
  const spun = ask("spin");
  let entry;
  for (let i = 0; i < 500; i++) {
    if (i % 100 === 0) progress();
    entry = a.offset;
    a.mov(eax, i);
    a.ret();
    a.commit();
  }
  assert.throws(() => patch(1), { code: "lock-timeout" });
  assert.throws(() => a.dispose(), { code: "lock-timeout" });
  stop();
  assert.equal(await spun, 0);
  assert.equal(await ask("call", entry), 499);
  assert.equal(await ask("call", a.offset), "uncommitted-label");

  entry = a.offset;
  a.jmp(a.callback([], "i32", () => (isMainThread ? 7 : 0)));
  a.commit();
  assert.equal(await ask("call", entry), 7);
  a.dispose();
  assert.equal(await ask("call", entry), "disposed");
}

async function patchesBetweenReads({ ask, progress, patch, stop }) {
  const torn = ask("compare");
  for (let i = 1; i <= 100; i++) {
    if (i % 10 === 1) progress();
    patch(i);
  }
  stop();
  assert.equal(await torn, 0);
  assert.equal(await ask("call", "value"), 100);
}

if (isMainThread) {
  await direct(20, commitsUnderARunningWorker);
  await direct(Number.POSITIVE_INFINITY, patchesBetweenReads);
  console.log("done");
} else {
  serve();
}
