import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { gwsur, run, scratchFolder } from "../support/processes.ts";

const FENCE = /^ *```(.*)\n([\s\S]*?)^ *```$/gm;
const read = (page) => readFileSync(page, "utf8").replaceAll("\r\n", "\n");
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  "CHANGELOG.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocks = pages.flatMap((page) =>
  [...read(page).matchAll(FENCE)].map(({ 1: tag, 2: code, index, input }) => {
    const [language, ...options] = tag.trim().split(/\s+/);
    return { place: `${page}:${input.slice(0, index).split("\n").length}`, language, options, code };
  }),
);
const modules = blocks.filter(({ language }) => language === "ts");

/** A user's project, with this checkout linked into it. */
function project(files) {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/gwsur"), "junction");
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test("every TypeScript block passes a strict type check", async () => {
  expect(modules.length).toBeGreaterThan(0);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: "ES2022",
    module: "NodeNext",
    typeRoots: [resolve("node_modules/@types"), resolve("node_modules")],
    types: ["node", "@webgpu/types"],
  };
  const folder = project({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    ...Object.fromEntries(modules.map(({ place, code }) => [`${place.replace(/\W/g, "-")}.mts`, code])),
  });
  const { code, stdout } = await run(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder]);
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
});

const runnable = modules.filter(({ options }) => !options.includes("no-run"));
test.each(runnable.map(({ place, code }) => [place, code]))("the block at %s runs", async (_place, source) => {
  const { default: ts } = await import("typescript");
  const cwd = project({ "snippet.mjs": ts.transpile(source, { target: "ES2022", module: "ES2022" }) });
  const { code, stdout, stderr } = await run(process.execPath, ["snippet.mjs"], { cwd });
  expect(code, stderr).toBe(0);
  expect(stdout).not.toMatch(/\b(undefined|NaN)\b/);
});

// The other shell blocks need files of the reader's, or a cluster. Their flags are checked below.
const commands = blocks.filter(({ language, options }) => language === "sh" && options.includes("run"));
test.skipIf(process.platform === "win32").each(commands.map(({ place, code }) => [place, code]))(
  "the commands at %s run",
  async (_place, source) => {
    const script = `gwsur() { "$NODE" "$MAIN" "$@"; }\n${source}`;
    const env = { NODE: process.execPath, MAIN: resolve("dist/cli/main.js") };
    const { code, stderr } = await run("bash", ["-euo", "pipefail", "-c", script], { cwd: scratchFolder(), env });
    expect(code, stderr).toBe(0);
  },
);

const prose = (page) => read(page).replace(FENCE, "");
const anchors = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every relative link leads to a file, and to a heading if it names one", () => {
  const links = pages.flatMap((page) =>
    [
      ...prose(page)
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/\]\((?![a-z]+:)([^)\s]+)/g),
    ].map(([, link]) => ({ page, link })),
  );
  expect(links.length).toBeGreaterThan(0);
  const broken = links.filter(({ page, link }) => {
    const [path, anchor] = decodeURI(link).split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && target.endsWith(".md") && !anchors(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

const helps = new Map();
/** The subcommands and flags that a command's help lists. */
async function help(path) {
  const key = path.join(" ");
  if (!helps.has(key)) helps.set(key, (await gwsur([...path, "--help"])).stdout);
  const [options, commands = ""] = helps.get(key).split(/^Commands:$/m);
  return {
    commands: commands.split("\n\n")[0].match(/(?<=^ {2})[a-z][\w-]*/gm) ?? [],
    flags: [...options.matchAll(/^ {2}(-[\w-]+)(?:, (-[\w-]+))?/gm)].flatMap((match) => match.slice(1)),
  };
}

async function unknownWords(line) {
  const words = line.trim().split(/\s+/);
  const path = [];
  let known = await help(path);
  while (known.commands.length > 0 && /^\w/.test(words[0] ?? "")) {
    if (!known.commands.includes(words[0])) return [words[0]];
    path.push(words.shift());
    known = await help(path);
  }
  const flags = words.filter((word) => /^--?[a-z]/i.test(word)).map((word) => word.split("=")[0]);
  return flags.filter((flag) => !known.flags.includes(flag));
}

test("every gwsur line uses commands and flags that exist", async () => {
  expect(await unknownWords("submit slurm bank.csv --shards 2 --shreds 2")).toEqual(["--shreds"]);
  expect(await unknownWords("models frobnicate")).toEqual(["frobnicate"]);
  const lines = blocks
    .filter(({ language }) => language === "sh")
    .flatMap(({ place, code }) => {
      const plain = code
        .replaceAll("\\\n", " ")
        .replace(/"[^"\n]*"|'[^'\n]*'/g, "TEXT")
        .replace(/(^|\s)#.*/g, "$1");
      const calls = plain.matchAll(/(?:^|[|&;]) *(?:\w+=\S* +)*(?:npx +)?gwsur +([^|&;\n]*)/gm);
      return [...calls].map(([, line]) => ({ place, line }));
    });
  expect(lines.length).toBeGreaterThan(0);
  for (const { place, line } of lines) expect.soft(await unknownWords(line), place).toEqual([]);
});
