import { defineConfig } from "vite";

/** Isolation lets the CPU backend share memory between threads. Without it the page uses one thread. */
const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

export default defineConfig({ base: "./", server: { headers }, preview: { headers } });
