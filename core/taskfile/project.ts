/** Finding assay.toml. Reading it needs heavy packages, so that is in `project_schema.ts`. */
import { dirname, join } from "path";
import { absolute, fromHere } from "../files/absolute.ts";
import { exists } from "../files/exists.ts";
import type * as Schema from "./project_schema.ts";

const NAME = "assay.toml";

/** The settings in `file`, or in the nearest assay.toml, with its paths made to start from the current folder. */
export async function loadProject(file: string | undefined = findProject()): Promise<Schema.Project> {
  if (file === undefined) return {};
  const { readProject } = await import("./project_schema.ts");
  return await readProject(file);
}

/**
 * Finds assay.toml. That file can name programs to run, so a parent folder's is used only within the same git
 * repository.
 */
export function findProject(): string | undefined {
  if (exists(NAME)) return NAME;
  let nearest: string | undefined;
  for (let folder = absolute("."); folder !== dirname(folder); folder = dirname(folder)) {
    if (exists(join(folder, NAME))) nearest ??= fromHere(join(folder, NAME));
    if (exists(join(folder, ".git"))) return nearest;
  }
}
