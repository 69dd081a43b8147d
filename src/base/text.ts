/** The encoding that a file's first bytes announce: by a byte-order mark, or by the zeros of UTF-16 without one. */
export function encodingOf(start: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((start[0] === 0xff && start[1] === 0xfe) || (start[0] !== 0 && start[1] === 0)) return "utf-16le";
  if ((start[0] === 0xfe && start[1] === 0xff) || (start[0] === 0 && start[1] > 0)) return "utf-16be";
  return "utf-8";
}

/** A whole text file as editors save it, with any byte-order mark dropped and lines ending in "\n". */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}

/** One word for the shell, whatever it holds. */
export function shellWord(text: string): string {
  return /^[\w./:,=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** "a", "a and b", or "a, b and c". */
export const inWords = (items: readonly string[], last = "and"): string =>
  items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${last} ${items.at(-1)}`;

/** Whether text holds control characters, as a binary file does when it is decoded. */
export const isBinary = (text: string): boolean => /[^\P{Cc}\s]/u.test(text);

/** A mismatch, to two digits. */
export const scientific = (value: number): string => value.toExponential(1);

const NAMED = 5;

/** The first few of a list, and how many more there are. */
export function abridged(items: readonly unknown[]): string {
  return items.slice(0, NAMED).join(", ") + (items.length > NAMED ? ` and ${items.length - NAMED} more` : "");
}
