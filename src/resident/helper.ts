// The resident helper's main thread. The native launcher starts it as `node helper.cjs SOCKET`, with that socket
// already listening. It assembles nothing itself, so it is always free to answer.
import { lstatSync, rmdirSync, rmSync, utimesSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { basename, dirname } from "node:path";
import { CONTROL_SUFFIX } from "../cli/helper-control.js";
import { Pool } from "./pool.js";

const LISTENING_DESCRIPTOR = 3;
const BACKLOG = 4096;
const TICK_MILLISECONDS = 250;
const IDLE_MILLISECONDS = 15_000;

/** Past this much memory for each thread, threads are replaced as they fall free. */
const BYTES_PER_THREAD = 512 * 2 ** 20;

const socketPath = process.argv[2];
const controlPath = socketPath + CONTROL_SUFFIX;

const socketIdentity = (): bigint | undefined => lstatSync(socketPath, { bigint: true, throwIfNoEntry: false })?.ino;
const ownSocket = socketIdentity();

/** False once a launcher has given this helper up, and perhaps started another. */
const isCurrent = (): boolean => ownSocket !== undefined && socketIdentity() === ownSocket;

/** Launchers that are still waiting find their sockets closed, and run alone. */
function exit(): void {
  try {
    if (isCurrent()) {
      rmSync(controlPath, { force: true });
      rmSync(socketPath);
      rmdirSync(dirname(socketPath));
    }
  } catch {
    // The folder may hold the sockets of another build.
  }
  // An orderly exit would wait for threads that are waiting for their launchers.
  process.kill(process.pid, "SIGKILL");
}

process.on("uncaughtException", exit);
const pool = new Pool(`${__dirname}/launch.cjs`, basename(socketPath), exit);
let lastBusy = Date.now();
let servedAtLastTick = 0;

function answerControl(client: Socket): void {
  client.on("error", () => client.destroy());
  client.once("data", (request) => {
    if (String(request) === "stop") {
      client.write(`the helper, process ${process.pid}, is stopped\n`, exit);
      return;
    }
    const megabytes = Math.round(process.memoryUsage.rss() / 2 ** 20);
    const figures = `runs served: ${pool.runsServed}, threads: ${pool.threadCount}, memory: ${megabytes} MB`;
    client.end(`the helper is running as process ${process.pid} (${figures})\n`);
  });
}

function tick(): void {
  const now = Date.now();
  pool.inspect();
  if (process.memoryUsage.rss() > BYTES_PER_THREAD * Math.max(1, pool.threadCount)) pool.endFreeThreads();
  if (pool.isIdle && pool.runsServed === servedAtLastTick) {
    if (Math.abs(now - lastBusy) > IDLE_MILLISECONDS || !isCurrent()) exit();
    return;
  }
  lastBusy = now;
  servedAtLastTick = pool.runsServed;
  // A launcher that has waited long looks at this time to tell a busy helper from a stuck one.
  if (isCurrent()) utimesSync(socketPath, now / 1000, now / 1000);
}

// The build's folder must stay free to be removed or unmounted.
process.chdir("/");
for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, exit);
rmSync(controlPath, { force: true });
createServer(answerControl).listen(controlPath);
const server = createServer({ pauseOnConnect: true }, (launcher) => pool.add(launcher));
server.listen({ fd: LISTENING_DESCRIPTOR, backlog: BACKLOG });
setInterval(tick, TICK_MILLISECONDS);
