import { InputError } from "../files/error.ts";
import type { CodeBlock, CodeOutput } from "./pycode.ts";
import { FIRST_SCOPE, IndexedBlock, isTasksHeader, type Scope } from "./indexed_block.ts";
import type { Dialect, Line } from "./task.ts";

/** A task file with its tags applied and its pycode run, for one task or for none. */
export interface Expansion {
  readonly lines: readonly Line[];
  /** The task's own tags, its name among them. */
  readonly active: ReadonlySet<string>;
  /** Whether a line of [tasks] declares the task. */
  readonly declared: boolean;
  readonly indexedBlocks: readonly IndexedBlock[];
  /** The first fault. Expansion goes on past it, so that the tasks can still be named. */
  readonly error?: InputError;
}

export type RunCode = (
  block: CodeBlock,
  task: string | undefined,
  tags: Iterable<string>,
) => Promise<CodeOutput>;

type Part =
  | { readonly kind: "text"; readonly lines: Line[]; readonly indexed: WeakMap<Scope, IndexedBlock> }
  | { readonly kind: "code"; readonly block: CodeBlock; constant?: readonly Part[] }
  | { readonly kind: "fault"; readonly error: InputError };

/** Pycode can output pycode. Nesting deeper than this is treated as endless recursion. */
const DEEPEST_CODE = 20;

/** Expands one text for task after task. */
export class Expander {
  readonly #parts: readonly Part[];

  constructor(text: string, private file: string, private runCode: RunCode, private dialect?: Dialect) {
    const lines = text.split("\n");
    if (lines.at(-1) === "") lines.pop();
    this.#parts = partsOf(lines.map((text, index) => ({ text, line: index + 1 })), file);
  }

  async expand(task?: string): Promise<Expansion> {
    const kept: Line[][] = [];
    const active = new Set<string>();
    const indexedBlocks: IndexedBlock[] = [];
    let [scope, declared] = [FIRST_SCOPE, false];
    let error: InputError | undefined;

    const walk = async (parts: readonly Part[], depth: number): Promise<void> => {
      for (const part of parts) {
        if (part.kind === "fault") error ??= part.error;
        else if (part.kind === "code") await walk(await this.#output(part, task, active, depth), depth + 1);
        else {
          const indexed = part.indexed.get(scope) ??
            new IndexedBlock(part.lines, scope, this.file, this.dialect);
          part.indexed.set(scope, indexed);
          if (task === undefined) kept.push(indexed.header);
          else if (indexed.activate(task, active)) declared = true;
          kept.push(indexed.linesFor(active));
          indexedBlocks.push(indexed);
          error ??= indexed.error;
          scope = indexed.after;
        }
      }
    };
    await walk(this.#parts, 0);
    return { lines: kept.flat(), active, declared, indexedBlocks, error };
  }

  async #output(
    part: Part & { kind: "code" },
    task: string | undefined,
    tags: ReadonlySet<string>,
    depth: number,
  ): Promise<readonly Part[]> {
    if (part.constant) return part.constant;
    try {
      if (depth > DEEPEST_CODE) {
        throw new InputError("pycode writes pycode without end", { file: this.file, line: part.block.line });
      }
      const output = await this.runCode(part.block, task, tags);
      const parts = partsOf(output.lines, this.file);
      if (output.constant) part.constant = parts;
      return parts;
    } catch (error) {
      if (error instanceof InputError) return [{ kind: "fault", error }];
      throw error;
    }
  }
}

function partsOf(lines: readonly Line[], file: string): Part[] {
  const parts: Part[] = [];
  let open: { code: Line[]; line: number } | undefined;
  for (const line of lines) {
    const [mark, last] = [line.text.trimEnd(), parts.at(-1)];
    if (open && mark === "--pycode-end--") {
      parts.push({ kind: "code", block: open });
      open = undefined;
    } else if (open) open.code.push(line);
    else if (mark === "--pycode-begin--") open = { code: [], line: line.line };
    else if (last?.kind === "text" && !isTasksHeader(mark)) last.lines.push(line);
    else parts.push({ kind: "text", lines: [line], indexed: new WeakMap() });
  }
  if (open) {
    const error = new InputError("this pycode block has no --pycode-end--", { file, line: open.line });
    parts.push({ kind: "fault", error });
  }
  return parts;
}
