/** What is said of users' files while they are read. */

export interface InputWarning {
  /** Stable; the message is for people. */
  code: string;
  message: string;
}

export const describeWarning = ({ code, message }: InputWarning): string => `gwsur: warning (${code}): ${message}`;

/** Passes on notes and warnings as they come, and keeps the warnings for a result. */
export class Remarks {
  readonly warnings: InputWarning[] = [];

  constructor(readonly note: (message: string) => void = () => {}) {}

  warn({ code, message }: InputWarning): void {
    this.warnings.push({ code, message });
    this.note(describeWarning({ code, message }));
  }
}
