/** The sngl_inspiral or sim_inspiral table of a LIGO_LW document. */
import { SaxesParser } from "saxes";
import type { ByteSource } from "../../platform/platform.js";
import { badFile, checkLimit, documentOf, LIMITS, quote, type RawRow, type RawTable } from "./raw.js";

interface XmlTable {
  readonly name: string;
  readonly names: string[];
  delimiter: string;
  text: string;
  line: number;
}

/** Old files write "group:sngl_inspiral:table" and "sngl_inspiral:mass1". */
const lastPart = (name = ""): string => name.replace(/:table$/, "").replace(/^.*:/, "");

/** saxes reads no DTD, and knows no entities but XML's own five. */
function inspiralTables(source: ByteSource): XmlTable[] {
  const parser = new SaxesParser();
  const tables: XmlTable[] = [];
  let table: XmlTable | undefined;
  let [depth, inStream] = [0, false];
  parser.on("error", (error) => {
    throw badFile(
      `${source.name}, line ${parser.line}`,
      `it is not valid XML (${error.message.replace(/^[\d:]+ |\.$/g, "")})`,
    );
  });
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit(source.name, "the depth of nesting", ++depth, LIMITS.depth);
    const own = lastPart(attributes.Name);
    if (name === "Table" && /^(sngl|sim)_inspiral$/i.test(own)) {
      table = { name: own, names: [], delimiter: ",", text: "", line: 0 };
      tables.push(table);
    } else if (table && name === "Column") table.names.push(own);
    else if (table && name === "Stream") {
      Object.assign(table, { delimiter: attributes.Delimiter?.[0] ?? ",", line: parser.line });
      inStream = true;
    }
  });
  parser.on("closetag", ({ name }) => {
    depth--;
    inStream = false;
    if (name === "Table") table = undefined;
  });
  const addText = (text: string): void => {
    if (table && inStream) table.text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(documentOf(source, "XML").trimStart()).close();
  return tables.filter(({ text, names }) => names.length && /\S/.test(text));
}

/** A stream is one run of cells, with no mark between rows. Quoted text has backslash escapes. */
function* rowsOf(file: string, { names, delimiter, text, line: firstLine }: XmlTable): Generator<RawRow> {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const token = new RegExp(`\\s*(?!\\s)(?:"([^"\\\\]*(?:\\\\.[^"\\\\]*)*)"\\s*|([^"${mark}]*))(${mark}|$)`, "ys");
  let [line, nextBreak] = [firstLine, text.indexOf("\n")];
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

export function openLigoLw(source: ByteSource): RawTable {
  const tables = inspiralTables(source);
  if (tables.length === 0) throw badFile(source.name, "it has no sngl_inspiral or sim_inspiral table with rows");
  if (tables.length > 1)
    throw badFile(
      source.name,
      `it has rows in ${tables.map(({ name }) => name).join(" and ")}. Keep only the table that you mean`,
    );
  return { names: tables[0].names, rows: () => rowsOf(source.name, tables[0]), mayBeUnset: () => true };
}
