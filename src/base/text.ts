/** UTF-16 announces itself by a byte-order mark, or by the zeros in its first character. All other text is UTF-8. */
export function decoderFor([first, second]: Uint8Array): InstanceType<typeof TextDecoder> {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return new TextDecoder("utf-16le");
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return new TextDecoder("utf-16be");
  return new TextDecoder();
}

/** A whole text file as editors save it, with any byte-order mark dropped and lines ending in "\n". */
export function decodeText(bytes: Uint8Array): string {
  return decoderFor(bytes).decode(bytes).replace(/\r\n?/g, "\n");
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
