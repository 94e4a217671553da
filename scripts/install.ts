/** `deno task install`: installs this copy of assay with nothing but Deno. The copy can be deleted afterwards. */
import { dirname, join, resolve } from "path";
import { describeFlags, parseArguments } from "../cli/arguments.ts";
import { print, printError } from "../cli/terminal.ts";
import { InputError, messageOf } from "../core/files/error.ts";
import { exists, statOf } from "../core/files/exists.ts";
import { DELIMITER } from "../core/files/separators.ts";
import { fetchPackages, missingPackages } from "../core/tools/packages.ts";
import { isWorkdir } from "../core/files/workdir.ts";
import manifest from "../package.json" with { type: "json" };

const FLAGS = {
  prefix: {
    value: "DIR",
    help: "Install into DIR/lib/assay and DIR/bin (default: .local in your home folder)",
  },
  sby: { help: "Add an sby command too" },
  help: { short: "h", help: "Show this help" },
} as const;

const SOURCE = dirname(import.meta.dirname!);
const WINDOWS = Deno.build.os === "windows";

/** It tells our commands from others of the same name, which are never replaced. */
const MARK = "Written by assay's installer";

async function install(args: string[]): Promise<void> {
  const { flags, words } = parseArguments(args, FLAGS);
  if (flags.help) return print(`Usage: deno task install [flags]\n\n${describeFlags(FLAGS)}`);
  if (words.length > 0) {
    throw new InputError(`unexpected "${words[0]}"`, undefined, "--prefix DIR names a place.");
  }
  const home = Deno.env.get(WINDOWS ? "USERPROFILE" : "HOME");
  if (!flags.prefix && !home) {
    throw new InputError("you have no home folder, so name a place with --prefix DIR");
  }
  // "deno task" moves to the project's root, and says where it came from.
  const prefix = resolve(Deno.env.get("INIT_CWD") ?? ".", flags.prefix || join(home!, ".local"));
  const [library, bin] = [join(prefix, "lib", "assay"), join(prefix, "bin")];
  const commands = ["assay", ...(flags.sby ? ["sby"] : [])].map((name) =>
    join(bin, WINDOWS ? `${name}.cmd` : name)
  );
  checkPlaces(library, commands);

  const missing = missingPackages();
  if (missing.length > 0) {
    print("Downloading Yosys, z3 and assay's other packages from npm");
    await fetchPackages(missing);
  }
  replaceLibrary(library);
  Deno.mkdirSync(bin, { recursive: true });
  for (const command of commands) {
    Deno.writeTextFileSync(command, launcher(library), { mode: 0o755 });
    print(`Installed ${command}`);
  }
  if (!Deno.env.get("PATH")?.split(DELIMITER).includes(bin)) print(`Add ${bin} to PATH.`);
}

function checkPlaces(library: string, commands: readonly string[]): void {
  const foreign = commands.find((path) => exists(path) && !Deno.readTextFileSync(path).includes(MARK)) ??
    (exists(library) && !exists(join(library, ".installed")) ? library : undefined);
  if (foreign === undefined) return;
  const hint = "Remove it yourself, or choose another place with --prefix.";
  throw new InputError("is already there, and this installer did not make it", { file: foreign }, hint);
}

/** The earlier version stays until this one is whole. */
function replaceLibrary(library: string): void {
  const temporary = `${library}.${Deno.pid}.tmp`;
  Deno.mkdirSync(temporary, { recursive: true });
  try {
    for (const { name } of Deno.readDirSync(SOURCE)) {
      const shipped = [...manifest.files, "package.json", "README.md", "LICENSE"].includes(name);
      if (shipped || name.endsWith(".ts")) copy(join(SOURCE, name), join(temporary, name));
    }
    Deno.writeTextFileSync(join(temporary, ".installed"), `${MARK}\n`);
    if (exists(library)) Deno.removeSync(library, { recursive: true });
    Deno.renameSync(temporary, library);
  } finally {
    if (exists(temporary)) Deno.removeSync(temporary, { recursive: true });
  }
}

function copy(from: string, to: string): void {
  if (!statOf(from)?.isDirectory) return Deno.copyFileSync(from, to);
  if (isWorkdir(from) || exists(join(from, "status.sqlite"))) return;
  Deno.mkdirSync(to);
  for (const { name } of Deno.readDirSync(from)) copy(join(from, name), join(to, name));
}

/** It starts the Deno that is running now, or the one on PATH once that has gone. */
function launcher(library: string): string {
  const quote = (word: string) =>
    WINDOWS ? `"${word.replaceAll("%", "%%")}"` : `'${word.replaceAll("'", "'\\''")}'`;
  const [deno, config, main] = [Deno.execPath(), join(library, "deno.json"), join(library, "cli", "main.ts")]
    .map(quote);
  const run = `run -A --quiet --config ${config} ${main}`;
  return WINDOWS
    ? `@rem ${MARK}\r\n@if exist ${deno} (${deno} ${run} %*) else (deno ${run} %*)\r\n`
    : `#!/bin/sh\n# ${MARK}\ndeno=${deno} root=${quote(library)} main=${main}\n` +
      `[ -x "$deno" ] || deno=deno\n. "$root/bin/start.sh"\n`;
}

try {
  await install(Deno.args);
} catch (error) {
  printError(`ERROR: ${messageOf(error)}`);
  Deno.exit(1);
}
