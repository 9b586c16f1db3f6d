/**
 * The calls into machine code that are in progress on this thread.
 *
 * One assembler's code can jump into another's, so any code may be on the native stack during any call. That is why
 * there is one stack of calls for the thread, and not one for each assembler.
 */

interface Call {
  /** The first error that a callback has thrown during the call. */
  failure: { readonly error: unknown } | undefined;
  /** The tick at which the call stopped for the callback that is now running, or Infinity while machine code runs. */
  pausedAt: number;
  /** The arrays that callbacks have returned as pointers, which the garbage collector must not take yet. */
  returnedArrays: Set<unknown> | undefined;
}

const calls: Call[] = [];
/** Each action that waits for machine code to return, with the tick at which its subject was made. */
const waiting = new Map<() => void, number>();
let ticks = 0;

/** Gives a number greater than all that it gave before, by which events on this thread can be ordered. */
export const tick = (): number => ++ticks;

/** Records the start of a call, and gives the depth to pass to `endCall`. */
export function beginCall(): number {
  return calls.push({ failure: undefined, pausedAt: Number.POSITIVE_INFINITY, returnedArrays: undefined }) - 1;
}

/** Records the end of a call, and throws what a callback threw during it, as no exception can cross machine code. */
export function endCall(depth: number): void {
  const { failure } = calls[depth];
  // A stack overflow can keep a deeper call from recording its own end.
  while (calls.length > depth) calls.pop();
  if (waiting.size > 0) runWaiting();
  if (failure !== undefined) throw failure.error;
}

/**
 * Runs a callback for machine code, and gives its result, or `fallback` if it throws.
 * `keep` is given a returned array if no call on this thread can hold it.
 */
export function runCallback(action: () => unknown, fallback: unknown, keep: (array: object) => void): unknown {
  // With no call in progress, the code was entered by another thread, or through another library.
  const isForeign = calls.length === 0;
  const call = calls[isForeign ? beginCall() : calls.length - 1];
  const { pausedAt } = call;
  call.pausedAt = tick();
  try {
    const result = action();
    if (typeof result !== "object" || result === null) return result;
    if (isForeign) keep(result);
    else call.returnedArrays = (call.returnedArrays ?? new Set()).add(result);
    return result;
  } catch (error) {
    call.failure ??= { error };
    return fallback;
  } finally {
    call.pausedAt = pausedAt;
    if (isForeign) endForeignCall(call);
  }
}

/** The machine code has yet to return, so the rest is put off. An error has no caller to go to, and is uncaught. */
function endForeignCall({ failure }: Call): void {
  calls.length = 0;
  if (waiting.size === 0 && failure === undefined) return;
  queueMicrotask(() => {
    runWaiting();
    if (failure !== undefined) throw failure.error;
  });
}

/** Whether a call that is still in progress has run any machine code since a tick. */
export const hasRunSince = (since: number): boolean => calls.length > 0 && calls[calls.length - 1].pausedAt > since;

/** Runs `action` once every call that has run machine code since a tick has returned. */
export function afterCallsSince(since: number, action: () => void): void {
  waiting.set(action, since);
}

function runWaiting(): void {
  for (const [action, since] of waiting) {
    if (hasRunSince(since)) continue;
    waiting.delete(action);
    action();
  }
}
