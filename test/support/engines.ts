import { fileURLToPath } from "node:url";
import { afterAll, describe } from "vitest";
import { createEngine } from "../../dist/index.js";

export const fixture = (path) => fileURLToPath(new URL(`../fixtures/${path}`, import.meta.url));

/** The two published surrogates are stood in for by small files. */
export function loadModel(engine, name) {
  const standIn = engine.models.find((model) => model.name === name).weights === "download";
  return engine.load(name, standIn ? { file: fixture(`models/small-${name}.h5.gz`) } : {});
}

/** An engine that is made on first use and closed after the suite, with its models. */
export function useEngine(options) {
  let engine;
  const models = new Map();
  const getEngine = () => {
    engine ??= createEngine(options);
    return engine;
  };
  afterAll(async () => (await engine)?.close());
  return {
    engine: getEngine,
    load(name) {
      if (!models.has(name))
        models.set(
          name,
          getEngine().then((made) => loadModel(made, name)),
        );
      return models.get(name);
    },
  };
}

/** One suite on both backends. Without a WebGPU adapter its tests fail: they are never skipped. */
export function onBothBackends(suite) {
  describe.each(["cpu", "webgpu"])("on %s", (backend) => {
    suite({ backend, tolerance: backend === "cpu" ? 1e-9 : 2e-4, ...useEngine({ backend }) });
  });
}
