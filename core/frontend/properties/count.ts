/** A quick look at whether a reader may have lost a property. Only then is the source counted against the model. */
import { InputError } from "../../files/error.ts";
import { decodeText } from "../../files/text.ts";
import type { Warning } from "../../result/result.ts";
import type { Line } from "../../taskfile/task.ts";
import type { ScriptReader } from "../script/reads.ts";

/** Commands that may merge properties before `keepingProperties` can mark them. */
const MERGES_UNSEEN = /(?:^|;)\s*(?:synth_\w+|script|tcl)\s/;
const PRAGMA = /\b(?:translate|synthesis)_off\b/;
const GUARD = /`(?:ifn?def|elsif)\s+(?:FORMAL|SYNTHESIS)\b/;

/** A warning for each property of the source that the netlist lacks through no choice of the user's. */
export async function warnOfDroppedProperties(
  script: readonly Line[],
  sources: () => Promise<ScriptReader>,
  netlist: string,
): Promise<Warning[]> {
  // There is nothing to count in a text that only Yosys can follow.
  const reader = await sources().catch((error) =>
    error instanceof InputError || error instanceof RangeError ? undefined : Promise.reject(error)
  );
  if (!reader?.sources.length) return [];
  const files = new Map(Array.from(reader.files, (path) => [path, decodeText(Deno.readFileSync(path))]));
  const texts = [...files.values(), ...reader.sources.map(({ text }) => text)];
  const has = (pattern: RegExp) => texts.some((text) => pattern.test(text));
  const suspicion = {
    pragmas: has(PRAGMA),
    // With -formal, the user has said which of the two macros is defined.
    guards: reader.sources.some(({ flags }) => !flags.has("-formal")) && has(GUARD),
    merges: script.some(({ text }) => MERGES_UNSEEN.test(text)),
  };
  const binds = reader.sources.some(({ slang }) => slang) && has(/\bbind\b/);
  if (!binds && !Object.values(suspicion).includes(true)) return [];
  // Most tasks do without the outline of their sources, and so without its dozen modules.
  const { droppedProperties } = await import("./dropped.ts");
  const lists = [...files].filter(([path]) => !/\.s?v[hi]?$/.test(path)).map(([, text]) => text);
  return await droppedProperties({ reader, script, lists, netlist, ...suspicion });
}
