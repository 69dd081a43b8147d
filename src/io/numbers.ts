/** Numbers as people and programs write them. */
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Also inf, nan, Fortran's 1.5D-23 and the Unicode minus. Undefined if the text is no number. */
export function numberIn(cell: string): number | undefined {
  if (PLAIN.test(cell)) return Number(cell);
  const text = cell.replaceAll("\u2212", "-").replace(/(?<=[\d.])d(?=[+-]?\d)/i, "e");
  if (PLAIN.test(text)) return Number(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return /^[+-]?nan$/i.test(text) ? Number.NaN : undefined;
}

/** How far rounding to the written digits may have moved a number. */
export function roundingOf(text: string): number {
  const [, decimals = "", exponent = "0"] = /(?:[.,](\d*))?(?:[ed](.+))?$/i.exec(text) ?? [];
  return 0.5 * 10 ** ((numberIn(exponent) ?? 0) - decimals.length);
}

/** Whether a double keeps all that the text says. It does not for labels such as 007 and 1e5, or for long integers. */
export function isLossless(text: string, value: number): boolean {
  if (String(value) === text) return true;
  if (!Number.isFinite(value)) return !/\d/.test(text);
  if (/^[+\u2212-]?0\d|^\+?\d+([ed]\d+)?$/i.test(text)) return false;
  const digits = text.replace(/[ed].*|\D/gi, "").replace(/^0+/, "");
  if (!digits) return true;
  if (Math.abs(value) < 1e-307 || digits.length > 40 || /^.?\d{16,}$/.test(text)) return false;
  const written = (places?: number): string => value.toExponential(places).replace(/e.*|\D/g, "");
  return digits.length <= 15 || written() === digits || written(digits.length - 1) === digits;
}
