// A software adapter that the engine takes for a GPU, so that it runs a GPU's kernels and chunk sizes.

import { platform } from "../../../../dist/base/platform/node.js";
import * as gwsur from "../../../../dist/index.js";

export async function createEngine() {
  const device = await (await platform.findAdapter(false)).requestDevice();
  Object.defineProperty(device, "adapterInfo", { value: { device: "test-card" } });
  return gwsur.createEngine({ backend: "webgpu", device });
}
