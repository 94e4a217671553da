/**
 * Has slang read its sources in a Yosys run of their own, and makes the script load the result as RTLIL. So the
 * netlist can be mended first, and a Yosys without slang can borrow the embedded one.
 */
import { join, normalize } from "path";
import { InputError, messageOf, type Place } from "../../files/error.ts";
import type { Job } from "../../job/job.ts";
import type { Program } from "../../tools/toolchain.ts";
import type { Rewrite } from "../rewrite.ts";
import { isSource, loadsSlang, type ScriptReader, type Word } from "../script/reads.ts";
import { unquote } from "../script/statements.ts";
import type { ScriptWriter } from "../script/write.ts";
import { sourceLines } from "../source_lines.ts";
import { placeInSources } from "../yosys/errors.ts";
import { logOf, runYosys, withYosys } from "../yosys/run.ts";
import { releaseOf } from "../yosys/version.ts";
import { FORMAL_FLAGS, selectingCommands, slangCommand, withInstanceModules } from "./command.ts";
import { errorsIn, slangError, warningsIn } from "./diagnostics.ts";
import { toSlangDialect } from "./dialect.ts";
import { unmixAssignments } from "./mixed_assignments.ts";
import { mendModule, withMarksHidden, withOlderCells } from "./netlist.ts";
import { setParameters, withoutParameters } from "./parameters.ts";
import { type Module, parseRtlil, printRtlil } from "../rtlil/editable.ts";
import { type Command, commandsIn, isSetting, runsOf, type SlangRun, startsAnotherDesign } from "./runs.ts";
import { dropUnusedModules } from "./unused.ts";

/** The first releases of Yosys with the cells `$check` and `$buf` in the form that slang writes them. */
const [WITH_CHECK, WITH_BUF] = [40, 58];

/** A Yosys that has slang, and the commands that load it. */
interface Slang {
  readonly yosys: Program;
  readonly prelude: readonly string[];
}

export class SlangReader {
  /** What the sources need before and after the lowering of their assertions. */
  readonly beforeLowering: readonly Rewrite[] = [setParameters, dropUnusedModules, unmixAssignments];
  readonly afterLowering: Rewrite = toSlangDialect;
  /** The files outside the work directory that slang read by itself. */
  readonly outside: string[] = [];

  constructor(private readonly job: Job) {}

  /** Runs slang, replaces the script's reading commands in the writer, and gives notes. */
  async read(reader: ScriptReader, writer: ScriptWriter): Promise<string[]> {
    const yosys = await this.job.tools.require("yosys");
    const commands = commandsIn(reader.steps);
    const slang = await this.#find(yosys, commands.filter(({ words }) => loadsSlang(words)));
    for (const { words } of commands) {
      const needless = loadsSlang(words) ? slang.prelude.length === 0 : words[0] === "slang_defaults";
      if (needless) writer.replaced.set(words, []);
    }
    const runs = runsOf(reader);
    const borrows = slang.yosys.fingerprint !== yosys.fingerprint && runs.length > 0;
    const notes = borrows
      ? [`${yosys.path} has no slang, so that of the embedded Yosys read the sources.`]
      : [];
    for (const [index, run] of runs.entries()) {
      const name = `slang_${index + 1}`;
      const modules = await this.#elaborate(run, name, slang, writer);
      notes.push(...modules.flatMap(mendModule));
      adapt(modules, run, releaseOf(await yosys.version()));
      Deno.writeTextFileSync(this.#path(`${name}.il`), withMarksHidden(printRtlil(modules)));
      replaceCommands(run, `../model/${name}.il`, modules, writer, reader);
    }
    return notes;
  }

  async #find(yosys: Program, plugins: readonly Command[]): Promise<Slang> {
    if (!yosys.path) return { yosys, prelude: [] };
    for (const prelude of [[], ...plugins.map(({ words }) => [words.join(" ")])]) {
      const script = [...prelude, "help read_slang"].join("; ");
      const options = { cwd: join(this.job.workdir, "src"), signal: this.job.signal };
      const { stdout } = await yosys.start(["-p", script], options).exited;
      if ([...FORMAL_FLAGS, "--allow-genblk-reference"].every((flag) => stdout.includes(flag))) {
        return { yosys, prelude };
      }
    }
    const embedded = await this.job.tools.embedded("yosys").catch((error) => {
      throw new InputError(
        `${yosys.path} has no slang, and the embedded Yosys cannot be loaded: ${messageOf(error)}`,
      );
    });
    return { yosys: embedded, prelude: [] };
  }

