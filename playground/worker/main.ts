import { Inspector } from "../../src/inspect/inspection.js";
import type { Program, WorkerMessage } from "../protocol.js";
import { answer } from "./answer.js";

const SECONDS_FOR_A_RUN = 3;

const inspector = new Inspector();
const send = (message: WorkerMessage): void => postMessage(message);

addEventListener("message", ({ data }: MessageEvent<Program>) => send(answer(inspector, data, SECONDS_FOR_A_RUN)));
send("ready");
