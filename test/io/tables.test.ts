import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { csvLines } from "../../dist/io/csv-text.js";
import { readTable } from "../../dist/io/index.js";
import { openTable } from "../../dist/io/tables/open.js";

const bank = (name) => fileURLToPath(new URL(`../fixtures/banks/${name}`, import.meta.url));
const read = (text, fill?) => readTable(Buffer.from(text), fill);
const SEEDED = { seed: 8, numRuns: 100 };

function expectColumns(actual, expected, tolerance) {
  for (const name in expected) {
    expect(actual[name].length).toBe(expected[name].length);
    const errors = Array.from(expected[name], (value: number, row) => Math.abs(actual[name][row] - value));
    expect(Math.max(...errors), name).toBeLessThanOrEqual(tolerance);
  }
}

describe("files that other tools wrote", () => {
  const [names, ...rows] = readFileSync(bank("bilby-expected.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const expected = Object.fromEntries(names.map((name, i) => [name, rows.map((row) => Number(row[i]))]));

  test.each([
    ["bilby-samples.csv", { fRef: 20 }],
    ["bilby_result.json", {}],
    ["bilby_result.hdf5", {}],
    ["numpy-savetxt.dat", {}],
  ])("%s gives LAL's parameters", async (name, fill) =>
    expectColumns((await readTable(bank(name), fill)).binaries, expected, 1e-9),
  );

  test("spin angles ask for a reference frequency", () =>
    expect(readTable(bank("bilby-samples.csv"))).rejects.toThrow(/--f-ref/));

  test("angles beside components are checked against them", async () => {
    const samples = readFileSync(bank("bilby-samples.csv"), "utf8").trim().split("\n");
    const both = [names, ...rows].map((row, i) => `${samples[i]},${row}`).join("\n");
    expectColumns((await read(both)).binaries, expected, 0);
    await expect(read(both.replace("1.5701818078202128", "1.571"))).rejects.toThrow(
      /line 2.*theta_jn.*disagrees.*inclination/,
    );
  });

  test("PyCBC's two formats agree, and zeros are not set", async () => {
    const [hdf, xml] = await Promise.all(
      ["hdf", "xml.gz"].map((end) => readTable(bank(`pycbc-bank.${end}`), { fLow: 20 })),
    );
    expect([hdf.rows, hdf.binaries.fLow[694], xml.binaries.distance[0]]).toEqual([695, 20, 1]);
    expectColumns(xml.binaries, hdf.binaries, 4e-6);
    expect(hdf.carried.template_hash[0]).toMatch(/^\d{18}$/);
    const old = gunzipSync(readFileSync(bank("pycbc-bank.xml.gz")))
      .toString()
      .replaceAll('<Column Name="', "$&sngl_inspiral:");
    expect(await read(old, { fLow: 20 })).toEqual(xml);
  });
});

describe("text as people save it", () => {
  const plain = readFileSync(bank("plain.csv"), "utf8");
  const european = plain.replaceAll(",", ";").replaceAll(".", ",");
  test.each(
    Object.entries({
      "BOM and CRLF": `\ufeff${plain.replaceAll("\n", "\r\n")}`,
      CR: plain.replaceAll("\n", "\r"),
      "UTF-16": Buffer.from(`\ufeff${plain}`, "utf16le"),
      gzip: gzipSync(plain),
      "decimal commas": `sep=;\n${european}`,
      thousands: european.replace("1080", "1.080"),
      title: `Bank of mass1 and mass2, 2024\n\n${plain}`,
      "blank rows and comments": plain.replaceAll("\n", "\n\n,,,\n# mass1 in Msun\n"),
      "padded and quoted": plain.replace(/[^,\n]+/g, ' \u00a0"$&" '),
      "trailing separators": plain.replaceAll("\n", ",,\n"),
      Fortran: plain.replaceAll(",", "   ").replace("35.6", "3.56D+01").replaceAll("-", "\u2212"),
      savetxt: plain.replace(/.*/, (header) => `# ${header.replaceAll(",", " ")}`),
      units: plain.replace("mass1", "M1 (Msun)"),
    }),
  )("%s", async (_, saved) => {
    const clean = await read(plain);
    expect([clean.rows, clean.binaries.distance[1], clean.carried.name[0]]).toEqual([4, 1080.25, "first"]);
    expect({ ...(await read(saved)), notes: [] }).toEqual({ ...clean, notes: [] });
  });

  test("any range of rows can be read, across pieces of the file", async () => {
    const table = await openTable(
      Buffer.from(`m1,m2\r\n${Array.from({ length: 40000 }, (_, i) => `${i},1\r\n`).join("")}`),
    );
    const masses = [];
    for await (const { binaries } of table.batches(7, 39000)) masses.push(...binaries.mass1);
    expect(masses).toEqual(Array.from({ length: 38993 }, (_, i) => i + 7));
  });
});

describe("round trips", () => {
  const mass = fc.double({ min: 1, max: 200, noNaN: true });
  const spellings = (a, b) => {
    const [mchirp, eta] = [(a * b) ** 0.6 / (a + b) ** 0.2, (a * b) / (a + b) ** 2];
    return [
      { Mass_1: a, M2: b },
      { chirp_mass: mchirp, mass_ratio: b / a },
      { mchirp, eta },
      { total_mass: a + b, inverted_mass_ratio: a / b },
      { mtotal: a + b, mc: mchirp },
      { m2: b, mass_ratio: b / a },
      { m1: a, m2: b, mchirp, eta, q: a / b },
      { mass_1_source: a / 1.5, mass_2_source: b / 1.5, redshift: 0.5 },
    ];
  };
  const writers = [
    (row) => JSON.stringify([row]),
    (row) => JSON.stringify(Object.fromEntries(Object.entries(row).map(([name, value]) => [name, [value]]))),
    ...[",", "\t", " "].map((mark) => (row) => `${Object.keys(row).join(mark)}\n${Object.values(row).join(mark)}`),
  ];

  test("every spelling of the masses, in every layout", () =>
    fc.assert(
      fc.asyncProperty(mass, mass, fc.constantFrom(...writers), async (x, y, write) => {
        const [a, b] = [Math.max(x, y), Math.min(x, y)];
        // Near equal masses, the ratio goes as the square root of eta's rounding.
        for (const row of spellings(a, b))
          expectColumns((await read(write(row))).binaries, { mass1: [a], mass2: [b] }, 1e-7 * a);
      }),
      SEEDED,
    ));

  test("rounded redundant columns agree", () =>
    fc.assert(
      fc.asyncProperty(mass, mass, fc.integer({ min: 3, max: 9 }), async (a, b, digits) => {
        const row = [a, b, (a * b) ** 0.6 / (a + b) ** 0.2, a + b].map((value) => value.toPrecision(digits));
        expect((await read(`m1,m2,mchirp,mtotal\n${row}`)).binaries.mass1[0]).toBe(Number(row[0]));
      }),
      SEEDED,
    ));

  test("carried text survives", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab,;\"' \n#=-é1") }).map((cell) => cell.trim());
    return fc.assert(
      fc.asyncProperty(fc.array(text), async (cells) => {
        const notes = ["x", ...cells];
        const { carried } = await read(csvLines([["m1", "m2", "note"], ...notes.map((note) => [30, 20, note])]));
        expect(carried.note).toEqual(notes);
      }),
      SEEDED,
    );
  });

  test.each(["007", "1e5", "9007199254740993", "1126259462.123456789", "1,234"])("%s stays text", async (id) => {
    expect((await read(`m1,m2,id\n30,20,"${id}"`)).carried.id).toEqual([id]);
  });
});

