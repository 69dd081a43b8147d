import { createWorker } from "./worker.js";

const handle = createWorker();
self.onmessage = ({ data }) => self.postMessage(handle(data));
