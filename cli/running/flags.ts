/** The flags that `assay FILE.sby` and `assay run` share, in the groups that the help shows. */
import type { FlagValues } from "../arguments.ts";

export const WORKDIR_FLAGS = {
  force: { short: "f", help: "Replace a work directory that assay or SBY made" },
  backup: { short: "b", help: "Keep the old work directory, as DIR.bak000" },
  temporary: { short: "t", help: "Work in a temporary directory, and remove it afterwards" },
  setup: { help: "Fill the work directory, and stop" },
  link: { help: "Link sources into src/ instead of copying them" },
} as const;

export const RUNNING_FLAGS = {
  jobs: { short: "j", value: "N", help: "Run at most N programs at once" },
  sequential: { help: "Run one task at a time, in the order given" },
  executor: {
    value: "local|slurm",
    choices: ["local", "slurm"],
    help: "Run the tasks here, or as a Slurm job array with the [slurm] settings of assay.toml",
  },
  "memory-limit": { value: "SIZE", help: "End a task whose programs use more than this, such as 4G" },
  watch: { help: "Run again whenever a task file or a source is saved" },
  "no-cache": { help: "Solve everything again, and store nothing" },
  "cache-dir": { value: "DIR", help: "Keep results here (default: ASSAY_CACHE_DIR, or your cache folder)" },
  statuscancels: { help: "Let [cancelledby] see the results of other runs too" },
  dialect: {
    value: "2018",
    choices: ["2018"],
    help: "Tag blocks end at a blank line; the first task is the default",
  },
  "no-exec": { help: "Refuse pycode, !commands, exec, tcl, plugins and the [tools] of assay.toml" },
  config: { value: "FILE", help: "Take settings from FILE instead of the nearest assay.toml" },
} as const;

export const CHECK_FLAGS = {
  strict: { help: "Fail the run on any warning (exit code 64)" },
  vacuity: { help: "Solve whether each assertion can ever be enabled" },
  certify: { help: "Have a second solver check each proof" },
  "cross-check": { value: "LIST", help: "Replay traces on icarus or cxxrtl; source reads the source again" },
  mutate: { value: "N", help: "Make N small bugs in the design, and list those that no assertion notices" },
  seed: { value: "N", help: "Seed random simulation and mutation" },
  "engines-as-written": { help: "Use only the engines that the task names" },
} as const;

export const OUTPUT_FLAGS = {
  report: {
    value: "DIR",
    help: "Write the report to DIR/index.html, with summary.md, junit.xml and badge.svg",
  },
  "single-file": { help: "Put the whole report into one HTML file" },
  baseline: { value: "PATH", help: "Compare with an earlier report, its work directories or a history file" },
  history: { value: "FILE", help: "Compare with the runs in FILE, then add this one to it" },
  open: { help: "Open the report in a browser" },
  github: { help: "Annotate failing lines and write the job summary on GitHub Actions" },
  plain: { help: "Print every log line, as in CI, instead of live progress" },
  live: {
    value: "csv|jsonl",
    choices: ["csv", "jsonl"],
    repeats: true,
    help: "Log each property's status as it changes",
  },
  "stack-traces": { short: "E", help: "Show errors with their stack traces" },
  help: { short: "h", help: "Show this help" },
} as const;

const program = (help: string) => ({ value: "PATH", help }) as const;

export const PROGRAM_FLAGS = {
  yosys: program("Or set YOSYS"),
  abc: program("Or set ABC"),
  smtbmc: program("Or set SMTBMC"),
  suprove: program("Or set SUPROVE"),
  aigbmc: program("Or set AIGBMC"),
  avy: program("Or set AVY"),
  rIC3: program("Or set RIC3"),
  btormc: program("Or set BTORMC"),
  pono: program("Or set PONO"),
  "itp-bmc": program("Or set ITP_BMC"),
  witness: program("Accepted for SBY's sake; assay converts witnesses itself"),
} as const;

export const TOOL_FLAGS = {
  toolchain: {
    value: "KIND",
    choices: ["auto", "system", "embedded"],
    help: "system: programs on PATH; embedded: those from npm; auto: the first that works",
  },
  ...PROGRAM_FLAGS,
} as const;

export const SHARED_FLAGS = {
  ...WORKDIR_FLAGS,
  ...RUNNING_FLAGS,
  ...CHECK_FLAGS,
  ...OUTPUT_FLAGS,
  ...TOOL_FLAGS,
} as const;

export type SharedFlags = FlagValues<typeof SHARED_FLAGS>;
