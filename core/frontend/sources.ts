/** Follows a script, rewrites the sources that it reads, and writes the script that reads the copies. */
import type { Warning } from "../result/result.ts";
import type { Line, Options } from "../taskfile/task.ts";
import type { Rewrite } from "./rewrite.ts";
import { ScriptReader, type Source } from "./script/reads.ts";
import { type Folders, ScriptWriter, type SourceChange } from "./script/write.ts";

export interface SourceRequest extends Folders {
  readonly script: readonly Line[];
  /** For messages about the script's lines. */
  readonly taskFile: string;
  readonly options: Options;
}

export interface PreparedSources {
  /** The script that reads the copies: the request's own array if nothing had to change. */
  readonly script: readonly Line[];
  /** It holds the sources as the user wrote them. */
  readonly reader: ScriptReader;
  /** The rewrites that changed something. */
  readonly applied: ReadonlySet<Rewrite>;
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
}

interface Stages {
  /** The request's script, if it has been followed already. */
  readonly followed?: ScriptReader;
  /** Gives its notes. */
  readonly readWithSlang?: (reader: ScriptReader, writer: ScriptWriter) => Promise<readonly string[]>;
}

const WITHOUT_VERIFIC =
  "The script asks for Verific; its sources were read without it, with VERIFIC defined.";

/** Runs the rewrites in order. `readWithSlang` may then replace the commands whose sources slang reads. */
export async function prepareSources(
  request: SourceRequest,
  rewrites: readonly Rewrite[],
  { followed, readWithSlang }: Stages = {},
): Promise<PreparedSources> {
  const reader = followed ?? await followScript(request);
  const changes = new Map<Source, SourceChange>();
  const applied = new Set<Rewrite>();
  const notes = reader.usedVerific ? [WITHOUT_VERIFIC] : [];
  const warnings: Warning[] = [];
  for (const rewrite of rewrites) {
    const current = reader.sources.map((source) => withChange(source, changes.get(source)));
    const result = rewrite(current, { reader, options: request.options });
    for (const [at, original] of reader.sources.entries()) {
      const change = result.changed.get(current[at]);
      if (!change) continue;
      const flags = new Set([...changes.get(original)?.flags ?? [], ...change.flags ?? []]);
      changes.set(original, { tokens: change.tokens, flags: [...flags] });
      applied.add(rewrite);
    }
    notes.push(...result.notes ?? []);
    warnings.push(...result.warnings ?? []);
  }
  const writer = new ScriptWriter(request, changes);
  notes.push(...await readWithSlang?.(reader, writer) ?? []);
  return { script: writer.write(reader.steps) ?? request.script, reader, applied, notes, warnings };
}

/** The sources that a script reads, as the user wrote them. */
export async function followScript(request: SourceRequest): Promise<ScriptReader> {
  const reader = new ScriptReader(request.sourceDirectory, request.options.frontend === "slang");
  await reader.follow(request.script, request.taskFile);
  return reader;
}

function withChange(source: Source, change: SourceChange | undefined): Source {
  if (!change) return source;
  return { ...source, tokens: change.tokens, flags: new Set([...source.flags, ...change.flags ?? []]) };
}
