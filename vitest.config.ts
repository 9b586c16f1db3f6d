import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** The long comparisons with other tools, which `npm run test:long` runs and `npm test` leaves out. */
const LONG = ["tests/rows/{rows,libraries,invalid}.test.ts", "tests/resolve/layout.test.ts"];

// Chevrotain's own bundle is one module; its main entry is some 700.
const resolve = {
  alias: { chevrotain: fileURLToPath(new URL("node_modules/chevrotain/lib/chevrotain.mjs", import.meta.url)) },
};

// No state is global, so test files can share the loaded modules.
const shared = { isolate: false, testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    globalSetup: "tests/support/setup.ts",
    // The main process only waits, so even on two cores each can run tests.
    maxWorkers: "100%",
    projects: [
      { resolve, test: { ...shared, name: "usual", include: ["tests/**/*.test.ts"], exclude: LONG } },
      { resolve, test: { ...shared, name: "long", include: LONG } },
    ],
  },
});
