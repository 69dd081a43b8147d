/** All that one of the engine's workers can be asked to do. */
import { compute } from "../backends/cpu/compute.js";
import { Context, type ContextSetup } from "../backends/cpu/context.js";
import { useCpuFamilies } from "../families/cpu.js";
import { serveTasks, type WorkerReply, type WorkerRequest } from "../threads/tasks.js";

export function createWorker(reply: (message: WorkerReply) => void): (request: WorkerRequest) => void {
  useCpuFamilies();
  return serveTasks((setup: ContextSetup) => new Context(setup), [compute], reply);
}
