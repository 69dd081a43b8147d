/** Tells formats apart by their content. */
import { refuse } from "../../base/errors.js";
import { startsAsHdf5 } from "../../base/hdf5/layout.js";
import { type ByteSource, borrowed } from "../../base/platform/platform.js";
import { type Bank, carriedName, rowsOf, valuesOf } from "../bank/format.js";
import { bankIn } from "../bank/open.js";
import { startsAsXml } from "../ligolw-document.js";
import type { TableChoices } from "./choices.js";
import { openHdf5 } from "./hdf5.js";
import { openJson } from "./json.js";
import { openLigoLw } from "./ligolw.js";
import { badFile, bytePieces, type RawFile, rowsOfColumns, soleTable, textPieces } from "./raw.js";
import { openText } from "./text.js";

function fromBank(bank: Bank): RawFile {
  const paths = bank.datasets.map(({ path }) => path).filter((path) => /^(parameters|carried)\//.test(path));
  const table = soleTable({
    names: paths.map((path) => (path.startsWith("carried/") ? carriedName(path) : path.slice("parameters/".length))),
    rows: () => rowsOfColumns(rowsOf(bank), (from, to) => paths.map((path) => valuesOf(bank, path, from, to))),
  });
  return { ...table, close: () => bank.close() };
}

/** The source stays the caller's to close. */
export async function openRaw(owned: ByteSource, choices: TableChoices): Promise<RawFile> {
  const source = borrowed(owned);
  const file = await openWithNames(source, choices);
  if (!file) return soleTable(openText(source, choices));
  if (!choices.header) return file;
  file.close?.();
  return refuse(`--header is for text, but ${source.name} names its own columns. Use --column.`);
}

/** Any format but plain text. */
async function openWithNames(source: ByteSource, choices: TableChoices): Promise<RawFile | undefined> {
  const bank = await bankIn(source);
  if (bank) return fromBank(bank);
  const [bytes = []] = bytePieces(source);
  if (startsAsHdf5(bytes)) return openHdf5(source, choices);
  const [text] = textPieces(source);
  if (source.size === 0) throw badFile(source.name, "it is empty");
  if (text.startsWith("ARROW1") || text.startsWith("PAR1"))
    throw badFile(source.name, "it is a Feather or Parquet file. Read it with pandas, and write it with to_csv");
  // JSON under a comment is still told to be faulty JSON.
  if (/^\s*(\{\s*["}]|\[\s*[[{\]])/.test(text.replace(/^((\/\/|#|```).*\r?\n)+/, ""))) return openJson(source, choices);
  return startsAsXml(text) ? openLigoLw(source) : undefined;
}
