/**
 * Node copies a native add-on's buffer into a message, even if it is listed to be moved. A byte stream takes over the
 * memory that a reader offers it, and shows that memory to its source in an ordinary buffer.
 */
export function movable(buffer: ArrayBuffer): ArrayBuffer {
  let source!: ReadableByteStreamController;
  const stream = new ReadableStream({
    type: "bytes",
    start(controller) {
      source = controller;
    },
  });
  void stream.getReader({ mode: "byob" }).read(new Uint8Array(buffer));
  return source.byobRequest?.view?.buffer as ArrayBuffer;
}
