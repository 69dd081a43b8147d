import { readFileSync } from "node:fs";

/** The bytes of address space that `ulimit -v` allows, if it is set. Only Linux enforces it. */
export function addressLimit(): number | undefined {
  if (process.platform !== "linux") return undefined;
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1]) || undefined;
  } catch {
    return undefined;
  }
}
