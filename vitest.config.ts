import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const SLOW = "test/*/*.slow.test.ts";
const SHARED = "test/shared/*.test.ts";

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "package", include: ["test/*/*.test.ts"], exclude: [SLOW, SHARED] } },
      { extends: true, test: { name: "slow", include: [SLOW] } },
      // These need ../shared, and run in CI only.
      { extends: true, test: { name: "shared", include: [SHARED] } },
    ],
    // No test may reach Zenodo, or depend on the settings and the cache of whoever runs it.
    env: { GWSUR_OFFLINE: "1", GWSUR_HOME: ".cache/empty-home", USERS_GWSUR_HOME: process.env.GWSUR_HOME ?? "" },
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.min(4, availableParallelism()),
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The tests run on the build, loaded by Node itself as it is for users.
    server: { deps: { external: [/\/dist\//] } },
  },
});
