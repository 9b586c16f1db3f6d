// npm runs this before it builds a clone or a git URL. For a global install it has not fetched the build's tools.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// The first three flags undo the settings that a global install passes down.
const FETCH_TOOLS = "npm ci --global=false --location=project --prefix . --include=dev --ignore-scripts --no-audit";

if (!existsSync("node_modules/esbuild")) execSync(FETCH_TOOLS, { stdio: "inherit" });
