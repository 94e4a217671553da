import type { AutotuneSettings } from "../core/taskfile/autotune.ts";

/**
 * Whether the settings allow an engine that has no quantifiers and does not treat conflicting assumptions as
 * an error.
 */
export function allowsWordLevel({ presat, forall }: AutotuneSettings): boolean {
  return presat !== "on" && forall !== "on";
}

/** Whether the settings also allow an engine that bit-blasts memories. */
export function allowsBitLevel(settings: AutotuneSettings): boolean {
  return allowsWordLevel(settings) && settings.mem !== "on";
}
