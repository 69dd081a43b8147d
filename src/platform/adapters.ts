/** llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|softpipe|basic render|\bwarp\b/i;

type AdapterInfo = Pick<GPUAdapterInfo, "vendor" | "architecture" | "device" | "description" | "isFallbackAdapter">;

export function adapterName(info: AdapterInfo | undefined): string {
  const parts = info?.device ? [info.device] : [info?.vendor, info?.architecture];
  const name = parts.filter(Boolean).join(" ").replace(/-+$/, "") || "unnamed adapter";
  return info?.description ? `${name} (${info.description})` : name;
}

export function isSoftware(info: AdapterInfo | undefined): boolean {
  return Boolean(info?.isFallbackAdapter) || SOFTWARE_NAMES.test(adapterName(info));
}

/** Tries a core adapter, then a compatibility one, from each source in turn. Hardware wins over software. */
export async function chooseAdapter(sources: (() => GPU)[], hardwareOnly: boolean): Promise<GPUAdapter> {
  let software: GPUAdapter | undefined;
  for (const source of sources) {
    for (const featureLevel of ["core", "compatibility"]) {
      const adapter = await source().requestAdapter({ featureLevel, powerPreference: "high-performance" });
      if (adapter && !isSoftware(adapter.info)) return adapter;
      software ??= adapter ?? undefined;
    }
  }
  if (!software) throw new Error("no WebGPU adapter was found");
  if (hardwareOnly) throw new Error(`the only WebGPU adapter, ${adapterName(software.info)}, is a software one`);
  return software;
}
