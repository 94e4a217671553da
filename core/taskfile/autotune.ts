import { InputError } from "../files/error.ts";
import { type Setting, splitSetting } from "./sections.ts";
import type { Line } from "./task.ts";
import { checkSettings, oneOf, text, whole } from "./values.ts";

/**
 * The [autotune] section. What is absent takes its default.
 * @internal
 */
export interface AutotuneSettings {
  readonly timeout?: number | "none";
  readonly soft_timeout?: number;
  /** How much longer than the quickest candidate another may run. */
  readonly wait?: { readonly percent: number; readonly seconds: number };
  readonly parallel?: number | "auto";
  readonly presat?: "on" | "off" | "any";
  readonly incr?: "on" | "off" | "any" | "auto";
  readonly incr_threshold?: number;
  readonly mem?: "on" | "any" | "auto";
  readonly mem_threshold?: number;
  readonly forall?: "on" | "any" | "auto";
}

function countOr<const Word extends string>(word: Word) {
  return text.regex(new RegExp(`^(${word}|0*[1-9]\\d*)$`), `a whole number above 0, or ${word}`)
    .transform((value) => value === word ? word : Number(value));
}

function readWait(value: string): AutotuneSettings["wait"] {
  const wait = { percent: 0, seconds: 0 };
  for (const part of value.split("+")) wait[part.includes("%") ? "percent" : "seconds"] += parseInt(part);
  return wait;
}

/** Checks the lines of an [autotune] section or an `--autotune-config` file, without their comments. */
export function checkAutotune(lines: readonly Line[], file: string): AutotuneSettings {
  const settings = lines.map((line): [string, Setting] => {
    try {
      const [name, value] = splitSetting(line.text);
      return [name, { ...line, value }];
    } catch (error) {
      throw new InputError((error as InputError).reason, { file, ...line });
    }
  });
  const schemas = {
    timeout: countOr("none"),
    soft_timeout: whole(1),
    wait: text.regex(/^\d+ ?%?( ?\+ ?\d+ ?%?)*$/, "seconds, a percentage or a sum such as 50%+10").transform(
      readWait,
    ),
    parallel: countOr("auto"),
    presat: oneOf("on", "off", "any"),
    incr: oneOf("on", "off", "any", "auto"),
    incr_threshold: whole(),
    mem: oneOf("on", "any", "auto"),
    mem_threshold: whole(),
    forall: oneOf("on", "any", "auto"),
  };
  return checkSettings(settings, schemas, "autotune option", file);
}
