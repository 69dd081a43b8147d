import { createWorker } from "./worker.js";

const handle = createWorker((reply) => self.postMessage(reply));
self.onmessage = ({ data }) => handle(data);
