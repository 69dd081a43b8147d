import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeFrames, encodeFrame } from "../../dist/cli/serve/frames.js";

async function decodeAll(bytes, size) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const messages = [];
  for await (const message of decodeFrames(Readable.from(chunks))) messages.push(message);
  return messages;
}

// JSON has no negative zero, so only arrays keep its sign.
const value = fc.oneof(
  fc.double().map((x) => x + 0),
  fc.string({ unit: "grapheme" }),
  fc.float64Array(),
  fc.float32Array(),
  fc.uint8Array(),
);

test("messages survive any chunking, and a cut frame is dropped", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(value), { minLength: 1 }),
      fc.integer({ min: 1, max: 200 }),
      async (sent, size) => {
        const bytes = Buffer.concat(sent.flatMap(encodeFrame));
        expect(await decodeAll(bytes, size)).toEqual(sent);
        expect(await decodeAll(bytes.subarray(0, -1), size)).toEqual(sent.slice(0, -1));
      },
    ),
    { seed: 1, numRuns: 30 },
  ));

test("text is not taken for a frame", () =>
  expect(decodeAll(Buffer.from("hello, world"), 5)).rejects.toThrow("not a frame"));
