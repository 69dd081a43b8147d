import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** The kernels are compiled twice; kernels/real.ts says why. Both modules use one memory, so their data lie apart. */
const BUILDS = {
  values: { dual: 0, memoryBase: 1024 },
  tangents: { dual: 1, memoryBase: 65536 },
};

/** Returns the module as base64, which loads the same way in Node, in workers and through any bundler. */
export async function compileKernels(build: keyof typeof BUILDS): Promise<string> {
  const { dual, memoryBase } = BUILDS[build];
  // Node 20 does not inline Wasm calls, and `@inline` is not TypeScript that the linter can parse.
  binaryen.setFlexibleInlineMaxSize(2000);
  let binary = "";
  // --debug keeps the functions' names, for profiles.
  const flags = `-O3 --debug --noAssert --runtime stub --enable simd --importMemory --noExportMemory --lowMemoryUnused --use abort=`;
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
      writeFile(_name: string, content: string | Uint8Array): void {
        binary = Buffer.from(content).toString("base64");
      },
    },
  );
  if (error) throw new Error(`The ${build} kernels do not compile:\n${stderr}`);
  return binary;
}
