import { z } from "zod/v3";
import { InputError } from "../files/error.ts";
import { LIMITS } from "../files/limits.ts";
import type { Status } from "../result/result.ts";
import type { Setting } from "./sections.ts";
import type { Options } from "./task.ts";
import { MODE_NAMES, MODES } from "../result/modes.ts";
import { checkSettings, list, oneOf, onOff, text, whole } from "./values.ts";

const steps = whole(0, LIMITS.depth);

const SCHEMAS = {
  mode: oneOf(...MODE_NAMES),
  expect: text.toUpperCase().pipe(list)
    .pipe(z.array(oneOf("PASS", "FAIL", "UNKNOWN", "ERROR", "TIMEOUT", "CANCELLED")).min(1, "a status")),
  depth: steps,
  skip: steps,
  append: steps,
  append_assume: onOff,
  timeout: whole(),
  frontend: oneOf("auto", "yosys", "slang"),
  multiclock: onOff,
  wait: onOff,
  assume_early: onOff,
  cover_assert: onOff,
  reset: text,
  reset_cycles: whole(1, LIMITS.depth),
  reset_again: onOff,
  unsupported: oneOf("error", "skip"),
  skip_prep: onOff,
  witrename: onOff,
  vcd: onOff,
  vcd_sim: onOff,
  fst: onOff,
  cycle_width: whole(2).refine((width) => width % 2 === 0, "an even number"),
  aigsmt: text,
  aigfolds: onOff,
  aigvmap: onOff,
  aigsyms: onOff,
  smtc: text,
  tbtop: text,
  make_model: list,
  gold: text,
  gate: text,
  netlist: text,
  library: text,
  top: text,
  checks: list,
  patterns: text,
  logic: oneOf("2", "4", "8").transform((values) => Number(values) as 2 | 4 | 8),
  sdf: text,
  sdf_corner: oneOf("min", "typ", "max"),
  sdf_interconnect: onOff,
  capture: text.regex(/^(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i, "a time, such as 2.5").transform(Number),
  faults: oneOf("stuck"),
  max_patterns: whole(1),
} satisfies Record<keyof Options, z.ZodTypeAny>;

const DEFAULTS = {
  expect: ["PASS"],
  depth: 20,
  skip: 0,
  append: 0,
  append_assume: true,
  multiclock: false,
  wait: false,
  assume_early: true,
  cover_assert: false,
  skip_prep: false,
  witrename: true,
  vcd: true,
  vcd_sim: false,
  fst: false,
  cycle_width: 10,
  aigfolds: false,
  aigvmap: false,
  aigsyms: false,
  make_model: [],
  gold: "gold",
  gate: "gate",
  checks: [],
} as const;

export function checkOptions(settings: ReadonlyMap<string, Setting>, file: string): Options {
  const { mode, ...given } = checkSettings(settings, SCHEMAS, "option", file);
  if (!mode) throw new InputError("no mode is set", { file }, 'Add a line such as "mode bmc" to [options].');
  for (const [name, { text, line }] of settings) {
    if (["mode", "expect", "timeout"].includes(name) || MODES[mode].options.includes(name)) continue;
    const modes = MODE_NAMES.filter((other) => MODES[other].options.includes(name));
    const hint = `It belongs to ${modes.join(", ")}. A tag can keep it to the tasks of those modes.`;
    throw new InputError(`option ${name} has no use in mode ${mode}`, { file, line, text }, hint);
  }
  for (const name of ["reset_cycles", "reset_again"]) {
    if (!settings.has(name) || given.reset !== undefined) continue;
    const { text, line } = settings.get(name)!;
    const hint = 'Add a line such as "reset !rst_n".';
    throw new InputError(`option ${name} has no use without the option reset`, { file, line, text }, hint);
  }
  return { ...DEFAULTS, ...given, mode };
}

/** The statuses that a task expects. They can be read even if the rest of the task is wrong. */
export function expectedStatuses(settings: ReadonlyMap<string, Setting>): readonly Status[] {
  return SCHEMAS.expect.safeParse(settings.get("expect")?.value).data ?? DEFAULTS.expect;
}
