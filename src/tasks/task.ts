/** What every task takes, beside its command's flags in camel case. */
export interface TaskOptions<Progress> {
  /** Cancels the task, which then rejects with the signal's reason. What it has saved so far can be resumed. */
  signal?: AbortSignal;
  /** Its argument is plain data. */
  onProgress?: (progress: Progress) => void;
  /** Takes what the command would say while it works: what was assumed, chosen or left out. */
  onNote?: (message: string) => void;
}
