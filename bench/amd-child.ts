/** Compiles a likelihood's kernels on the adapter that the environment gives, and names each on standard error first. */
import { writeSync } from "node:fs";
import { createEngine } from "gwsur";
import { nullDevice, timedDevice } from "./device-probes.js";
import { inSky, noiseData } from "./workloads.js";

const [name, file] = process.argv.slice(2);

// That adapter has no memory, so the null device runs the call that shows which kernels there are.
const device = await nullDevice();
const shaders: GPUShaderModuleDescriptor[] = [];
const createModule = device.createShaderModule.bind(device);
device.createShaderModule = (shader) => createModule(shaders[shaders.push(shader) - 1]);
const model = await (await createEngine({ backend: "webgpu", device })).load(name, { file: file || undefined });
await (await model.likelihood(await noiseData())).evaluate(inSky(name, 64));

const compiler = await timedDevice();
for (const shader of shaders) {
  writeSync(2, `\nkernel ${shader.label}\n`);
  compiler.createComputePipeline({ layout: "auto", compute: { module: compiler.createShaderModule(shader) } });
}
// An orderly exit would wait for the card.
process.kill(process.pid, "SIGKILL");
