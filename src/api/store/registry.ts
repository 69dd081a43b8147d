/** The shape of models/registry.json. */
import { z } from "zod";
import { GwsurError } from "../../base/errors.js";

const publishedFile = z.strictObject({
  name: z.string().regex(/^\w[\w.+-]*$/),
  bytes: z.int().positive().optional(),
  md5: z.string().regex(/^[0-9a-f]{32}$/),
  licence: z.string(),
  /** In the order to try them. */
  urls: z.array(z.url({ protocol: /^https?$/ })),
});

/** Models carry their own citations, so those of a registry are checked but not used. */
const registry = z
  .strictObject({
    version: z.literal(1),
    /** A model's first file is the one to download; the others are copies that are accepted where they are found. */
    models: z.record(
      z.string(),
      z.strictObject({ citations: z.array(z.string()).optional(), files: z.array(publishedFile) }),
    ),
    citations: z.record(z.string(), z.record(z.string(), z.string())).optional(),
  })
  .refine(
    ({ models, citations = {} }) =>
      Object.values(models).every((model) => (model.citations ?? []).every((key) => key in citations)),
    "a model cites a key that is not listed",
  );

export type PublishedFile = z.infer<typeof publishedFile>;
export type Registry = z.infer<typeof registry>;

export function checkRegistry(content: unknown, source: string): Registry {
  const { data, error } = registry.safeParse(content);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new GwsurError(
    "configuration",
    `The registry ${source} is not valid${path.length ? ` at ${path.join(".")}` : ""}: ${message}.`,
  );
}
