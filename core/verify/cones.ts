import { join } from "path";
import type { Property } from "../model/model.ts";
import { neighbourhood, schematic } from "../model/schematic.ts";
import type { CheckContext } from "./context.ts";

/**
 * Returns the names of the signals in a property's cone, nearest first. With `draw`, it also writes the
 * schematic for the report.
 */
export function describeCone(
  { job, model, table }: CheckContext,
  property: Property,
  draw: boolean,
): string[] {
  const near = neighbourhood(model, property);
  if (draw) {
    const folder = join(job.workdir, "model", "cones");
    Deno.mkdirSync(folder, { recursive: true });
    const index = [...table.results.keys()].indexOf(property);
    Deno.writeTextFileSync(join(folder, `${index}.json`), JSON.stringify(schematic(property, near)));
  }
  return near.signals;
}
