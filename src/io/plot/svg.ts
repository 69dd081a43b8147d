/** What every figure shares: its palette, and text that stays text. */

const LABEL_CHARACTERS = 105;
/** Okabe and Ito's colours, which stay distinct with colour blindness. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
export const DASHES = ["none", "6 3", "1.5 2.5"];
/** The lines that colours and dashes can tell apart. */
export const MOST_TRACES = COLOURS.length * DASHES.length;

/** XML cannot hold control characters even as references, so they are spelt out, as are those that reorder text. */
export function escaped(text: string): string {
  const code = (character: string): number => character.charCodeAt(0);
  return text
    .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu, (c) => `\\u${code(c).toString(16).padStart(4, "0")}`)
    .replace(/[&<>"']/g, (c) => `&#${code(c)};`);
}

export function shortened(text: string): string {
  const characters = [...text];
  return characters.length > LABEL_CHARACTERS ? `${characters.slice(0, LABEL_CHARACTERS - 1).join("")}\u2026` : text;
}

export const at = (value: number): number => Math.round(10 * value) / 10;
export const text = (x: number, y: number, anchor: string, markup: string): string =>
  `<text x="${at(x)}" y="${at(y)}" text-anchor="${anchor}">${markup}</text>`;
