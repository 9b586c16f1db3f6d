/** The top of a stack trace. Its text is made only when it is read. */
export interface CallSite {
  readonly stack?: string;
}

/**
 * A trace takes as long as adding dozens of instructions. So only this many are taken without being asked for, in the
 * whole process: enough for a program that is being tried out, and a few milliseconds for one that runs long.
 */
let freeTraces = 250;

export function takeFreeTrace(): boolean {
  if (freeTraces === 0) return false;
  freeTraces--;
  return true;
}

/** Notes where `callee`, which is running, was called from. */
export function callSiteOf(callee: (...args: never[]) => unknown): CallSite {
  const site = {};
  const { stackTraceLimit } = Error;
  // Each frame takes time. `Reflect.set` does not throw where the built-in objects are frozen.
  Reflect.set(Error, "stackTraceLimit", 1);
  Error.captureStackTrace?.(site, callee);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  return site;
}

/** Gives the function, file and line as the runtime writes them, or undefined if it has kept none. */
export function describeCallSite({ stack }: CallSite): string | undefined {
  return /^\s*(?:at )?(.*:\d+.*)$/m.exec(String(stack))?.[1];
}
