import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: {
    // Chevrotain's own bundle is one module; its main entry is some 700.
    alias: { chevrotain: fileURLToPath(new URL("node_modules/chevrotain/lib/chevrotain.mjs", import.meta.url)) },
  },
  test: {
    include: ["tests/**/*.test.ts"],
    globalSetup: "tests/support/setup.ts",
    // No state is global, so test files can share the loaded modules.
    isolate: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
