/** Under `ulimit -v`, Node needs flags that it reads only as it starts. The command then runs as its own child. */
import { type IOType, spawn } from "node:child_process";
import { fstatSync } from "node:fs";
import { constants } from "node:os";
import { nodeFlagsUnder } from "../base/address-space.js";
import { addressLimit } from "../base/platform/node-limits.js";

/** Those after which a command tidies up. Any other ends the parent, and the child with it. */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function dieOf(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}

/** The standard streams, and any that an argument names, as in `gwsur params <(zcat bank.csv.gz)`. */
function descriptorsToPass(): (IOType | number)[] {
  const passed: (IOType | number)[] = [0, 1, 2];
  for (const [, digits] of process.argv.join("\n").matchAll(/\/(?:dev|proc\/self)\/fd\/(\d+)$/gm)) {
    try {
      fstatSync(Number(digits));
      passed[Number(digits)] = Number(digits);
    } catch {
      // The command will say that there is no such file.
    }
  }
  return Array.from(passed, (descriptor) => descriptor ?? "ignore");
}

function runChild(flags: string[]): Promise<never> {
  const child = spawn(process.execPath, [...process.execArgv, ...flags, ...process.argv.slice(1)], {
    stdio: [...descriptorsToPass(), "ipc"],
    // Otherwise glibc reserves 64 MiB for each thread.
    env: { MALLOC_ARENA_MAX: "2", ...process.env },
  });
  for (const signal of SIGNALS) {
    let heard = false;
    process.on(signal, () => {
      child.kill(heard ? "SIGKILL" : signal);
      // As without a child, a second signal ends the command at once.
      if (heard) dieOf(signal);
      heard = true;
    });
  }
  child.on("error", (error) => {
    console.error(`gwsur: Cannot restart Node with the flags that ulimit -v calls for: ${error.message}.`);
    process.exit(1);
  });
  child.on("exit", (code, signal) => {
    if (signal) dieOf(signal);
    process.exit(signal ? 128 + constants.signals[signal] : code);
  });
  return new Promise(() => {});
}

function followParent(): void {
  // The channel closes when the parent dies, however it died.
  process.on("disconnect", () => dieOf("SIGKILL"));
  if (!process.connected) dieOf("SIGKILL");
  process.channel?.unref();
  // A terminal or a scheduler signals both processes, so one signal can come twice. Only the parent counts them.
  for (const signal of SIGNALS) {
    let heard = false;
    process.on(signal, () => {
      if (!heard && process.listenerCount(signal) === 1) dieOf(signal);
      heard = true;
    });
  }
}

/** Returns only in the process that is to do the work. */
export async function restartUnderAddressLimit(): Promise<void> {
  const limit = addressLimit();
  if (limit === undefined) return;
  const flags = nodeFlagsUnder(limit);
  if (!flags.every((flag) => process.execArgv.includes(flag))) await runChild(flags);
  else if (process.send) followParent();
}
