import { basename, resolve } from "path";
import { readBytes, readText } from "../../files/text.ts";
import type { ModelFile } from "../../frontend/model_file.ts";
import type { Model } from "../model.ts";
import { readAiger } from "./aiger.ts";
import { readBtor } from "./btor.ts";
import { ModelBuilder } from "./builder.ts";

/** The model of a BTOR2 or AIGER file in `folder`. Its top module is named after the file. */
export async function readModelFile(
  { format, name }: ModelFile,
  folder: string,
  liveness: boolean,
): Promise<Model> {
  const top = basename(name).replace(/\.\w+(\.gz)?$/, "").replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
  const builder = new ModelBuilder(name, top);
  if (format === "btor") readBtor(await readText(resolve(folder, name)), builder);
  else readAiger(await readBytes(resolve(folder, name)), builder);
  return builder.finish(liveness);
}
