/** What the option `reset` changes in a checker. The model does the rest. */
import { placeholder, PLACEHOLDERS } from "./placeholders.ts";
import type { Assertion } from "../structure/scope.ts";

export const RESETTING_WIRE = placeholder(PLACEHOLDERS.resetting);

/**
 * Whether the assertion's attempts wait for the end of the reset. An assumption about a single step holds during the
 * reset too, and an `initial` one is about the reset itself.
 */
export function waitsForReset({ keyword, procedure }: Assertion, spansSteps: boolean): boolean {
  const assumed = keyword.text === "assume" || keyword.text === "restrict";
  return !assumed || (spansSteps && procedure?.keyword.text !== "initial");
}
