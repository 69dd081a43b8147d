import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { createEngine } from "../dist/index.js";
import { answer, listen, MD5, NAME, serve, startMirror, WEIGHTS } from "./support/mirror.ts";
import { CLI, gwsur, run } from "./support/processes.ts";

async function load(mirror, options = {}, loadOptions = {}) {
  const engine = await createEngine({ ...mirror.settings, ...options });
  return engine.load("NRSur7dq4", loadOptions).finally(() => engine.close());
}

const filesIn = ({ home }) => readdirSync(home).filter((name) => name !== "verified");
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

test.each(["HTTP_PROXY", "HTTPS_PROXY"])("%s is used", async (variable) => {
  const mirror = await startMirror(serve());
  const { host, port } = new URL(mirror.url);
  const tunnels = [];
  const proxy = createServer().on("connect", (request, client) => {
    tunnels.push(request.url);
    const server = connect(port, "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
    client
      .on("error", () => {})
      .pipe(server.on("error", () => {}))
      .pipe(client);
  });
  const secure = variable === "HTTPS_PROXY";
  const { code } = await gwsur([...DOWNLOAD, "--mirror", `${secure ? "https" : "http"}://${host}`], {
    env: { ...mirror.env, [variable]: await listen(proxy) },
  });
  expect(tunnels[0]).toBe(host);
  // The mirror speaks no TLS, so only the plain download can succeed.
  expect(code).toBe(secure ? 1 : 0);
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