  async #elaborate(run: SlangRun, name: string, slang: Slang, writer: ScriptWriter): Promise<Module[]> {
    const { job } = this;
    const known = await this.#earlierModules(run, `${name}_ports`, writer);
    const commands = [
      ...slang.prelude,
      ...known.length > 0 ? [`read_rtlil ../model/${name}_ports.il`] : [],
      writer.spell(slangCommand(run, join(job.workdir, "src"))),
      `write_rtlil ../model/${name}.il`,
    ];
    try {
      this.outside.push(...await runYosys({ ...withYosys(job, slang.yosys), log: () => {} }, name, commands));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const errors = errorsIn(withOwnPaths(logOf(job, name), run));
      const inSources = (place: Place) => placeInSources(place, job.task, sourceLines(job.workdir));
      const stopped = [{
        message: `${error.reason.replace(/^Yosys:? /, "")} (model/${name}.log has the whole log)`,
      }];
      throw slangError(errors.length > 0 ? errors : stopped, run.reads[0].place, inSources);
    }
    for (const line of warningsIn(withOwnPaths(logOf(job, name), run))) job.log(`slang: ${line}`);
    return parseRtlil(withOwnPaths(Deno.readTextFileSync(this.#path(`${name}.il`)), run)).filter((module) =>
      !known.includes(module.name)
    );
  }

  /** slang can instantiate the modules that Yosys has read before it. Writes their ports, and gives their names. */
  async #earlierModules(run: SlangRun, name: string, writer: ScriptWriter): Promise<string[]> {
    const earlier = run.before.filter((command) =>
      !run.reads.includes(command) && command.words[0] !== "chparam"
    );
    if (earlier.slice(earlier.findLastIndex(startsAnotherDesign) + 1).every(isSetting)) return [];
    const lines = earlier.flatMap(({ words, document }) => {
      const text = writer.spell(words);
      const marker = /<<\s*(\S+)$/.exec(text)?.[1];
      return marker === undefined ? [text] : [text, `${document}${marker}`];
    });
    await runYosys({ ...this.job, log: () => {} }, name, [...lines, `write_rtlil ../model/${name}.il`]);
    const modules = parseRtlil(Deno.readTextFileSync(this.#path(`${name}.il`)))
      .filter((module) => module.name[0] === "\\" && !run.units.has(module.name.slice(1)));
    for (const module of modules) {
      module.items = module.items.filter(({ head }) =>
        head[0] === "wire" && /\b(?:in|out)(?:put|out) \d/.test(head.join(" "))
      );
    }
    Deno.writeTextFileSync(this.#path(`${name}.il`), printRtlil(modules));
    return modules.map((module) => module.name);
  }

  #path(name: string): string {
    return join(this.job.workdir, "model", name);
  }
}

/** Makes the modules fit for the script, and for the release of Yosys that runs it. */
function adapt(modules: readonly Module[], run: SlangRun, release: number): void {
  for (const module of release < WITH_BUF ? modules : []) withOlderCells(module, release >= WITH_CHECK);
  // Yosys's reader leaves it to the script to choose among several top modules.
  const tops = modules.filter(({ attributes }) => attributes.has("top"));
  for (const { attributes } of run.standsIn && tops.length > 1 ? tops : []) attributes.delete("top");
}

/** The embedded slang takes "/" for its working directory, and so writes absolute paths without their first slash. */
function withOwnPaths(text: string, { sources }: SlangRun): string {
  const files = new Set(sources.flatMap(({ tokens }) => [...new Set(tokens.map(({ file }) => file))]));
  const absolute = new Set([...files].filter((file) => file[0] === "/").map((file) => normalize(file)));
  if (absolute.size === 0) return text;
  return text.replace(
    /(?<=^|\\src ")[^:"\n]+(?=:\d)/gm,
    (file) => absolute.has(normalize(`/${file}`)) ? `/${file}` : file,
  );
}

function replaceCommands(
  run: SlangRun,
  file: string,
  modules: readonly Module[],
  writer: ScriptWriter,
  { missing }: ScriptReader,
): void {
  const made = new Set(modules.map(({ name }) => name));
  // A file of Yosys's own stays with Yosys's reader, and so does one that is not there, for Yosys to report.
  const isUnread = (word: Word) =>
    typeof word === "string" && (word.startsWith("+/") || missing.some(({ name }) => name === unquote(word)));
  const rest = (words: readonly Word[]) =>
    run.standsIn && words.some(isUnread) ? [words.filter((word) => !isSource(word))] : [];
  for (const { words } of run.reads) writer.replaced.set(words, rest(words));
  const last = run.reads.at(-1)!.words;
  const lowers = !run.standsIn && !last.includes("--no-proc") && made.size > 0;
  writer.replaced.set(last, [...rest(last), ["read_rtlil", file], ...lowers ? [["proc", ...made]] : []]);
  for (const command of run.after) {
    const changed = withoutParameters(command, run);
    if (changed) writer.replaced.set(command.words, changed);
  }
  if (!run.standsIn) return;
  for (const { words } of selectingCommands(run)) {
    const changed = words.map((word, at) => at === 0 ? word : withInstanceModules(word, run, made));
    if (changed.some((word, at) => word !== words[at])) writer.replaced.set(words, [changed]);
  }
}
