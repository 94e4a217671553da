import type { Miter } from "../../model/miter.ts";
import type { Property } from "../../model/model.ts";
import type { Term } from "../../model/terms/term.ts";
import type { CheckContext } from "../context.ts";
import type { Goal } from "../goals.ts";

export interface MiterContext extends CheckContext {
  readonly model: Miter;
}

/** A goal that is no property of the task. Its name appears only if a solver contradicts the simulator. */
export function goalNamed({ terms: t }: Miter, name: string, target: Term): Goal {
  const property: Property = {
    kind: "cover",
    path: [],
    name,
    condition: target,
    enable: t.true,
    clocked: false,
  };
  return { property, target };
}
