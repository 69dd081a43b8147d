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

/** Case and punctuation do not count, since WebGPU gives "Tesla T4" as "tesla-t4". */
export function nameMatches(name: string, wanted: string): boolean {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  return plain(name).includes(plain(wanted));
}

export function noMatchError(wanted: string, names: readonly string[]): Error {
  const listed = [...new Set(names)].map((name) => `"${name}"`).join(", ");
  return new Error(`no adapter has "${wanted}" in its name; the adapters are ${listed}`);
}

export class NoAdapterError extends Error {}

const POWER_PREFERENCES = ["high-performance", "low-power"] as const;

export function powerPreferenceOf(wanted: string): GPUPowerPreference | undefined {
  return POWER_PREFERENCES.find((preference) => preference === wanted.toLowerCase());
}

/**
 * Tries a core adapter, then a compatibility one, from each source in turn. Hardware wins over software. WebGPU has no
 * list of adapters, so a wanted name is looked for under each power preference.
 */
export async function chooseAdapter(
  sources: (() => GPU)[],
  hardwareOnly: boolean,
  wanted = "high-performance",
): Promise<GPUAdapter> {
  const preference = powerPreferenceOf(wanted);
  const others: string[] = [];
  let software: GPUAdapter | undefined;
  for (const source of sources) {
    for (const featureLevel of ["core", "compatibility"]) {
      for (const powerPreference of preference ? [preference] : POWER_PREFERENCES) {
        const adapter = await source().requestAdapter({ featureLevel, powerPreference });
        if (!adapter) continue;
        const name = adapterName(adapter.info);
        if (!preference && !nameMatches(name, wanted)) others.push(name);
        else if (isSoftware(adapter.info)) software ??= adapter;
        else return adapter;
      }
    }
  }
  if (!software)
    throw others.length > 0 ? noMatchError(wanted, others) : new NoAdapterError("no WebGPU adapter was found");
  if (hardwareOnly)
    throw new NoAdapterError(`the only WebGPU adapter, ${adapterName(software.info)}, is a software one`);
  return software;
}
