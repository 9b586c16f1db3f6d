import { expect } from "vitest";

/** Asserts that there are no faults. One mistake in a table fails many lines, so each mnemonic is shown once. */
export function expectNone(faults: string[]): void {
  const first = new Map<string | undefined, string>();
  for (const fault of faults) {
    const mnemonic = /^(?:bits \d+ \/ )?(?:\{\w+\} |lock |[ao]\d\d )*(\w+)/.exec(fault)?.[1];
    if (!first.has(mnemonic)) first.set(mnemonic, fault);
  }
  expect([...first.values()].slice(0, 100), `${faults.length} faults`).toEqual([]);
}
