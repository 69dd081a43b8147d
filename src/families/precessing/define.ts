import type { ModelDefinition, ModelInfo } from "../../contract/model.js";
import { precessingSpins } from "../../contract/parameters/declared.js";
import { modesUpTo } from "../../contract/parameters/modes.js";
import type { Ranges } from "../../contract/parameters/ranges.js";
import { PRECESSING } from "./layout.js";
import { type FileLayout, loadPrecessing } from "./load.js";

interface Description
  extends Pick<ModelInfo, "name" | "description" | "typical">,
    Pick<ModelDefinition, "citations" | "bundledFile">,
    Omit<Ranges, "precessing"> {
  /** How long before the peak it starts, in M. */
  readonly length: number;
  readonly file: FileLayout;
}

export function precessingSurrogate({
  trained,
  allowed,
  length,
  file,
  citations,
  bundledFile,
  ...info
}: Description): ModelDefinition {
  return {
    info: {
      ...info,
      domain: "time",
      modes: modesUpTo(PRECESSING.maxDegree),
      parameters: precessingSpins,
      ranges: { trained, allowed, precessing: true },
      span: { length, ringsDown: true, defaultReference: "fLow", bins: "inclusive" },
      calls: ["dynamics", "radiation"],
      phaseIsOverall: false,
      isOneCarrier: false,
      isEvenInMassDifference: false,
      hasKinkAtZeroSpin: true,
      weights: bundledFile ? "bundled" : "download",
    },
    citations,
    bundledFile,
    load: (location, keep) => loadPrecessing(info.name, location, file, keep),
  };
}
