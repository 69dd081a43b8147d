import h5wasm from "h5wasm/node";

/** Opens a file with the HDF5 library itself. */
export async function withHdf5(path, use, mode = "r") {
  await h5wasm.ready;
  const file = new h5wasm.File(path, mode);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** Every dataset's values by path, and the root's attributes. */
export const readHdf5 = (path) =>
  withHdf5(path, (file) => {
    const datasets = file
      .paths()
      .map((name) => file.get(name))
      .filter(({ type }) => type === "Dataset");
    return {
      attributes: Object.fromEntries(Object.entries(file.attrs).map(([name, { json_value }]) => [name, json_value])),
      values: Object.fromEntries(datasets.map((dataset) => [dataset.path.slice(1), dataset.value])),
      shapes: Object.fromEntries(datasets.map((dataset) => [dataset.path.slice(1), dataset.shape])),
    };
  });

/** Copies a file's datasets. `edit` may return { data, shape } in a dataset's place, or null to drop it. */
export async function copyHdf5(from, to, edit) {
  const { values, shapes } = await readHdf5(from);
  await withHdf5(
    to,
    (file) => {
      const groups = new Set();
      for (const [name, value] of Object.entries(values)) {
        const edited = edit(name, value, shapes[name]);
        if (edited === null) continue;
        for (const { index } of name.matchAll(/\//g)) {
          if (!groups.has(name.slice(0, index))) file.create_group(name.slice(0, index));
          groups.add(name.slice(0, index));
        }
        const data = typeof value === "bigint" ? BigInt64Array.of(value) : value;
        file.create_dataset({ name, data, shape: shapes[name], ...edited });
      }
    },
    "w",
  );
}
