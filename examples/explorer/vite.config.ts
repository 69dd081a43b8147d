import { defineConfig } from "vite";

/** Isolation lets the CPU backend share memory between threads. Without it the page uses one thread. */
const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

// The largest chunk is h5wasm, which is fetched only for a surrogate.
export default defineConfig({
  base: "./",
  build: { chunkSizeWarningLimit: 5000 },
  server: { headers },
  preview: { headers },
});
