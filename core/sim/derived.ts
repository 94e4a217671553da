import type { Model } from "../model/model.ts";
import { coneOf } from "../model/terms/cone.ts";
import { type Run, simulate } from "./simulate.ts";

/** The run with a value for each variable that is free in Yosys's netlist but derived in the model. */
export function withDerivedValues({ derived }: Model, run: Run): Run {
  if (!derived?.size) return run;
  const registers = new Map(run.witness.registers);
  const inputs = run.witness.inputs.map((values) => new Map(values));
  for (const { index, values } of simulate(coneOf([...derived.values()]), run)) {
    for (const [variable, { id }] of derived) {
      if (variable.op === "input") inputs[index].set(variable, values[id]);
      else if (index === 0) registers.set(variable, values[id]);
    }
  }
  return { ...run, witness: { ...run.witness, registers, inputs } };
}
