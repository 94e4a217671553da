import { warning } from "../result/warnings.ts";
import { MODES } from "../result/modes.ts";
import { dirname } from "path";
import { InputError } from "../files/error.ts";
import { LIMITS } from "../files/limits.ts";
import { didYouMean } from "../files/suggest.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import { buildTask, type Origin } from "./build.ts";
import { Expander, type Expansion, type RunCode } from "./expand.ts";
import { Python } from "./pycode.ts";
import { type BrokenTask, type Dialect, isBroken, type Task } from "./task.ts";

/** How to read a task file. */
export interface ReadSettings {
  /** `2018`: a tag block ends at a blank line, and the first task is the only default. */
  readonly dialect?: Dialect;
  /** Refuse pycode. */
  readonly noExec?: boolean;
  /**
   * Where pycode runs and relative paths in [files] start: the current folder, as in SBY, or the task file's.
   * A file that is not there is looked for in the other.
   */
  readonly relativeTo?: "cwd" | "file";
  /** Called with what pycode prints. */
  readonly onPrint?: (text: string) => void;
  /** Aborting it ends any pycode. */
  readonly signal?: AbortSignal;
}

/** What a file's [tasks] section declares. */
export interface Listing {
  readonly names: readonly string[];
  /** The tasks that run when none is named. */
  readonly defaults: readonly string[];
  /** Sorted, with the tasks' names among them. */
  readonly tags: readonly string[];
  /** With this fault in the file, the lists may be short. */
  readonly error?: InputError;
}

/** A task file, from which any of its tasks can be read. Disposing of it ends its python3, if it has one. */
export class TaskFile implements Disposable {
  readonly #origin: Origin;
  readonly #expander: Expander;
  #olderExpander?: Expander;
  #python?: Python;
  #listing?: Promise<Listing>;

  constructor(
    private readonly text: string,
    readonly file: string,
    private readonly tools: Toolchain,
    private readonly settings: ReadSettings = {},
  ) {
    const folders = settings.relativeTo === "file" ? [dirname(file), "."] : [".", dirname(file)];
    this.#origin = { file, folders: [...new Set(folders)] };
    this.#expander = new Expander(text, file, this.#runCode, settings.dialect);
  }

  list(): Promise<Listing> {
    return this.#listing ??= this.#expander.expand().then(({ indexedBlocks, error }) => {
      const names = [...new Set(indexedBlocks.flatMap((indexed) => indexed.names))];
      if (names.length > LIMITS.tasksPerFile) {
        throw new InputError(`${names.length} tasks, over the limit of ${LIMITS.tasksPerFile}`, {
          file: this.file,
        });
      }
      const marked = [...new Set(indexedBlocks.flatMap((indexed) => indexed.defaults))];
      const defaults = marked.length > 0
        ? marked
        : this.settings.dialect === "2018"
        ? names.slice(0, 1)
        : names;
      return { names, defaults, tags: [...indexedBlocks.at(-1)?.after.tags ?? []].sort(), error };
    });
  }

  /** The named tasks; with no names, the default ones, or `all` of them, or the file's only task. */
  async tasks(names: readonly string[] = [], all = false): Promise<(Task | BrokenTask)[]> {
    const listing = names.length > 0 ? undefined : await this.list();
    const chosen = listing ? all ? listing.names : listing.defaults : [...new Set(names)];
    const tasks = [];
    for (const name of chosen.length > 0 ? chosen : [undefined]) {
      const { task, expansion } = await this.read(name);
      // An error may have cut the list of tasks short, so it must be reported.
      const error = expansion.error ?? listing?.error;
      tasks.push(error && !isBroken(task) ? buildTask(name, { ...expansion, error }, this.#origin) : task);
    }
    return tasks;
  }

  /** One task and the lines behind it. Throws if the file declares no such task. */
  async read(name?: string): Promise<{ task: Task | BrokenTask; expansion: Expansion }> {
    const expansion = await this.#expander.expand(name);
    if (name !== undefined && !expansion.declared) throw expansion.error ?? await this.#noSuchTask(name);
    const today = { task: buildTask(name, expansion, this.#origin), expansion };
    if (name === undefined || this.settings.dialect || !mayLackSections(today.task)) return today;

    const open = expansion.indexedBlocks.flatMap((indexed) => [...indexed.looseBlocks])
      .findLast(({ tag, negated }) => expansion.active.has(tag) === negated);
    const block = open ?? expansion.indexedBlocks.flatMap((indexed) => [...indexed.looseBlocks]).at(-1);
    if (!block) return today;
    this.#olderExpander ??= new Expander(this.text, this.file, this.#runCode, "2018");
    const older = await this.#olderExpander.expand(name);
    const task = buildTask(name, older, this.#origin);
    if (isBroken(task) || !needs2018Rule(task, today.task)) return today;
    const message =
      `the "${block.negated ? "~" : ""}${block.tag}:" block at line ${block.line} of ${this.file} ` +
      'is not closed, so it was read as ending at the blank line; end it with "--" or pass --dialect 2018';
    return { task: { ...task, warnings: [warning("open-tag-block", message)] }, expansion: older };
  }

  async #noSuchTask(name: string): Promise<InputError> {
    const { names } = await this.list();
    const listed = names.slice(0, 30).join(", ") + (names.length > 30 ? ", …" : "");
    const hint = names.length > 0
      ? `${didYouMean(name, names)}This file's tasks: ${listed}.`
      : "It names no tasks.";
    return new InputError(`no task "${name}"`, { file: this.file }, hint);
  }

  readonly #runCode: RunCode = (block, task, tags) => {
    const { file, tools, settings: { noExec, onPrint, signal } } = this;
    if (noExec) throw new InputError("--no-exec refuses pycode", { file, line: block.line });
    this.#python ??= new Python({ file, tools, cwd: this.#origin.folders[0], onPrint, signal });
    return this.#python.run(block, task, tags);
  };

  [Symbol.dispose](): void {
    this.#python?.[Symbol.dispose]();
  }
}

function fileNames(task: Task): string[] {
  return [...task.files, ...task.inlineFiles].map((file) => file.name);
}

function mayLackSections(task: Task | BrokenTask): boolean {
  if (isBroken(task)) return !task.expect.includes("ERROR");
  return task.engines.length === 0 || fileNames(task).length === 0;
}

/**
 * Whether the current rule for tag blocks makes a task invalid, or loses the engines or sources that the 2018
 * rule keeps.
 */
function needs2018Rule(older: Task, today: Task | BrokenTask): boolean {
  if (isBroken(today)) return true;
  if (today.engines.length === 0 && older.engines.length > 0 && MODES[today.options.mode].checks) {
    return !/^\s*\[engines\b/m.test(today.config);
  }
  const words = new Set(older.script.flatMap((line) => line.text.split(/[\s;]+/)));
  return fileNames(today).length === 0 && fileNames(older).some((name) => words.has(name));
}
