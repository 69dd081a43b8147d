import { existsSync, readFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import type { Transform } from "assemblyscript/transform";

/** The kernels are compiled twice; kernels/real.ts says why. Both modules use one memory, so their data lie apart. */
const BUILDS = {
  values: { dual: 0, memoryBase: 1024 },
  tangents: { dual: 1, memoryBase: 65536 },
};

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
  const { dual, memoryBase } = BUILDS[build];
  let binary = "";
  // --debug keeps the functions' names, for profiles.
  const flags = `-O3 --debug --noAssert --runtime stub --enable simd --importMemory --noExportMemory --disableWarning 112 --disableWarning 201 --use abort=`;
  const { error, stderr } = await asc.main(
    [
      `kernels/${build}.ts`,
      "-o",
      "out.wasm",
      "--use",
      `DUAL=${dual}`,
      "--memoryBase",
      `${memoryBase}`,
      ...flags.split(" "),
    ],
    {
      readFile: (name: string) => (existsSync(name) ? withInlining(readFileSync(name, "utf8")) : null),
      // No data lie below 1024, so constant offsets can fold into loads and stores.
      transforms: [{ afterCompile: () => binaryen.setLowMemoryUnused(true) } as unknown as Transform],
      writeFile(_name: string, content: string | Uint8Array): void {
        binary = Buffer.from(content).toString("base64");
      },
    },
  );
  if (error) throw new Error(`The ${build} kernels do not compile:\n${stderr}`);
  return binary;
}
