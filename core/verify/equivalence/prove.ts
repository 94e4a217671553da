import { listed } from "../../files/listed.ts";
import type { Miter } from "../../model/miter.ts";
import type { Status } from "../../result/result.ts";
import type { CheckContext } from "../context.ts";
import { goalsOf } from "../goals.ts";
import { prove } from "../prove.ts";
import type { MiterContext } from "./context.ts";
import { namesOf, neverCompared, type UnpairedBit, unpairedBits } from "./unpaired.ts";

/** Mode equiv. The context's model must be a miter. */
export async function proveEquivalence(checking: CheckContext): Promise<Status> {
  const context = { ...checking, model: checking.model as Miter };
  const unpaired = unpairedBits(context);
  if (unpaired.length > 0) {
    context.journal.warn(
      "unpaired-state",
      `gate has no match for the start of ${
        namesOf(unpaired)
      }, so outputs are compared only where they no longer depend on it`,
    );
  }
  const status = await prove(context, goalsOf(context.model, "assert"));
  return status === "PASS" && unpaired.length > 0 ? requireComparison(context, unpaired) : status;
}

/** An output that is never compared has not been shown to be equal. */
async function requireComparison(context: MiterContext, unpaired: readonly UnpairedBit[]): Promise<Status> {
  const { table, journal } = context;
  const { properties, neverSet } = await neverCompared(context, unpaired);
  if (properties.length === 0) return "PASS";
  for (const property of properties) table.set(property, { status: "UNKNOWN", method: undefined });
  const cause = neverSet.length > 0 ? `, since no run was found that sets ${namesOf(neverSet)}` : "";
  journal.note(
    `Some or all of ${listed(properties.map(({ name }) => name))} is never compared${cause}. ` +
      "Give the register a reset, an initial value or the same name in both designs.",
  );
  return "UNKNOWN";
}
