import { parentPort } from "node:worker_threads";
import { samplerTask } from "../../base/sampler/tasks.js";
import { serveTasks } from "../../base/threads/tasks.js";
import { openSpace, type SpaceSetup } from "./space.js";

const open = async (setup: SpaceSetup) => (await openSpace(setup)).space;
parentPort?.on(
  "message",
  serveTasks(open, [samplerTask], (reply) => parentPort?.postMessage(reply)),
);
