/** Merges flags, environment variables and assay.toml into one set of settings, in that order of priority. */
import { absolute } from "../../core/files/absolute.ts";
import { InputError } from "../../core/files/error.ts";
import { LIMITS } from "../../core/files/limits.ts";
import { didYouMean } from "../../core/files/suggest.ts";
import type { Project } from "../../core/taskfile/project_schema.ts";
import { KNOWN_TOOLS } from "../../core/tools/catalog.ts";
import type { Checks, ReadOptions, ReportOptions, RunOptions, ToolchainSettings } from "../../api.ts";
import { print } from "../terminal.ts";
import { defaultCacheDirectory } from "./cache_directory.ts";
import { PROGRAM_FLAGS, type SharedFlags } from "./flags.ts";
import { selfCommand } from "./self.ts";

export interface Settings {
  readonly toolchain: ToolchainSettings;
  readonly read: ReadOptions;
  readonly run: RunOptions & { readonly checks: Checks };
  readonly report: Partial<ReportOptions>;
  readonly slurm?: Project["slurm"];
}

const SIMULATORS = ["icarus", "cxxrtl", "source"] as const;

/** The flags that can change a verdict, and so belong in the command that reproduces a task. */
const VERDICT_FLAGS: readonly (keyof SharedFlags)[] = [
  "config",
  "toolchain",
  "dialect",
  "strict",
  "memory-limit",
  "engines-as-written",
  "vacuity",
  "certify",
  "cross-check",
  "mutate",
  "seed",
  "no-exec",
];

export function settingsOf(flags: SharedFlags, project: Project): Settings {
  const { report = {} } = project;
  const output = flags.report ?? report.directory;
  const singleFile = flags["single-file"] ?? report.single_file;
  const limit = flags["memory-limit"] ?? project.memory_limit;
  return {
    toolchain: toolchainOf(flags, project),
    read: {
      dialect: flags.dialect ?? (project.dialect && "2018"),
      noExec: flags["no-exec"],
      onPrint: (text) => print(text.replace(/\n$/, "")),
    },
    run: {
      checks: checksOf(flags, project),
      force: flags.force || flags.watch,
      backup: flags.backup,
      setup: flags.setup,
      link: flags.link,
      jobs: wholeNumber("-j", flags.jobs, 1) ?? project.jobs,
      sequential: flags.sequential,
      strict: flags.strict ?? project.strict,
      waivers: project.waivers,
      memoryLimit: limit === undefined
        ? undefined
        : bytesOf(limit, flags["memory-limit"] ? undefined : project.file),
      statusCancels: flags.statuscancels,
      live: flags.live,
      stackTraces: flags["stack-traces"],
      commandFlags: VERDICT_FLAGS.flatMap((name) =>
        flags[name] === undefined
          ? []
          : flags[name] === true
          ? [`--${name}`]
          : [`--${name}`, String(flags[name])]
      ),
    },
    report: {
      output,
      singleFile,
      title: report.title,
      url: report.url,
      baseline: flags.baseline ?? report.baseline,
      history: flags.history ?? report.history,
      ci: output !== undefined && !(singleFile && /\.html?$/i.test(output)),
      github: flags.github,
    },
    slurm: { ...project.slurm, jobs: wholeNumber("-j", flags.jobs, 1) ?? project.slurm?.jobs },
  };
}

/** Which programs to use. */
export function toolchainOf(flags: SharedFlags, project: Project): ToolchainSettings {
  const kind = flags.toolchain ?? project.toolchain;
  const listed = Object.entries(project.tools ?? {});
  if (flags["no-exec"] && listed.length > 0 && !flags.config) {
    const hint = "If you trust the file, name it with --config.";
    throw new InputError("--no-exec refuses the programs under [tools]", { file: project.file! }, hint);
  }
  const overruled = (name: string) =>
    flags.toolchain === "embedded" ||
    Boolean(KNOWN_TOOLS[name]?.variable && Deno.env.get(KNOWN_TOOLS[name].variable));
  const named = Object.entries(flags).filter(([name]) => Object.hasOwn(PROGRAM_FLAGS, name)) as string[][];
  return { kind, paths: Object.fromEntries([...listed.filter(([name]) => !overruled(name)), ...named]) };
}

function checksOf(flags: SharedFlags, { checks = {}, cache = {} }: Project): Checks {
  const directory = flags["cache-dir"] ??
    (Deno.env.get("ASSAY_CACHE_DIR") || cache.directory || defaultCacheDirectory());
  const cached = !flags["no-cache"] && (flags["cache-dir"] !== undefined || cache.enabled !== false);
  return {
    enginesAsWritten: flags["engines-as-written"] ?? checks.engines_as_written,
    vacuity: flags.vacuity ?? checks.vacuity,
    certify: flags.certify ?? checks.certify,
    crossCheck: flags["cross-check"]?.split(",").map(simulatorNamed) ?? checks.cross_check,
    mutate: wholeNumber("--mutate", flags.mutate, 1, LIMITS.mutants) ?? checks.mutate,
    seed: wholeNumber("--seed", flags.seed, 0) ?? checks.seed,
    noExec: flags["no-exec"],
    cacheDirectory: cached && directory ? absolute(directory) : undefined,
    selfCommand: selfCommand(),
  };
}

function simulatorNamed(name: string): typeof SIMULATORS[number] {
  const found = SIMULATORS.find((simulator) => simulator === name.trim());
  if (found) return found;
  const hint = `${didYouMean(name, SIMULATORS)}It takes ${SIMULATORS.join(", ")}.`;
  throw new InputError(`--cross-check cannot be "${name}"`, undefined, hint);
}

function wholeNumber(
  flag: string,
  text: string | undefined,
  least: number,
  most = 2 ** 32 - 1,
): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = Number(text) > most ? `up to ${most}` : `from ${least} up`;
  throw new InputError(`${flag} takes a whole number ${range}, not "${text}"`);
}

function bytesOf(text: string, file?: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:(?<=[kmgt])i?b)?$/i.exec(text) ?? [];
  if (Number(amount) > 0) return Number(amount) * 1024 ** (1 + "kmgt".indexOf(unit.toLowerCase() || "m"));
  throw new InputError(
    `the memory limit "${text}" is not a size such as 500M or 4G`,
    file ? { file } : undefined,
  );
}
