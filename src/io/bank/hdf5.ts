import { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { BANK_FORMAT, type Bank, type BankAttributes, checkVersion } from "./format.js";

/** Takes over the source. */
export async function openHdf5Bank(source: ByteSource): Promise<Bank | undefined> {
  const file = await Hdf5Reader.open(source, "input-file", "HDF5");
  try {
    const attributes = file.attributes("/") as BankAttributes;
    if (attributes.format !== BANK_FORMAT.format) {
      file.close();
      return undefined;
    }
    checkVersion(source.name, attributes);
    const inside = (group: string): string[] =>
      file.typeOf(group) ? file.children(group).map((name) => `${group}/${name}`) : [];
    const paths = ["plus", "cross", "status", ...inside("parameters"), ...inside("carried")];
    return {
      name: source.name,
      attributes,
      datasets: paths.map((path) => ({ path, type: file.elementType(path), shape: file.shape(path) })),
      bytes: ({ path, shape }, from, to) =>
        file.bytes(
          path,
          shape.map((size, axis) => (axis ? [0, size] : [from, to])),
        ),
      close: () => file.close(),
    };
  } catch (error) {
    file.close();
    throw error;
  }
}
