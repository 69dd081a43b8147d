// Under Deno the shaders go through naga and wgpu, as they do in Firefox.
import * as gwsur from "../../../../dist/index.js";

export async function createEngine() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  // Under Deno, a worker stalls on its second message.
  return gwsur.createEngine({ backend: "webgpu", device, threads: 1 });
}
