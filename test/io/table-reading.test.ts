/** Names, units and choices in tables, and what is said of them. */
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable } from "../../dist/io/index.js";

const written = (name) => fileURLToPath(new URL(`../fixtures/written/${name}`, import.meta.url));
const read = (text, options?, fill?) => readTable(Buffer.from(text), fill, options);
const said = ({ notes, warnings = [] }) =>
  [...notes, ...warnings.map(({ code, message }) => `${code}: ${message}`)].join("\n");

function expectFirstRow({ binaries }, expected) {
  for (const [name, value] of Object.entries<number>(expected))
    expect(Math.abs(binaries[name][0] - value), name).toBeLessThanOrEqual(1e-8 * Math.abs(value) + 1e-15);
}

test.each(["pandas-blocks.h5", "pandas-index.json", "pandas-schema.json", "astropy.ecsv"])("%s", async (name) => {
  const { mass1, mass2, distance } = (await readTable(written(name))).binaries;
  expect([...mass1, ...mass2, ...distance]).toEqual([40, 55, 30, 35, 1500, 900]);
});

test("labelled runs are listed, and records of any type keep their values", async () => {
  await expect(readTable(written("runs.h5"))).rejects.toThrow(/"high\/posterior_samples", "low\/posterior_samples"/);
  const table = await readTable(written("runs.h5"), {}, { table: "low" });
  expectFirstRow(table, { mass1: 40, mass2: 30, fRef: 11 });
  expect(table.carried).toEqual({ name: ["one"], note: ["é"], id: ["1152921504606846977"] });
  expect(said(table)).toMatch(/left out: "ll"/);
  expectFirstRow(await readTable(written("runs.h5"), { fRef: 25 }, { table: "high" }), { mass1: 55, fRef: 25 });
});

const cosmology = { hubbleConstant: 70, omegaMatter: 0.3 };

test.each([
  [
    "a row of units",
    "m1,m2,distance,iota\nMsun,Msun,kpc,deg\n30,20,500,90",
    {},
    { distance: 0.5, inclination: Math.PI / 2 },
  ],
  ["units in a comment", "m1 m2 dist\n# [Msun] [Msun] [Gpc]\n30 20 2", {}, { distance: 2000 }],
  [
    "units as suffixes",
    "m1_kg,m2,distance/Gpc,f_low (kHz)\n1.988409870698051e31,2,3,0.02",
    {},
    { mass1: 10, distance: 3000, fLow: 20 },
  ],
  ["twins in two units", "m1,m2,distance,dist [Gpc]\n3,2,1234,1.23", {}, { distance: 1234 }],
  [
    "LALInference's q",
    "mc q logdistance a1 a2 deltalogl\n8.705505632961241 1 0 -0.4 0.1 5",
    {},
    { mass1: 10, distance: 1, spin1z: -0.4 },
  ],
  ["its signed magnitudes", "m1 m2 a1 a1z\n3 2 -0.4 -0.4", {}, { spin1z: -0.4 }],
  ["RIFT's q", "mtotal q neff\n30 0.5 9", {}, { mass1: 20, mass2: 10 }],
  ["PyCBC's q", "mtotal q delta_tc\n30 2 0", {}, { mass1: 20, mass2: 10 }],
  ["GWFAST's spins", "Mc eta dL tcoal chiS chiA\n9 0.25 1 0 0.3 0.1", {}, { distance: 1000, spin1z: 0.4, spin2z: 0.2 }],
  [
    "cogwheel",
    `m1,lnq,s1x_n,s1y_n,phi_ref,l1\n30,${-Math.LN2},0.3,0.1,${Math.PI / 2},0`,
    {},
    { mass2: 15, spin1x: 0.1, spin1y: -0.3 },
  ],
  ["tides", "m1 m2 lambdat dlambdat\n1.4 1.4 300 0", { model: "TaylorF2" }, { lambda1: 300, lambda2: 300 }],
  ["an empty redundant cell", "m1,m2,mchirp,eta\n30,20,,None", {}, { mass1: 30 }],
  ["a wrapper's constant", '{"f_ref": 25, "data": {"rows": [{"m1": 3, "m2": 2}]}}', {}, { mass1: 3, fRef: 25 }],
  ["bilby's arrays", '{"m1": {"__array__": true, "content": [3]}, "m2": [2]}', {}, { mass1: 3 }],
  ["a labelled run", '{"a": {"m1": [3], "m2": [2]}, "b": {"m1": [5], "m2": [4]}}', { table: "b" }, { mass1: 5 }],
  ["unknown names", "A;B\n3;2", { columns: { A: "m2", B: "mass1" } }, { mass1: 2, mass2: 3 }],
  ["a column by number", "m1,m2,x,x\n3,2,1,5", { columns: { 4: "distance [Gpc]" } }, { distance: 5000 }],
  ["no header", "# a bank\n30 20 0.5\n", { header: ["m1", "m2", "s1z"] }, { mass1: 30, spin1z: 0.5 }],
  ["a decimal point", "m1;m2;dist\n3;2;1,234", { decimalMark: "point" }, { distance: 1234 }],
  ["a decimal comma", "m1;m2;dist\n3;2,5;1.234", { decimalMark: "comma" }, { mass2: 2.5, distance: 1234 }],
  // These distances and the volume are astropy's, from fixtures/make_files.py.
  ["a redshift", "m1,m2,z\n3,2,0.01", { cosmology }, { mass1: 3, distance: 43.158235071933476 }],
  ["a distance", "m1_source,m2_source,dist\n3,2,80488.84668073287", { cosmology }, { mass1: 27 }],
  [
    "a volume",
    "srcmass1,srcmass2,comoving_volume\n4,2,28217990639.161007",
    { cosmology },
    { mass1: 6, distance: 2832.9380939001253 },
  ],
])("%s", async (_, text, options, expected) => expectFirstRow(await read(text, options), expected));

