import { CAN_SHARE_MEMORY } from "../arrays.js";
import { chooseAdapter } from "./adapters.js";
import { fetchSource, type Platform, readAll } from "./platform.js";

export const platform: Platform = {
  cores: () => (CAN_SHARE_MEMORY && typeof Worker !== "undefined" && navigator.hardwareConcurrency) || 1,

  // A timer would wait 4 ms, and a second in a hidden tab.
  yieldToEvents: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    }),

  startWorker(entry, { onMessage, onDeath }) {
    if (entry !== "api") throw new Error(`a browser has no ${entry} workers`);
    // Bundlers look for exactly this form.
    const worker = new Worker(new URL("../../api/browser-worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => onMessage(data);
    worker.onmessageerror = () => onDeath("its reply could not be read");
    worker.onerror = ({ message }) => onDeath(message ?? "its script did not load");
    return {
      post: (message, moved = []) => worker.postMessage(message, moved),
      setBusy() {},
      stop: async () => worker.terminate(),
    };
  },

  async findAdapter(hardwareOnly, wanted) {
    if (!navigator.gpu)
      throw new Error(isSecureContext ? "this browser has no WebGPU" : "WebGPU needs a page on HTTPS or localhost");
    return chooseAdapter([() => navigator.gpu], hardwareOnly, wanted);
  },

  openFile: fetchSource,

  async sha256(source) {
    // crypto.subtle is missing on plain HTTP.
    const [{ sha256 }, { bytesToHex }] = await Promise.all([
      import("@noble/hashes/sha2"),
      import("@noble/hashes/utils"),
    ]);
    return bytesToHex(sha256(readAll(source)));
  },
};
