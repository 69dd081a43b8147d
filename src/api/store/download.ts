/** Brings a published file to a temporary path, and checks it. */
import { constants, type FileHandle, open, rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { GwsurError, hasCode, messageOf } from "../../base/errors.js";
import type { Logger } from "../../base/logger.js";
import { md5Of } from "./checksum.js";
import { get, type Response, retryAfter } from "./http.js";
import type { PublishedFile } from "./registry.js";

export interface Download {
  readonly file: PublishedFile;
  readonly urls: readonly string[];
  /** Bytes that are here already are resumed. */
  readonly path: string;
  readonly stallSeconds: number;
  readonly log: Logger;
  readonly signal?: AbortSignal;
  onBytes(done: number): void;
}

/** Tries at one URL in a row that bring nothing new. A server that cannot be reached at all gets fewer. */
const TRIES = { answering: 5, unreachable: 2 };
const FIRST_BACKOFF_MS = 400;
const LONGEST_WAIT_MS = 300_000;

/** What went wrong with one try. Without `tries`, this URL is no use. */
interface Setback {
  reason: string;
  tries?: number;
  waitMs?: number;
}

export function isDiskError(error: unknown): boolean {
  return hasCode(error, "ENOSPC", "EDQUOT", "EFBIG", "EIO", "EROFS");
}

/** Where the response's body starts in the file. */
function startOf(response: Response, have: number): number | Setback {
  const { status, header } = response;
  if (status !== 200 && status !== 206) {
    const passing = status >= 500 || [408, 416, 425, 429].includes(status);
    return {
      reason: `HTTP status ${status}`,
      ...(passing && { tries: TRIES.answering, waitMs: retryAfter(response) }),
    };
  }
  if (header("content-type")?.includes("html")) return { reason: "it sent a web page in place of the file" };
  const start = status === 200 ? 0 : Number(/^bytes (\d+)-/.exec(header("content-range") ?? "")?.[1]);
  return start <= have ? start : { reason: "it sent another part of the file than was asked for" };
}

async function receive(
  { file, stallSeconds, signal, onBytes }: Download,
  url: string,
  target: FileHandle,
): Promise<Setback | undefined> {
  const stop = new AbortController();
  const stall = setTimeout(() => stop.abort(new Error(`nothing came for ${stallSeconds} s`)), 1000 * stallSeconds);
  const cancel = (): void => stop.abort(signal?.reason);
  signal?.addEventListener("abort", cancel);
  let { size } = await target.stat();
  try {
    return await get(url, size, stop.signal, async (response) => {
      const start = startOf(response, size);
      if (response.status === 416) await target.truncate(0);
      if (typeof start !== "number") return start;
      size = start;
      await target.truncate(size);
      for await (const chunk of response.body) {
        stall.refresh();
        for (let done = 0; done < chunk.length; )
          done += (await target.write(chunk, done, chunk.length - done, size + done)).bytesWritten;
        size += chunk.length;
        onBytes(size);
        if (size > (file.bytes ?? size)) break;
      }
      // Where the server did not state the whole length, a short body may be a cut or only a part.
      const mayContinue = response.status === 206 || !response.header("content-length");
      return mayContinue && size < (file.bytes ?? 0)
        ? { reason: `it stopped after ${size} bytes`, tries: TRIES.answering }
        : undefined;
    });
  } catch (error) {
    signal?.throwIfAborted();
    if (isDiskError(error)) throw error;
    const unreachable = hasCode(
      error,
      "ECONNREFUSED",
      "ENOTFOUND",
      "EAI_AGAIN",
      "ENETUNREACH",
      "EHOSTUNREACH",
      "ELOOP",
    );
    const reason = messageOf(stop.signal.reason ?? error) || "no connection";
    return { reason, tries: unreachable ? TRIES.unreachable : TRIES.answering };
  } finally {
    clearTimeout(stall);
    signal?.removeEventListener("abort", cancel);
  }
}

/** Returns why this URL failed, or undefined once the file is whole and right. */
async function fetchFrom(download: Download, url: string, target: FileHandle): Promise<string | undefined> {
  const { file, path, log, signal } = download;
  let furthest = (await target.stat()).size;
  let inherited = furthest > 0;
  for (let tries = 1; ; tries++) {
    signal?.throwIfAborted();
    const setback = (await target.stat()).size === file.bytes ? undefined : await receive(download, url, target);
    const { size } = await target.stat();
    if (!setback) {
      const md5 = await md5Of(path);
      if (md5 === file.md5) return undefined;
      await target.truncate(0);
      if (!inherited) return `it sent ${size} bytes with the wrong checksum, MD5 ${md5}`;
      // The fault may lie in the bytes of an earlier download.
      [inherited, furthest] = [false, 0];
      continue;
    }
    if (size > furthest) [furthest, tries] = [size, 1];
    const waitMs = Math.max(setback.waitMs ?? 0, FIRST_BACKOFF_MS * 2 ** (tries - 1) * (1 + Math.random() / 4));
    if (tries >= (setback.tries ?? 0) || waitMs > LONGEST_WAIT_MS) return setback.reason;
    log.info(`${url}: ${setback.reason}. Trying again in ${(waitMs / 1000).toFixed(1)} s.`);
    await sleep(waitMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

/** What has arrived stays for the next time, unless it is wrong or the disk is full. */
export async function download(request: Download): Promise<void> {
  const target = await open(request.path, constants.O_RDWR | constants.O_CREAT);
  let keep = true;
  try {
    const failures: string[] = [];
    for (const url of request.urls) {
      request.log.info(`Downloading ${url}`);
      const failure = await fetchFrom(request, url, target);
      if (!failure) return await target.sync();
      failures.push(`  ${url}: ${failure}`);
    }
    keep = (await target.stat()).size > 0;
    throw new GwsurError("download", `no source gave it.\n${failures.join("\n")}`);
  } catch (error) {
    keep &&= !isDiskError(error);
    throw error;
  } finally {
    await target.close();
    if (!keep) await rm(request.path, { force: true });
  }
}
