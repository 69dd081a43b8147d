import { create } from "webgpu";
import { platform } from "../../dist/base/platform/node.js";

export const softwareDevice = async () => (await platform.findAdapter(false)).requestDevice();

export function asHardware(device) {
  return Object.defineProperty(device, "adapterInfo", { value: { device: "test-card" } });
}

let nullDawn;

/** A device that checks every command and computes nothing, with a large GPU's limits. */
export async function nullDevice() {
  nullDawn ??= create(["backend=null"]);
  const adapter = await nullDawn.requestAdapter();
  const { maxBufferSize, maxStorageBufferBindingSize, maxTextureDimension2D } = adapter.limits;
  const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize, maxTextureDimension2D };
  return asHardware(await adapter.requestDevice({ requiredLimits }));
}

export function wrap(object, method, wrapper) {
  const original = object[method].bind(object);
  object[method] = (...args) => wrapper(original, ...args);
}

/** Counts live bytes. Where `refuses(bytes)` says so, it gives an invalid object and an out-of-memory error, as WebGPU does. */
export function watchMemory(device) {
  const memory = { live: 0, peak: 0, made: 0, refused: 0, refuses: (_bytes) => false };
  const scopes = [];
  wrap(device, "pushErrorScope", (push, filter) => {
    scopes.push({ filter });
    push(filter);
  });
  wrap(device, "popErrorScope", (pop) => {
    const { error } = scopes.pop();
    return pop().then((found) => error ?? found);
  });
  const allocator = (bytesOf) => (make, descriptor) => {
    let bytes = bytesOf(descriptor);
    memory.made++;
    if (memory.refuses(bytes)) {
      memory.refused++;
      scopes.findLast(({ filter }) => filter === "out-of-memory").error = { message: "out of memory" };
      return make({ ...descriptor, usage: 0 });
    }
    memory.live += bytes;
    memory.peak = Math.max(memory.peak, memory.live);
    const item = make(descriptor);
    wrap(item, "destroy", (destroy) => {
      memory.live -= bytes;
      bytes = 0;
      destroy();
    });
    return item;
  };
  wrap(
    device,
    "createBuffer",
    allocator(({ size }) => size),
  );
  wrap(
    device,
    "createTexture",
    allocator(({ size }) => 16 * size[0] * size[1]),
  );
  return memory;
}

/** Passes every number that is read back through `change`. */
export function corrupt(device, change) {
  wrap(device, "createBuffer", (make, descriptor) => {
    const buffer = make(descriptor);
    wrap(buffer, "getMappedRange", (get, ...range) => new Float32Array(get(...range)).map(change).buffer);
    return buffer;
  });
  return device;
}

/** Makes a device claim other limits. */
export function withLimits(device, claimed) {
  const limits = {};
  for (const name in device.limits) limits[name] = claimed[name] ?? device.limits[name];
  return Object.defineProperty(device, "limits", { value: limits });
}

export async function readBuffer(device, buffer) {
  const readable = device.createBuffer({ size: buffer.size, usage: 9 });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, readable, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await readable.mapAsync(1);
  const values = new Float32Array(readable.getMappedRange().slice(0));
  readable.destroy();
  return values;
}
