/** Each command's job as a call. A task prints nothing, and writes files only if it is given an output. */
export type { TaskOptions } from "./task.js";
