/** A child process of node-gpu.ts: exits with 0 if there is a hardware adapter, and otherwise prints why not. */
import { messageOf } from "../base/errors.js";
import { findDawnAdapter } from "./node-gpu.js";

try {
  await findDawnAdapter(true);
} catch (error) {
  console.log(messageOf(error));
  process.exitCode = 1;
}
