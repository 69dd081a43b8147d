/**
 * Node copies a native add-on's buffer into a message, even if it is listed to be moved. A byte stream takes over the
 * memory of what it is given, and its reader gets that memory in an ordinary buffer.
 */
let controller: ReadableByteStreamController;
let reader: ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>> | undefined;

export async function movable(buffer: ArrayBuffer): Promise<ArrayBuffer> {
  reader ??= new ReadableStream({
    type: "bytes",
    start(opened) {
      controller = opened;
    },
  }).getReader();
  controller.enqueue(new Uint8Array(buffer));
  const { value } = await reader.read();
  return (value as Uint8Array<ArrayBuffer>).buffer;
}
