/** `deno task schemas`: writes docs/schemas/ from the zod schemas that assay itself checks with. */
import { join } from "path";
import { z } from "zod";
import { taskResultSchema } from "../core/result/result.ts";
import { projectSchema } from "../core/taskfile/project_schema.ts";

/** The JSON Schemas, by file name. */
export function jsonSchemas(): Record<string, object> {
  // As input, a result may have keys that a later assay adds. Editors' TOML plugins know draft 7 best.
  const convert = (title: string, schema: z.ZodType) => ({
    title,
    ...z.toJSONSchema(schema, { io: "input", target: "draft-7" }),
  });
  return {
    "result.schema.json": convert("assay's result.json", taskResultSchema),
    "assay.schema.json": convert("assay.toml", projectSchema),
  };
}

if (import.meta.main) {
  for (const [name, schema] of Object.entries(jsonSchemas())) {
    const path = join(import.meta.dirname!, "../docs/schemas", name);
    Deno.writeTextFileSync(path, `${JSON.stringify(schema, null, 2)}\n`);
  }
}
