import { parentPort } from "node:worker_threads";
import { createWorker } from "./worker.js";

const handle = createWorker();
parentPort?.on("message", (request) => parentPort?.postMessage(handle(request)));
