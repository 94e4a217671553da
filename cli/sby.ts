/** `assay [flags] FILE.sby [TASK…]`: SBY's command line. */
import { join } from "path";
import { InputError } from "../core/files/error.ts";
import { exists, statOf } from "../core/files/exists.ts";
import { LIMITS } from "../core/files/limits.ts";
import { didYouMean } from "../core/files/suggest.ts";
import { decodeText, readText } from "../core/files/text.ts";
import { STDIN } from "../core/run/placement.ts";
import { MODEL_EXTENSION } from "../core/taskfile/model_task.ts";
import { loadProject } from "../core/taskfile/project.ts";
import { readTasks } from "../api.ts";
import { parseArguments } from "./arguments.ts";
import { runSession, type Selection } from "./running/session.ts";
import { settingsOf } from "./running/settings.ts";
import { DUMP_FLAGS, FLAGS, type SbyFlags, spelledOut } from "./sby/flags.ts";
import { SUBCOMMANDS } from "./subcommands.ts";
import { print, printError } from "./terminal.ts";

export { FLAGS };

export async function main(args: string[]): Promise<number> {
  const { flags, words: [target, ...rest] } = parseArguments(args.map(spelledOut), FLAGS);
  const names = [...rest, ...flags.task ?? []];
  if (flags.help || flags.version || (args.length === 0 && Deno.stdin.isTerminal())) {
    const { help, version } = await import("./sby/help.ts");
    print(flags.version ? version() : help());
    return 0;
  }
  checkCombination(flags);
  if (flags.status || flags.statusfmt || flags.statusreset || flags.taskstatus) {
    const { showStatus } = await import("./sby/status.ts");
    return showStatus(flags.prefix ?? flags.workdir ?? target, names, flags);
  }
  if (flags.latest) printError("WARNING: --latest has no effect without --status or --statusfmt.");
  if (flags["init-config-file"] !== undefined && target === undefined) {
    return (await import("./sby/init_config.ts")).writeConfigFile(flags["init-config-file"]);
  }

  const { file, placement } = locate(target, names, flags);
  const settings = settingsOf(flags, await loadProject(flags.config));
  const text = file === STDIN ? await readStandardInput() : undefined;
  const dump = (Object.keys(DUMP_FLAGS) as (keyof typeof DUMP_FLAGS)[]).find((name) => flags[name]);
  if (dump) {
    const content = text ?? await readText(file, LIMITS.taskFileBytes);
    const dumping = await import("./sby/dump.ts");
    return await dumping.dump(dump, { file, text: content, names }, settings);
  }
  const selection: Selection = {
    places: [file],
    placement,
    read: (options) => readTasks(file, { ...options, names, text }),
  };
  if (flags.autotune) {
    const { tune } = await import("./sby/autotune.ts");
    return await tune(selection, flags, settings);
  }
  return await runSession(selection, flags, settings);
}

function checkCombination(flags: SbyFlags): void {
  if (flags.workdir !== undefined && flags.prefix !== undefined) {
    throw new InputError("-d and --prefix are mutually exclusive.");
  }
  if (flags.workdir === "" || flags.prefix === "") throw new InputError("the work directory's name is empty");
  const clash = (["link", "setup", "watch"] as const).find((name) => flags[name]);
  if (flags.autotune && flags.executor === "slurm") {
    throw new InputError(
      "--autotune compares times on one machine, so it cannot be used with --executor slurm",
    );
  }
  if (flags.autotune && clash) throw new InputError(`--${clash} cannot be used with --autotune`);
}

/** The task file that a command line means, and where its tasks run. */
function locate(
  target: string | undefined,
  names: readonly string[],
  flags: SbyFlags,
): { file: string } & Pick<Selection, "placement"> {
  const { workdir, prefix } = flags;
  if (target !== undefined && statOf(target)?.isDirectory) {
    const file = join(target, "config.sby");
    if (!exists(file)) {
      const hint = `"assay run ${target}" runs the task files in a folder.`;
      throw new InputError("not a work directory, since it has no config.sby", { file: target }, hint);
    }
    const clash = workdir !== undefined
      ? "-d"
      : names.length > 0
      ? "tasks"
      : flags.setup
      ? "--setup"
      : undefined;
    if (clash) throw new InputError(`Can't use ${clash} when running in existing directory.`);
    return { file, placement: { directory: target, rerun: true } };
  }
  if (target !== undefined && !target.endsWith(".sby") && !MODEL_EXTENSION.test(target)) {
    const hint = exists(`${target}.sby`)
      ? `Did you mean "${target}.sby"?`
      : didYouMean(target, Object.keys(SUBCOMMANDS));
    throw new InputError(
      `"${target}" is not a .sby file, a work directory or a subcommand`,
      undefined,
      hint.trim(),
    );
  }
  if (target === undefined && flags.watch) throw new InputError("--watch needs a task file to watch");
  const unnamed = flags.temporary || target === undefined ? "temporary" : undefined;
  const placement = workdir !== undefined
    ? { directory: workdir }
    : prefix !== undefined
    ? { prefix }
    : unnamed;
  return { file: target ?? STDIN, placement };
}

async function readStandardInput(): Promise<string> {
  print("Reading .sby configuration from stdin:");
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of Deno.stdin.readable) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.taskFileBytes) {
      throw new InputError(`larger than the limit of ${LIMITS.taskFileBytes / 2 ** 20} MiB`, { file: STDIN });
    }
  }
  if (size === 0) {
    throw new InputError("no task file was named, and standard input is empty", undefined, "Try --help.");
  }
  return decodeText(await new Blob(chunks).bytes());
}