test.each([
  ["m1,m2,dL\n3,2,2.5", /unread-column: The column "dL" \(2.5\) is not read, so the distance is 1 Mpc/],
  ["m1,m2,distance [Gly]\n3,2,2.5", /unread-column.*"Gly", is not understood/],
  ["m1,m2,spin1_perp,s1z\n3,2,0.4,0", /unread-column.*"spin1_perp".*in-plane spins are 0/],
  ["m1,m2,inclinaton\n3,2,1", /unread-column.*--column inclinaton=inclination/],
  ["# distances in Gpc\nm1,m2,dist\n3,2,1", /doubtful-unit.*--column 'dist=distance \[Gpc\]'/],
  ["m1,m2,eccentricity\n3,2,0.1", /unused-parameter.*circular/],
  ["m1,m2,spin1_a,spin1_polar\n3,2,0.5,1", /assumed-spins.*no azimuth of spin 1/],
  [
    "m1,m2,spin1_b,spin3z\n3,2,0,0",
    /"spin1_b", "spin3z"\.\nNot in the file, so spins are 0, the distance is 1 Mpc.*\.$/,
  ],
  ["m1,m2,dist,eff_dist,iota [rad],s1x,f_ref\n3,2,5,9,7,0.1,0", /^(?![\s\S]*^[a-z-]+: )/m],
])("%j is read, and says so", async (text, message) => expect(said(await read(text))).toMatch(message));

test("a lenient reading names the rows concerned", async () => {
  const { binaries, warnings } = await read("m1,m2,mtotal\n3,2,5\n3,x,5\n3,2,9\n3,2,8", { lenient: true });
  expect([...binaries.mass2]).toEqual([2, Number.NaN, 2, 2]);
  expect(warnings).toMatchObject([
    { code: "bad-cell", rows: [1] },
    { code: "columns-disagree", rows: [2, 3] },
  ]);
});

/** The options for the flags that a message offers first. */
function offered(message) {
  const [, flag, quoted, bare] = /--(column|ignore-column) (?:'([^']*)'|([\w=]+))/.exec(message);
  const [name, meaning] = (quoted ?? bare).split("=");
  return flag === "column" ? { columns: { [name]: meaning } } : { ignoreColumns: [name] };
}

test.each([
  ["mtotal,q\n30,0.5", { mass1: 20 }],
  ["mtotal,mass_ratio\n30,2", { mass1: 20 }],
  ["m1,m2,a1\n3,2,0.5", { spin1z: 0.5 }],
  ["m1,m2,dist\n3,2,3.085677581491367e24", { distance: 100 }],
  ["m1,m2,s1x,costheta_jn\n3,2,0.5,0", { inclination: Math.PI / 2 }],
  ["m1,m2,tilt1\n3,2,1", { spin1z: 0 }, /--column NAME=a_1, or /],
  ["m1,m2,iota\n3,2,?", { inclination: 0 }],
  ["id,m1,m2\na,3,2\nTotal,3,2", { mass1: 3 }],
  [Buffer.from("m1,m2,who\n3,2,José", "latin1"), { mass1: 3 }],
])("the refusal of %j offers a flag that works", async (text, expected, passOver = /^/) => {
  const { message } = await read(text).catch((error) => error);
  expectFirstRow(await read(text, offered(message.replace(passOver, ""))), expected);
});

test("no column vanishes unmentioned", () => {
  const names = ["mchirp", "a1x", "s1z", "z", "iota", "phi_12", "dist", "alpha6", "f_lower", "spin2_a", "note", "eta"];
  const layouts = [
    (columns, cells) => `${columns}\n${cells}`,
    (columns, cells) => JSON.stringify([Object.fromEntries(columns.map((name, i) => [name, cells[i]]))]),
    (columns, cells) =>
      `<LIGO_LW><Table Name="sim_inspiral">${columns.map((name) => `<Column Name="${name}"/>`).join("")}<Stream>${cells}</Stream></Table></LIGO_LW>`,
  ];
  const check = async (some, layout, cell) => {
    const table = await read(layout(["m1", "m2", ...some], [3, 2, ...some.map(() => cell)]), { lenient: true });
    for (const name of some) expect(table.notes.join()).toContain(`"${name}"`);
  };
  const property = fc.asyncProperty(
    fc.shuffledSubarray(names),
    fc.constantFrom(...layouts),
    fc.constantFrom(0, "nan"),
    check,
  );
  return fc.assert(property, { seed: 17 });
});

test("a message never holds binary data", () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom("", "m1,m2\n", '{"m1": ', "<a>"),
      fc.uint8Array({ minLength: 40, maxLength: 200 }),
      async (head, bytes) => {
        const { message } = await read(Buffer.concat([Buffer.from(head), bytes])).catch((error) => error);
        expect(message).not.toMatch(/\p{Cc}|\\u00[01]/u);
      },
    ),
    { seed: 17, numRuns: 300 },
  ));
