/** Runs every check that needs only this clone: lint, types and tests, in TypeScript and then in Python. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const windows = process.platform === "win32";
const venv = join(".cache", "venv");
const python = join(venv, windows ? "Scripts" : "bin", "python");

function run(command: string, ...words: string[]): void {
  console.log(`\n== ${command} ${words.join(" ")}`);
  const { status, error } = spawnSync(command, words, { stdio: "inherit", shell: windows });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

run("npm", "run", "build");
run("npm", "run", "lint");
run("npm", "run", "typecheck");
run("npm", "test");
run("npm", "run", "test:slow");

// LALSuite, which the Python tests compare with, has no build for Windows.
if (windows) console.log("\nThe Python checks were NOT run: they need Linux or macOS.");
else {
  if (!existsSync(venv)) run("python3", "-m", "venv", venv);
  run(python, "-m", "pip", "install", "--quiet", "--editable", "./python[test]");
  run(python, "-m", "ruff", "check");
  run(python, "-m", "ruff", "format", "--check");
  run(python, "-m", "mypy", "--strict", "python/gwsur");
  run(python, "-m", "pytest", "-q", "python/tests", "--ignore", "python/tests/shared");
}
