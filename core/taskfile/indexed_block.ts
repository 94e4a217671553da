/**
 * An indexed block is a run of lines with no pycode in it and no [tasks] header after its first line. It is indexed
 * once, so that a task then costs only the lines that it keeps, however many other tasks the file has.
 */
import { InputError, messageOf } from "../files/error.ts";
import { didYouMean } from "../files/suggest.ts";
import type { Dialect, Line } from "./task.ts";

interface Condition {
  readonly tag: string;
  readonly negated: boolean;
  readonly line: number;
}

/** The state that earlier lines leave for the following ones. */
export interface Scope {
  readonly tags: ReadonlySet<string>;
  readonly inTasks: boolean;
  readonly block?: Condition;
}

export const FIRST_SCOPE: Scope = { tags: new Set(), inTasks: false };

/** One name or pattern on the left of a [tasks] line. */
interface Declaration {
  readonly name: string;
  readonly pattern?: RegExp;
  readonly tags: readonly (string | RegExp)[];
  /** How many tags had been declared by then; a pattern on the right sees only those. */
  readonly tagsBefore: number;
}

interface Guarded extends Line {
  readonly order: number;
  readonly conditions: readonly Condition[];
}

const IS_PATTERN = /[(?*.[\]|)]/;

export function isTasksHeader(text: string): boolean {
  return text.trim() === "[tasks]";
}

export class IndexedBlock {
  /** The lines of the [tasks] section, as written. */
  readonly header: Line[] = [];
  readonly names: string[] = [];
  readonly defaults: string[] = [];
  /** The tag blocks that hold a blank line, which the two dialects read differently. */
  readonly looseBlocks = new Set<Condition>();
  readonly after: Scope;
  error?: InputError;

  readonly #named = new Map<string, Declaration[]>();
  readonly #patterned: Declaration[] = [];
  readonly #byTag = new Map<string, Guarded[]>();
  readonly #common: Guarded[] = [];
  #ownTags?: Set<string>;
  #scope: Scope;

  constructor(lines: readonly Line[], before: Scope, private file: string, private dialect?: Dialect) {
    this.#scope = before;
    for (const [order, line] of lines.entries()) {
      try {
        this.#read(line, order);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.error ??= error;
      }
    }
    const { tags, inTasks, block } = this.#scope;
    const same = tags === before.tags && inTasks === before.inTasks && block === before.block;
    this.after = same ? before : this.#scope;
  }

  /** Adds the tags that these lines give to a task. Returns whether they declare the task. */
  activate(task: string, active: Set<string>): boolean {
    const matching = this.#patterned.filter(({ pattern }) => pattern!.test(task));
    const declarations = [...this.#named.get(task) ?? [], ...matching];
    for (const { name, tags, tagsBefore } of declarations) {
      active.add(name);
      for (const tag of tags) {
        if (typeof tag === "string") active.add(tag);
        else {for (const known of this.after.tags.values().take(tagsBefore)) {
            if (tag.test(known)) active.add(known);
          }}
      }
    }
    return declarations.length > 0;
  }

  /** The lines that apply with these tags. */
  linesFor(active: ReadonlySet<string>): Line[] {
    return this.#common.concat(...[...active].map((tag) => this.#byTag.get(tag) ?? []))
      .filter(({ conditions }) => conditions.every(({ tag, negated }) => active.has(tag) !== negated))
      .sort((a, b) => a.order - b.order)
      .map(({ text, line }) => ({ text, line }));
  }

  #read(line: Line, order: number): void {
    const trimmed = line.text.trim();
    if (isTasksHeader(trimmed)) {
      this.#scope = { ...this.#scope, inTasks: true };
      return void this.header.push(line);
    }
    if (this.#scope.inTasks && trimmed.startsWith("[") && (line.text[0] === "[" || trimmed.endsWith("]"))) {
      this.#scope = { ...this.#scope, inTasks: false };
    }
    const { block } = this.#scope;
    if (block && trimmed === "") this.looseBlocks.add(block);
    if (block && (trimmed === "--" || (trimmed === "" && this.dialect === "2018"))) {
      this.#scope = { ...this.#scope, block: undefined };
      if (trimmed === "--") return;
    }
    if (this.#scope.inTasks) this.#declare(line);
    else this.#guard(line, order);
  }

  #guard(line: Line, order: number): void {
    const { tags, block } = this.#scope;
    const conditions = block ? [block] : [];
    let { text } = line;
    const [prefix, tilde, tag] = /^(~?)([^\s:]+):/.exec(text) ?? [];
    if (prefix && tags.has(tag)) {
      const condition = { tag, negated: tilde === "~", line: line.line };
      text = text.slice(prefix.length).trimStart();
      if (text === "") return void (this.#scope = { ...this.#scope, block: condition });
      conditions.push(condition);
    } else if (prefix && tags.size > 0 && text[0] !== "#" && /^\S+:(\s|$)/.test(text)) {
      if (!this.error) throw this.#unknownTag(tag, line);
    }
    const needed = conditions.findLast((condition) => !condition.negated);
    const guarded = { text, line: line.line, order, conditions };
    if (needed) append(this.#byTag, needed.tag, guarded);
    else this.#common.push(guarded);
  }

  #unknownTag(tag: string, line: Line): InputError {
    const tags = [...this.#scope.tags].sort();
    const listed = tags.slice(0, 30).join(", ") + (tags.length > 30 ? ", …" : "");
    const advice = didYouMean(tag, tags) || "Indent the line if it starts with a label. ";
    const hint = `${advice}This file's tags: ${listed}.`;
    return new InputError(`unknown tag "${tag}"`, { file: this.file, ...line }, hint);
  }

  #declare(line: Line): void {
    this.header.push(line);
    if (line.text.trimStart().startsWith("#")) return;
    const sides = line.text.split(":").map((side) => side.split(/\s+/).filter(Boolean));
    if (sides.length > 2) {
      const hint = 'Write "TASK TAG…" or "TASK… : TAG…".';
      throw new InputError("a line of [tasks] has more than one colon", { file: this.file, ...line }, hint);
    }
    const [left, right] = sides.length === 2 ? sides : [sides[0].slice(0, 1), sides[0].slice(1)];
    const tags = right.filter((tag) => tag !== "default").map((tag) => this.#pattern(tag, line) ?? tag);
    for (const tag of tags) if (typeof tag === "string") this.#addTag(tag);
    for (const name of left) {
      const pattern = this.#pattern(name, line);
      if (!pattern) {
        this.#addTag(name);
        this.names.push(name);
        if (right.includes("default")) this.defaults.push(name);
      }
      const declaration = { name, pattern, tags, tagsBefore: this.#scope.tags.size };
      if (pattern) this.#patterned.push(declaration);
      else append(this.#named, name, declaration);
    }
  }

  #addTag(tag: string): void {
    if (this.#scope.tags.has(tag)) return;
    if (!this.#ownTags) this.#scope = { ...this.#scope, tags: this.#ownTags = new Set(this.#scope.tags) };
    this.#ownTags.add(tag);
  }

  #pattern(word: string, line: Line): RegExp | undefined {
    if (!IS_PATTERN.test(word)) return undefined;
    try {
      return new RegExp(`^(?:${new RegExp(word.replaceAll("(?P<", "(?<")).source})$`);
    } catch (error) {
      const cause = messageOf(error).split(": ").at(-1)!.toLowerCase();
      const hint = "A name that holds any of ( ) [ ] ? * . | is read as a regular expression.";
      throw new InputError(
        `"${word}" is not a regular expression: ${cause}`,
        { file: this.file, ...line },
        hint,
      );
    }
  }
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
