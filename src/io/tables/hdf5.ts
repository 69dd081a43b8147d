/** Finds the tables in an HDF5 file, wherever they lie, with the constants that go with each. */
import { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { ByteSource } from "../../base/platform/platform.js";
import type { TableChoices } from "./choices.js";
import { isKnown } from "./columns.js";
import { type Layout, layoutAt, soleValue } from "./hdf5-layouts.js";
import { type Cell, type Constants, type FoundTable, frequenciesBeside, type RawFile, type RawTable } from "./raw.js";

/** PyCBC lists in these attributes the other attributes that hold for all rows. */
const LISTS_OF_CONSTANTS = ["static_args", "static_params"];

function scalarAttributes(attributes: Record<string, unknown>): Constants {
  const entries = Object.entries(attributes).map(([name, value]) => [
    name,
    Array.isArray(value) && value.length === 1 ? value[0] : value,
  ]);
  return Object.fromEntries(entries.filter(([, value]) => typeof value === "number" || typeof value === "string"));
}

const isNumber = ([, value]: [string, Cell]): boolean => typeof value === "number";

function withConstants(file: Hdf5Reader, path: string, table: RawTable): RawTable {
  const parent = path.split("/").slice(0, -1).join("/");
  const attributes = { ...file.attributes("/"), ...file.attributes(parent || "/"), ...file.attributes(path || "/") };
  const scalars = scalarAttributes(attributes);
  const lists = LISTS_OF_CONSTANTS.flatMap((list) => attributes[list] ?? []).map(String);
  const listed = Object.entries(scalars).filter(([name]) => lists.includes(name));
  const others = Object.entries(scalars).filter(([name]) => !lists.includes(name));
  const isPosterior = path === "posterior";
  return {
    ...table,
    constants: {
      ...frequenciesBeside((parts) => soleValue(file, [parent, ...parts].join("/"))),
      ...Object.fromEntries(listed),
    },
    nearby: { ...Object.fromEntries(others.filter(isNumber)), ...table.nearby },
    skipped: [...(table.skipped ?? []), ...lists.filter((name) => !(name in scalars) && !table.names.includes(name))],
    program: LISTS_OF_CONSTANTS.some((list) => list in attributes) || "filetype" in attributes ? "PyCBC" : undefined,
    // PyCBC's banks fill what they lack with zeros.
    mayBeUnset: (quantity) => !isPosterior && ["fLow", "fRef", "distance"].includes(quantity ?? ""),
  };
}

function tablesIn(file: Hdf5Reader, name: string, choices: TableChoices): FoundTable[] {
  const knows = (column: string): boolean => isKnown(column, choices);
  return ["", ...file.descendants()].flatMap((path) => {
    const layout: Layout | undefined = layoutAt({ file, name, knows }, path);
    return layout ? { label: path, names: layout.names, open: () => withConstants(file, path, layout.open()) } : [];
  });
}

const LACK =
  "it has no table with columns such as mass1. For PyCBC's raw chains, run pycbc_inference_extract_samples first; " +
  'for a table that pandas wrote with format="table", use its to_csv';

export async function openHdf5(source: ByteSource, choices: TableChoices): Promise<RawFile> {
  const file = await Hdf5Reader.open(source, "input-file", "a table of parameters");
  try {
    return { tables: tablesIn(file, source.name, choices), lack: LACK, close: () => file.close() };
  } catch (error) {
    file.close();
    throw error;
  }
}
