import { existsSync, readFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import type { Transform } from "assemblyscript/transform";
import { tune, UNUSED_LOW_BYTES } from "./tune-wasm.js";

/** The kernels are compiled twice; kernels/real.ts says why. Both modules use one memory, so their data lie apart. */
const BUILDS = {
  values: { dual: 0, start: UNUSED_LOW_BYTES },
  tangents: { dual: 1, start: 131072 },
};
const CONSTANT_POOL_BYTES = 4096;

const FLAGS = "-O3 --debug --noAssert --runtime stub --enable simd --importMemory --noExportMemory --use abort=";
/** These warn of vectors in exports and of 64-bit addresses, and neither reaches the host. */
const SILENCED = "--disableWarning 112 --disableWarning 201";

/**
 * Node 20 does not inline Wasm calls, and a decorator on a function is not TypeScript that the linter can parse. So the
 * comment `// @inline` marks a function, and `// @inline all` a file.
 */
function withInlining(source: string): string {
  if (!source.includes("// @inline all")) return source.replaceAll("// @inline", "@inline");
  return source.replace(/^(export )?function /gm, "@inline $&");
}

/** Returns the module as base64, which loads the same way in Node, in workers and through any bundler. */
export async function compileKernels(build: keyof typeof BUILDS): Promise<string> {
  const { dual, start } = BUILDS[build];
  const own = `kernels/${build}.ts --textFile out.wast --use DUAL=${dual} --memoryBase ${start + CONSTANT_POOL_BYTES}`;
  let text = "";
  const { error, stderr } = await asc.main(`${own} ${FLAGS} ${SILENCED}`.split(" "), {
    readFile: (name: string) => (existsSync(name) ? withInlining(readFileSync(name, "utf8")) : null),
    writeFile(_name: string, content: string | Uint8Array): void {
      text = String(content);
    },
    // This lets constant offsets fold into loads and stores.
    transforms: [{ afterCompile: () => binaryen.setLowMemoryUnused(true) } as unknown as Transform],
  });
  if (error) throw new Error(`The ${build} kernels do not compile:\n${stderr}`);
  return Buffer.from(tune(text, start, CONSTANT_POOL_BYTES)).toString("base64");
}
