/** The interface of a change that assay makes to the text of the sources before Yosys reads them. */
import type { Warning } from "../result/result.ts";
import type { Options } from "../taskfile/task.ts";
import type { ScriptReader, Source } from "./script/reads.ts";
import type { SourceChange } from "./script/write.ts";

export interface RewriteContext {
  /** It has followed the whole script, and holds the sources as the user wrote them. */
  readonly reader: ScriptReader;
  readonly options: Options;
}

export interface RewriteResult {
  /** The keys are among the sources that the rewrite was given. */
  readonly changed: ReadonlyMap<Source, SourceChange>;
  readonly notes?: readonly string[];
  readonly warnings?: readonly Warning[];
}

/** Gets every source of the script in order, preprocessed, and with the changes of earlier rewrites. */
export type Rewrite = (sources: readonly Source[], context: RewriteContext) => RewriteResult;
