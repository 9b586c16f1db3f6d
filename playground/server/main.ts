import type { AddressInfo } from "node:net";
import { parseArgs } from "node:util";
import { buildPlayground } from "./build.js";
import { serve } from "./serve.js";

const FOLDER = "dist/playground";
const DEFAULT_PORT = "8086";

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { port: { type: "string" }, "build-only": { type: "boolean" } } });
  const { port = DEFAULT_PORT } = values;
  if (!/^\d+$/.test(port) || Number(port) > 65535) throw new Error(`a port is a number up to 65535, not \`${port}\``);
  await buildPlayground(FOLDER);
  if (values["build-only"]) return console.log(`The playground is in ${FOLDER}.`);
  const server = await serve(FOLDER, Number(port)).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EADDRINUSE") throw error;
    throw new Error(`port ${port} is in use; choose another with \`npm run playground -- --port NUMBER\``);
  });
  console.log(`The playground is at http://localhost:${(server.address() as AddressInfo).port}/ (Ctrl+C ends it).`);
}

await main().catch((error: Error) => {
  console.error(`playground: error: ${error.message}`);
  process.exitCode = 1;
});
