import Papa from "papaparse";

/** What a spreadsheet would run as a formula, or what looks as if it had been guarded against that already. */
const RISKY = /^'*[=+\-@\t\r]/;

/** Lines of CSV. Numbers keep every digit, and text that looks like a formula gets an apostrophe before it. */
export function csvLines(rows: (string | number)[][]): string {
  return rows.length ? `${Papa.unparse(rows, { newline: "\n", escapeFormulae: RISKY })}\n` : "";
}

/** A cell's text as it was before `csvLines`. */
export function unguarded(text: string): string {
  return text.startsWith("'") && RISKY.test(text) ? text.slice(1) : text;
}
