import type { Row } from "../row.js";
import { checks } from "./checks.js";
import { compiled } from "./compiled.js";
import { gnu } from "./gnu.js";
import { languageServer } from "./language-server.js";
import { library } from "./library.js";
import { projects } from "./projects.js";
import { scaling } from "./scaling.js";
import { small } from "./small.js";

export const rows: readonly Row[] = [
  projects,
  checks,
  ...gnu,
  ...compiled,
  small,
  ...scaling,
  ...library,
  ...languageServer,
];
