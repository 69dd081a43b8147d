import type { ModelDefinition } from "../../contract/model.js";
import { VERSION } from "../../generated/version.js";

export interface Citation {
  readonly key: string;
  readonly doi?: string;
  readonly bibtex: string;
}

function citation(key: string, fields: Record<string, string>): Citation {
  if (fields.bibtex) return { key, doi: fields.doi, bibtex: fields.bibtex };
  const all = fields.eprint ? { ...fields, archivePrefix: "arXiv" } : fields;
  // The second pair of braces keeps a title's capitals.
  const lines = Object.entries(all).map(([name, value]) => `  ${name} = {${name === "title" ? `{${value}}` : value}}`);
  return { key, doi: fields.doi, bibtex: `@${fields.journal ? "article" : "misc"}{${key},\n${lines.join(",\n")}\n}` };
}

/** The papers and data records of these models, each once. */
export function citationsOf(...models: ModelDefinition[]): Citation[] {
  const all = new Map(models.flatMap(({ citations }) => Object.entries(citations)));
  return Array.from(all, ([key, fields]) => citation(key, fields));
}

export const SOFTWARE_CITATION = citation("gwsur", {
  author: "{The gwsur developers}",
  title: "gwsur: gravitational waveforms on WebGPU and WebAssembly SIMD",
  note: `Version ${VERSION}`,
});

export function bibliography(citations: readonly Citation[]): string {
  return citations.map(({ bibtex }) => bibtex).join("\n\n");
}