test("an unnamed last column, names in words, and carried numbers with either decimal mark", async () => {
  const { binaries, carried } = await read("Total Mass;Mass Ratio;a;b;\n45;0,5;1,5;2.5;7");
  expect([binaries.mass1[0], carried.a[0], carried.b[0], carried.column5[0]]).toEqual([30, 1.5, 2.5, 7]);
});

test("values outside a model are read", async () => {
  const { binaries } = await read('{"m1": [-3, NaN], "m2": 2, "s1z": 1.5, "mchirp": 7}');
  expect([...binaries.mass1, binaries.spin1z[1]]).toEqual([-3, Number.NaN, 1.5]);
});

const xml = (rows, doctype = "") =>
  `<?xml version="1.0"?>${doctype}<LIGO_LW><Table Name="sim_inspiral:table"><Column Name="mass1"/><Column Name="mass2"/>
  <Stream Delimiter=",">\n${rows}\n</Stream></Table></LIGO_LW>`;

test.each([
  ["m1,m2\n30,20\n\n30,2o", /line 4, column 2 \(m2\): "2o" is not a number/],
  ["m1,m2\n30,", /line 2, column 2.*empty/],
  ["m1,m2\n#REF!,20", /#REF!/],
  ["m1,m2\n30,5,20,5", /2 columns, but there are 4/],
  ['m1,m2,note\n30,20,"a\n31,20,b', /line 2: a quote is not closed/],
  ["id,m1,m2\n#7,30,20", /a row or a comment/],
  ["m1;m2;distance\n30;20;1,234", /"1,234".*thousands/],
  ["m1;m2;distance\n30,5;20;1.234", /"1.234".*thousands/],
  [Buffer.from("m1,m2,who\n30,20,José", "latin1"), /UTF-8/],
  ["30,20\n31,21", /header/],
  ["id,m1,m2\na,30,20\nTotal,30,20", /summary row/],
  ["m1,m2\n30,2o\nm1,m2\n30,20", /line 2, column 2/],
  ['// bank\n[{"m1": 3, "m2": 2}]', /not valid JSON/],
  ["m1,m2\n", /no rows/],
  ["m1,mass_1,m2\n30,31,20", /mass_1 = 31 disagrees with m1 = 30/],
  ["m1,m2,mchirp\n30.00,30.00,26.20", /mchirp = 26.20 disagrees with m1 = 30.00, m2/],
  ["mass_1_source,mass_2_source\n30,20", /redshift/],
  ["mchirp,q\n30,0.5", /--column q=mass_ratio/],
  ["mchirp,mass_ratio\n30,2", /inverted_mass_ratio/],
  ["m1,m2\n6e31,4e31", /kilograms/],
  ["m1,m2,a_1\n30,20,0.5", /tilt_1/],
  ["m1,m2,s1x,theta_jn\n30,20,0.5,1", /inclination/],
  ['{"m1": [1, 2], "m2": [1]}', /2 values/],
  [xml("30,20,\n30,x"), /line 4, column 2/],
  [xml("30,20,\n30"), /1 of its 2/],
  [xml("30,&m;", '<!DOCTYPE LIGO_LW [<!ENTITY m "20">]>'), /undefined entity/],
])("refusal %#", (text, message) =>
  expect(read(text)).rejects.toMatchObject({ code: "input-file", message: expect.stringMatching(message) }),
);

test.each([`m1,m2\n${"1".repeat(2 ** 21)}`, "[".repeat(100), `m1,m2${",a".repeat(5000)}`])("limit %#", (text) =>
  expect(read(text)).rejects.toMatchObject({ code: "limit" }),
);
