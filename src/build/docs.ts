import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { referencePages } from "../reference/pages.js";
import { messagesPage } from "./messages-page.js";
import { syntaxDiagrams } from "./syntax-diagrams.js";

for (const [path, text] of [["messages.md", messagesPage()], ...referencePages(), ...syntaxDiagrams()]) {
  mkdirSync(dirname(`docs/${path}`), { recursive: true });
  writeFileSync(`docs/${path}`, text);
}
