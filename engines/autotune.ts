import type { AutotuneSettings } from "../core/taskfile/autotune.ts";

/** Whether the settings allow an engine that takes no quantifiers and makes no error of conflicting assumptions. */
export function allowsWordLevel({ presat, forall }: AutotuneSettings): boolean {
  return presat !== "on" && forall !== "on";
}

/** Whether they also allow memories to become gates. */
export function allowsBitLevel(settings: AutotuneSettings): boolean {
  return allowsWordLevel(settings) && settings.mem !== "on";
}
