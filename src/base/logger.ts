export const LOG_LEVELS = ["silent", "error", "warn", "info", "debug"] as const;

export type LogLevel = (typeof LOG_LEVELS)[number];

/** `console` is one. */
export type Logger = Record<Exclude<LogLevel, "silent">, (message: string) => void>;

/** A caller's logger hears everything unless a level is set; without one, a level sends messages to standard error. */
export function createLogger(level: LogLevel | undefined, given?: Partial<Logger>): Logger {
  const limit = LOG_LEVELS.indexOf(level ?? (given ? "debug" : "silent"));
  const method = (name: keyof Logger) => (message: string) => {
    if (LOG_LEVELS.indexOf(name) > limit) return;
    if (given) given[name]?.(message);
    else console.error(`gwsur ${name}: ${message}`);
  };
  return { error: method("error"), warn: method("warn"), info: method("info"), debug: method("debug") };
}
