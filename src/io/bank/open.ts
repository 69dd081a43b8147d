import { startsAsHdf5 } from "../../base/hdf5/layout.js";
import { type ByteSource, borrowed } from "../../base/platform/platform.js";
import { type FileLocation, openSource } from "../../base/platform/source.js";
import { decodeText } from "../../base/text.js";
import { CSV_MARK, openCsvBank } from "./csv.js";
import { type Bank, notABank } from "./format.js";
import { openHdf5Bank } from "./hdf5.js";
import { openNpzBank } from "./npz.js";

/** The bank in a source, which it then owns. If there is none, the source stays open and the caller's. */
export async function bankIn(source: ByteSource): Promise<Bank | undefined> {
  const start = Buffer.alloc(64);
  source.read(start, 0);
  // Saved again by a spreadsheet, it must not pass for a plain table with a binary on every line.
  const firstCell = decodeText(start).replace(/^(sep=.\n)?"?/, "");
  if (firstCell.startsWith(CSV_MARK)) return openCsvBank(source);
  if (start.toString("latin1", 0, 4) === "PK\x03\x04") return openNpzBank(source);
  if (!startsAsHdf5(start)) return undefined;
  const bank = await openHdf5Bank(borrowed(source));
  return (
    bank && {
      ...bank,
      close() {
        bank.close();
        source.close();
      },
    }
  );
}

export async function openBank(location: FileLocation): Promise<Bank> {
  const source = await openSource(location, "input-file");
  try {
    const bank = await bankIn(source);
    if (bank) return bank;
    throw notABank(source.name, "gwsur generate did not write it");
  } catch (error) {
    source.close();
    throw error;
  }
}
