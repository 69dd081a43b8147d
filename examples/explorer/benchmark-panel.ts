import type { ModelInfo } from "gwsur";
import type { WebGpu } from "./backends.js";
import { benchmark } from "./benchmark.js";
import { element, messageOf, say } from "./dom.js";
import { explainBenchmark } from "./words.js";

export function connectBenchmark(currentModel: () => ModelInfo, webgpu: Promise<WebGpu>): void {
  const button = element("benchmark");
  const copy = element("copy");
  const report = element("report");
  const status = (text: string): void => say("benchmark-status", text);
  webgpu.then((found) => button.ariaDisabled === "true" || status(explainBenchmark(found)));
  button.onclick = async () => {
    // A button that is really disabled would drop the keyboard's focus.
    if (button.ariaDisabled === "true") return;
    [button.ariaDisabled, copy.hidden] = ["true", true];
    say("report", "");
    status("Warming up…");
    try {
      say("report", await benchmark(currentModel(), await webgpu, status));
      copy.hidden = false;
      status("Done.");
    } catch (error) {
      status(messageOf(error));
    }
    button.ariaDisabled = "false";
  };
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(report.textContent ?? "");
      status("Copied.");
    } catch {
      getSelection()?.selectAllChildren(report);
      status("The browser keeps its clipboard closed. The report is selected, for you to copy.");
    }
  };
}
