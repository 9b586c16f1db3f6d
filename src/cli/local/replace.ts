import { ftruncateSync, lstatSync, openSync, renameSync, unlinkSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { temporaryBeside } from "../files.js";
import { errorCode } from "../system.js";
import { using, writeAll } from "./descriptors.js";
import { exactPath, linkTarget } from "./names.js";

const MOST_LINKS = 40;
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * What the system says where a file may be written but not replaced: in a read-only or sticky folder, where it is
 * mounted by itself, and on Windows while another program has it open.
 */
const CANNOT_REPLACE = ["EACCES", "EPERM", "EROFS", "EBUSY"];

/** The file that a path's links lead to, which need not exist yet. */
export function throughLinks(path: string): string {
  let target = path;
  for (let links = 0; lstatSync(exactPath(target), { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    if (links === MOST_LINKS) throw Object.assign(new Error(), { code: "ELOOP" });
    const next = linkTarget(target);
    target = isAbsolute(next) ? next : `${dirname(target)}/${next}`;
  }
  return target;
}

/** Node.js delivers signals when it polls, and it is sure to poll between two of these. */
const signalsDelivered = (): Promise<void> => new Promise((resume) => setImmediate(() => setImmediate(resume)));

/** Lets the action finish before a signal ends the process. The action can ask whether one has come. */
async function withSignalsDeferred(action: (isInterrupted: () => Promise<boolean>) => Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, note);
  try {
    await action(() => signalsDelivered().then(() => received !== undefined));
  } finally {
    await signalsDelivered();
    for (const signal of ENDING_SIGNALS) process.off(signal, note);
    if (received !== undefined) process.kill(process.pid, received);
  }
}

async function writeAndRename(path: string, bytes: Uint8Array, isInterrupted: () => Promise<boolean>): Promise<void> {
  const temporary = exactPath(temporaryBeside(path));
  const descriptor = openSync(temporary, "wx");
  try {
    using(descriptor, () => writeAll(descriptor, bytes));
    if (await isInterrupted()) unlinkSync(temporary);
    else renameSync(temporary, exactPath(path));
  } catch (error) {
    unlinkSync(temporary);
    throw error;
  }
}

/** If the writing fails, the file is left empty, which no linker takes for an object. */
function writeInPlace(path: string, bytes: Uint8Array): void {
  using(openSync(exactPath(path), "w"), (descriptor) => {
    try {
      writeAll(descriptor, bytes);
    } catch (error) {
      ftruncateSync(descriptor);
      throw error;
    }
  });
}

/** Gives an ordinary file new contents, so that no reader sees a part of them and no interruption leaves a part. */
export function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const target = throughLinks(path);
  return withSignalsDeferred(async (isInterrupted) => {
    try {
      await writeAndRename(target, bytes, isInterrupted);
    } catch (error) {
      if (!CANNOT_REPLACE.includes(errorCode(error))) throw error;
      writeInPlace(target, bytes);
    }
  });
}
