import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { MODELS } from "../support/models.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const FAMILIES = readdirSync(join(root, "src/families"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** A family's name is also a word of physics, so it counts only as a string or as a folder. */
const NAMED = new RegExp(
  [...MODELS, "Phenom", "NRSur", "NRHyb", ...FAMILIES.flatMap((name) => [`["'\`]${name}["'\`]`, `/${name}/`])].join(
    "|",
  ),
);
/** Each of bilby's source models has a default approximant, which is part of bilby's interface. */
const BILBY_DEFAULT = /^python.gwsur.bilby._\w+\.py:\d+: +("waveform_approximant": "\w+"|\*\*dict\.fromkeys\(.*\)),$/;
/** A field of a model's declared ranges, which is spelt like a family. */
const DECLARED = '["ranges"]["precessing"]';

test.each(["src/engine", "src/detectors", "src/backends", "src/cli/serve", "python/gwsur"])(
  "%s names no model or family",
  (folder) => {
    const files = readdirSync(join(root, folder), { recursive: true }).filter((file) => /\.(ts|py)$/.test(file));
    expect(files.length).toBeGreaterThan(0);
    const lines = files.flatMap((file) =>
      readFileSync(join(root, folder, file), "utf8")
        .split(/\r?\n/)
        .map((line, index) => `${join(folder, file)}:${index + 1}: ${line}`),
    );
    expect(lines.filter((line) => NAMED.test(line.replace(DECLARED, "")) && !BILBY_DEFAULT.test(line))).toEqual([]);
  },
);
