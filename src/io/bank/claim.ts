import type { Lock } from "../../platform/node-lock.js";
import { claimOutput } from "../output.js";

export type Claim = Lock;
export const Claim = {
  take: (path: string, { note }: { note?: (message: string) => void }): Promise<Lock> =>
    claimOutput(path, { onNote: note }),
};
