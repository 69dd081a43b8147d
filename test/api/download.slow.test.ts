import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import net from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { createEngine } from "../../dist/index.js";
import { answer, listen, MD5, NAME, serve, startMirror, WEIGHTS } from "../support/mirror.ts";
import { CLI, gwsur, run } from "../support/processes.ts";

async function load(mirror, options = {}, loadOptions = {}) {
  const engine = await createEngine({ ...mirror.settings, ...options });
  return engine.load("NRSur7dq4", loadOptions).finally(() => engine.close());
}

const filesIn = ({ home }) => readdirSync(home).filter((name) => !["verified", "prepared"].includes(name));
const DOWNLOAD = ["models", "download", "NRSur7dq4"];

function expectCached(mirror) {
  expect(readFileSync(mirror.cached).equals(WEIGHTS)).toBe(true);
  expect(filesIn(mirror)).toEqual([NAME]);
}

const cut = (stopAt, more) =>
  serve({ stopAt, afterwards: (response) => setTimeout(() => response.destroy(), 100), ...more });
const flipped = Buffer.from(WEIGHTS).fill(0x55, 9000, 9001);
const page = answer(200, { "content-type": "text/html" }, "<html>Too busy</html>");

test("a model is downloaded once, with progress and under the package's name", async () => {
  const mirror = await startMirror(serve());
  const progress = [];
  await load(mirror, {}, { onProgress: ({ done, total }) => progress.push(done / total) });
  await load(mirror);
  expectCached(mirror);
  expect(progress.at(-1)).toBe(1);
  expect(mirror.requests).toMatchObject([{ "user-agent": expect.stringMatching(/^gwsur\/\d/) }]);
});

test.each([
  ["a 504", [answer(504), serve()], ["first", "first"]],
  ["a 403", [answer(403), serve()], ["first", "second"]],
  ["a 404", [answer(404), serve()], ["first", "second"]],
  ["a redirect", [answer(302, { location: "/moved/file" }), serve()], ["first", "moved"]],
  ["a web page with status 200", [page, serve()], ["first", "second"]],
  ["a flipped byte", [serve({ bytes: flipped }), serve()], ["first", "second"]],
  ["a cut, from a server that ignores Range", [cut(5e5), serve({ ranges: false })], ["first", "first"]],
  [
    "a success that carries Retry-After",
    [(request, response) => serve()(request, response.setHeader("retry-after", "60"))],
    ["first"],
  ],
])("a download gets past %s", async (_, answers, asked) => {
  const mirror = await startMirror(...answers);
  await load(mirror);
  expectCached(mirror);
  expect(mirror.requests.map(({ path }) => path.split("/")[1])).toEqual(asked);
});

test("a 429's Retry-After is honoured", async () => {
  const mirror = await startMirror(answer(429, { "retry-after": "2" }), serve());
  await load(mirror);
  expect(mirror.requests[1].time - mirror.requests[0].time).toBeGreaterThan(1990);
});

test("cuts and stalls resume where they stopped", async () => {
  const mirror = await startMirror(cut(3e5), serve({ stopAt: 6e5 }), () => {}, serve());
  await load(mirror, { timeout: 1 });
  expectCached(mirror);
  expect(mirror.requests.map(({ range }) => range)).toEqual([
    undefined,
    "bytes=300000-",
    "bytes=600000-",
    "bytes=600000-",
  ]);
});

test("a bad start that an earlier download left is fetched again", async () => {
  const mirror = await startMirror(serve());
  mkdirSync(mirror.home);
  writeFileSync(`${mirror.cached}.partial`, flipped.subarray(0, 20000));
  await load(mirror);
  expectCached(mirror);
});

test.each([[page], [serve({ bytes: flipped })], [serve({ bytes: Buffer.concat([WEIGHTS, WEIGHTS]) })]])(
  "wrong bytes are never kept (%#)",
  async (wrong) => {
    const mirror = await startMirror(wrong);
    const error = await load(mirror).catch((thrown) => thrown);
    expect(error.code).toBe("download");
    for (const fact of [`${mirror.url}/first/${NAME}`, MD5, mirror.home]) expect(error.message).toContain(fact);
    expect(filesIn(mirror)).toEqual([]);
  },
);

test("the mirror setting replaces the registry's URLs", async () => {
  const mirror = await startMirror(serve());
  await load(mirror, { mirror: `${mirror.url}/own/` });
  expect(mirror.requests.map(({ path }) => path)).toEqual([`/own/${NAME}`]);
});

