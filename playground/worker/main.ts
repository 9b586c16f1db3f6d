import { Inspector } from "../../src/inspect/inspection.js";
import type { Program, WorkerMessage } from "../protocol.js";
import { answer } from "./answer.js";

const inspector = new Inspector();
const send = (message: WorkerMessage): void => postMessage(message);

addEventListener("message", ({ data }: MessageEvent<Program>) => send(answer(inspector, data)));
send("ready");
