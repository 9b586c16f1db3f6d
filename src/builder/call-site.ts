/** The top of a stack trace. Its text is made only when it is read. */
export interface CallSite {
  readonly stack?: string;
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
