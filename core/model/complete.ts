import { GENERATED, PLACEHOLDERS } from "../frontend/sva/circuits/placeholders.ts";
import type { Options } from "../taskfile/task.ts";
import { historiesOf } from "./histories.ts";
import type { Model } from "./model.ts";
import { shareHistories, startHistoriesInReset } from "./one_history.ts";
import { Replacements } from "./replacements.ts";
import { afterReset, resetOf } from "./reset.ts";
import type { Term } from "./terms/term.ts";

/**
 * Adds to the model of a netlist what only the whole design decides: the reset, one history for `$past`, and the
 * placeholders of lowered sources. The model that it is given must not be used again.
 */
export function completed(model: Model, options: Options): Model {
  const t = model.terms;
  const reset = resetOf(model, options);
  const generated = hasPlaceholders(model);
  const histories = historiesOf(model, generated);
  if (!generated && !reset && histories.native.length < 2) return model;

  const replacements = new Replacements(model);
  const named = (name: string) =>
    generated ? model.wires().filter(({ path }) => path.at(-1)!.includes(name)).map(({ term }) => term) : [];
  for (const wire of named(PLACEHOLDERS.resetting)) replacements.fill(wire, reset?.resetting ?? t.false);
  const stubs = new Set(named(PLACEHOLDERS.skipped).filter(({ op }) => op !== "const"));
  const { skipped = [], checked = [] } = Object.groupBy(
    model.properties,
    ({ condition }) => stubs.has(condition) ? "skipped" : "checked",
  );
  if (!reset) {
    const added = shareHistories(model, histories, replacements);
    const result = replacements.apply(checked);
    return { ...result, origins: new Map([...result.origins, ...added]), skipped };
  }

  startHistoriesInReset(model, histories, reset, replacements);
  const earlier = new Set<Term>([
    ...histories.native.map(({ register }) => register),
    ...histories.lowered.map(({ value }) => value),
  ]);
  const waiting = checked.map((property) => afterReset(model, reset, property, earlier));
  return { ...replacements.apply([...waiting, reset.assumption]), skipped };
}

function hasPlaceholders({ origins }: Model): boolean {
  return [...origins.values()].some((origin) =>
    /^(?:anyseq|undriven)$/.test(origin.kind) &&
    origin.chunks().some(({ path }) => path.at(-1)!.includes(GENERATED))
  );
}
