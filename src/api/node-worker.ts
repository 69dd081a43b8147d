import { parentPort } from "node:worker_threads";
import { createWorker } from "./worker.js";

const handle = createWorker((reply) => parentPort?.postMessage(reply));
parentPort?.on("message", handle);
