import { afterAll } from "vitest";
import { type Run, run, scratch } from "./tools.js";

/**
 * Gives a function that runs a 64-bit Windows program under Wine. The first run takes some seconds to make a prefix,
 * which the file's later runs share. The prefix's server is stopped when the file's tests end.
 */
export function useWine(): (program: string, cwd: string) => Run {
  let env: Record<string, string | undefined> | undefined;
  afterAll(() => {
    if (env === undefined) return;
    run("wineserver", ["-k"], { env });
    run("wineserver", ["-w"], { env });
  });
  return (program, cwd) => {
    // Without these overrides Wine would offer to fetch Mono and Gecko, and add entries to the user's menus.
    const WINEDLLOVERRIDES = "mscoree,mshtml=;winemenubuilder.exe=d;winedbg.exe=d";
    env ??= { WINEPREFIX: scratch(), WINEDEBUG: "-all", WINEDLLOVERRIDES, DISPLAY: undefined };
    // Wine's services inherit standard error and outlive the program, so a pipe there would stay open for seconds.
    return run("sh", ["-c", 'wine "$0" 2>/dev/null', program], { cwd, env });
  };
}
