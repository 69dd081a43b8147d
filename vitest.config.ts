import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/*.test.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The tests run on the build, loaded by Node itself as it is for users.
    server: { deps: { external: [/\/dist\//] } },
  },
});
