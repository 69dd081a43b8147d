/** The sngl_inspiral, sim_inspiral and sim_cbc tables of a LIGO_LW document. */
import type { ByteSource } from "../../base/platform/platform.js";
import { elementsIn, nameOf, parseLigoLw } from "../ligolw-document.js";
import { badFile, type FoundTable, quote, type RawFile, type RawRow } from "./raw.js";

interface XmlTable {
  readonly name: string;
  readonly names: string[];
  readonly delimiter: string;
  readonly text: string;
  readonly line: number;
}

function inspiralTables(source: ByteSource): XmlTable[] {
  return elementsIn(parseLigoLw(source), "Table").flatMap((table) => {
    const name = nameOf(table);
    const [stream] = elementsIn(table, "Stream");
    const names = elementsIn(table, "Column").map(nameOf);
    if (!/^(sngl_inspiral|sim_inspiral|sim_cbc)$/i.test(name) || names.length === 0 || !/\S/.test(stream?.text ?? ""))
      return [];
    return { name, names, delimiter: stream.attributes.Delimiter?.[0] ?? ",", text: stream.text, line: stream.line };
  });
}

/** A stream is one run of cells, with no mark between rows. Quoted text has backslash escapes. */
function* rowsOf(file: string, { names, delimiter, text, line: firstLine }: XmlTable): Generator<RawRow> {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const token = new RegExp(`\\s*(?!\\s)(?:"([^"\\\\]*(?:\\\\.[^"\\\\]*)*)"\\s*|([^"${mark}]*))(${mark}|$)`, "ys");
  let line = firstLine;
  let nextBreak = text.indexOf("\n");
  let cells: string[] = [];
  for (let more = true; more; ) {
    const at = token.lastIndex;
    const match = token.exec(text);
    if (!match)
      throw badFile(`${file}, line ${line}`, `a quote is out of place in ${quote(text.slice(at, at + 80).trim())}`);
    more = match[3] !== "";
    if (cells.length === 0) {
      if (!more && match[0].trim() === "") return;
      for (; nextBreak >= 0 && nextBreak < token.lastIndex; line++) nextBreak = text.indexOf("\n", nextBreak + 1);
    }
    cells.push(match[1]?.replace(/\\(.)/gs, "$1") ?? match[2].trim());
    if (cells.length < names.length) continue;
    yield { cells, line };
    cells = [];
  }
  if (cells.length)
    throw badFile(`${file}, line ${line}`, `the last row has ${cells.length} of its ${names.length} cells`);
}

export function openLigoLw(source: ByteSource): RawFile {
  const found = inspiralTables(source);
  const tables = found.map((table): FoundTable => {
    const namesakes = found.filter(({ name }) => name === table.name);
    return {
      label: namesakes.length > 1 ? `${table.name}/${namesakes.indexOf(table) + 1}` : table.name,
      names: table.names,
      open: () => ({ names: table.names, rows: () => rowsOf(source.name, table), mayBeUnset: () => true }),
    };
  });
  return { tables, lack: "it has no sngl_inspiral or sim_inspiral table with rows" };
}
