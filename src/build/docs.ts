import { writeFileSync } from "node:fs";
import { messagesPage } from "./messages-page.js";

writeFileSync("docs/messages.md", messagesPage());