test("an aborted download rejects, and leaves no lock", async () => {
  const controller = new AbortController();
  const mirror = await startMirror(serve({ stopAt: 1e5 }));
  await expect(
    load(mirror, {}, { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toMatchObject({ name: "AbortError" });
  expect(filesIn(mirror)).toEqual([`${NAME}.partial`]);
});

/** Like Squid as it is installed, this proxy refuses a tunnel to any port but 443. It answers a GET itself. */
async function startProxy() {
  const seen = [];
  const note = ({ method, url, headers }) => seen.push({ method, url, ...headers });
  const server = createServer(serve())
    .on("request", note)
    .on("connect", (request, client) => {
      note(request);
      client.on("error", () => {}).end("HTTP/1.1 403 Forbidden\r\n\r\n");
    });
  return { seen, host: new URL(await listen(server)).host };
}

test("HTTP_PROXY gets a plain GET with its login, unless NO_PROXY names the host", async () => {
  const [mirror, proxy] = [await startMirror(serve()), await startProxy()];
  const env = { ...mirror.env, HTTP_PROXY: `http://me:p%40ss@${proxy.host}`, NO_PROXY: "", no_proxy: "" };
  expect(await gwsur(DOWNLOAD, { env })).toMatchObject({ code: 0 });
  expectCached(mirror);
  rmSync(mirror.cached);
  expect(await gwsur(DOWNLOAD, { env: { ...env, NO_PROXY: "127.0.0.1" } })).toMatchObject({ code: 0 });
  expect(proxy.seen).toMatchObject([
    {
      method: "GET",
      url: `${mirror.url}/first/${NAME}`,
      host: new URL(mirror.url).host,
      "proxy-authorization": `Basic ${btoa("me:p@ss")}`,
    },
  ]);
  expect(mirror.requests.map((request) => request["proxy-authorization"])).toEqual([undefined]);
});

test("HTTPS_PROXY is asked for a tunnel", async () => {
  const [mirror, proxy] = [await startMirror(serve()), await startProxy()];
  const { host } = new URL(mirror.url);
  const env = { ...mirror.env, HTTPS_PROXY: proxy.host, NO_PROXY: "", no_proxy: "" };
  expect(await gwsur([...DOWNLOAD, "--mirror", `https://${host}`], { env })).toMatchObject({ code: 1 });
  expect(proxy.seen[0]).toMatchObject({ method: "CONNECT", url: host });
});

test("a connection attempt outlasts a round trip across the world, and one lost packet", async () => {
  const connect = vi.spyOn(net, "connect");
  onTestFinished(() => connect.mockRestore());
  await load(await startMirror(serve()));
  expect(connect.mock.calls[0][0].autoSelectFamilyAttemptTimeout).toBeGreaterThan(2000);
});

/** Downloads in a process whose `call` fails with `code` the first `times` times. */
function downloadWithFault(mirror, call, code, times) {
  const fault = join(mirror.folder, "fault.cjs");
  writeFileSync(
    fault,
    `const fs = require("node:fs/promises"), real = fs.${call};
    let left = ${times};
    fs.${call} = (path, ...rest) => String(path).startsWith(${JSON.stringify(mirror.home)}) && left-- > 0
      ? Promise.reject(Object.assign(new Error("${code}"), { code: "${code}" })) : real(path, ...rest);`,
  );
  return run(process.execPath, ["--require", fault, CLI, ...DOWNLOAD], { env: mirror.env });
}

test.each([
  ["readdir", "ESTALE"],
  ["open", "ESTALE"],
  ["rename", "EPERM"],
  ["rename", "EBUSY"],
  ["rename", "EACCES"],
])("a download gets past a %s that briefly fails with %s", async (call, code) => {
  const mirror = await startMirror(serve());
  expect(await downloadWithFault(mirror, call, code, 2)).toMatchObject({ code: 0 });
  expectCached(mirror);
});

test("a mount that stays stale is an error, not a hang", async () => {
  const result = await downloadWithFault(await startMirror(serve()), "readdir", "ESTALE", Infinity);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("ESTALE") });
});

test.each([".cache", "scratch"])("newer JaxNRSur's copy under %s spares the download", async (cache) => {
  const mirror = await startMirror(answer(404));
  const folder = join(mirror.folder, cache, ".JAXNRSur");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, NAME), WEIGHTS);
  const env = { ...mirror.env, XDG_CACHE_HOME: cache === ".cache" ? "" : join(mirror.folder, cache) };
  expect(await gwsur(DOWNLOAD, { env })).toMatchObject({ code: 0, stdout: `${join(folder, NAME)}\n` });
});

test("processes that start together download once", async () => {
  const mirror = await startMirror((request, response) => setTimeout(() => serve()(request, response), 2000));
  const results = await Promise.all(Array.from({ length: 12 }, () => gwsur(DOWNLOAD, { env: mirror.env })));
  expect(new Set(results.map(({ code, stdout }) => `${code} ${stdout}`))).toEqual(new Set([`0 ${mirror.cached}\n`]));
  expect(mirror.requests).toHaveLength(1);
  expectCached(mirror);
});

test("a killed download blocks nobody, and is resumed once", async () => {
  const mirror = await startMirror(serve({ stopAt: 4e5 }), serve());
  const child = spawn(process.execPath, [CLI, ...DOWNLOAD], { env: { ...process.env, ...mirror.env } });
  await vi.waitFor(() => expect(statSync(`${mirror.cached}.partial`).size).toBe(4e5), { timeout: 60_000 });
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(existsSync(mirror.cached)).toBe(false);
  await Promise.all([load(mirror), load(mirror), load(mirror)]);
  expect(mirror.requests.map(({ range }) => range)).toEqual([undefined, "bytes=400000-"]);
  expectCached(mirror);
});

test("the lock of a silent process on another machine is taken over", async () => {
  const mirror = await startMirror(serve());
  mkdirSync(mirror.home);
  writeFileSync(join(mirror.home, `${NAME}.lock.1`), "another-machine\n1");
  await load(mirror);
  expectCached(mirror);
});

test("a disk that takes no more leaves nothing half written", async () => {
  const mirror = await startMirror(serve());
  const { code, stderr } = await run(
    "sh",
    ["-c", 'ulimit -f 200; exec "$@"', "sh", process.execPath, CLI, ...DOWNLOAD],
    { env: mirror.env },
  );
  expect([code, filesIn(mirror)]).toEqual([1, []]);
  expect(stderr).toMatch(/too large/);
});
