/** Yosys's own reader takes a name that it cannot resolve, such as `fifo.count`, for a new wire of one bit. */
import type { Place } from "../files/error.ts";
import type { Job } from "../job/job.ts";
import { isName, type Tokens } from "../verilog/tokens.ts";
import { UnreadableSource } from "./attempt.ts";
import type { ScriptReader } from "./script/reads.ts";
import { sourceLines } from "./source_lines.ts";
import { placeInSources } from "./yosys/errors.ts";
import { logOf } from "./yosys/run.ts";

interface ImplicitName {
  readonly name: string;
  readonly place?: Place;
}

const EVENT =
  /^Generating RTLIL representation for module `(.*)'\.$|^Removing unused module `(.*)'\.$|^(?:(.+?):(\d+)(?:\.[\d.-]+)?: )?(?:Suppressed )?Warning: Identifier `\\(.*)' is implicitly declared/gm;

/** Throws if Yosys's last run made a wire of a dotted name, or of one that a package declares. */
export async function refuseImplicitNames(job: Job, sources: () => Promise<ScriptReader>): Promise<void> {
  const names = implicitNames(logOf(job, "design"));
  if (names.length === 0) return;
  const texts = await sources().then((reader) => reader.sources.map(({ tokens }) => tokens), () => []);
  const [lost] = unresolvedNames(names, texts);
  if (!lost) return;
  throw new UnreadableSource(
    `"${lost.name}" is a name that Yosys's reader cannot resolve, and would take for a new wire`,
    lost.place && placeInSources(lost.place, job.task, sourceLines(job.workdir)),
    job.task.options.frontend === "yosys" ? "slang resolves such names: set `frontend auto`." : undefined,
  );
}

/** Those of the names that cannot be meant as new wires. */
export function unresolvedNames(
  names: readonly ImplicitName[],
  texts: readonly Tokens[],
): ImplicitName[] {
  const words = new Set(texts.flat().map(({ text }) => text));
  const imported = new Set(words.has("import") ? texts.flatMap(namesInPackages) : []);
  // An escaped name may hold a dot, as those in a flattened netlist do.
  return names.filter(({ name }) => name.includes(".") ? !words.has(`\\${name}`) : imported.has(name));
}

/** The parameters, enumeration members and variables of packages, roughly: names that a value or a list follows. */
function namesInPackages(tokens: Tokens): string[] {
  let [inPackage, inRoutine] = [false, false];
  return tokens.flatMap((token, at) => {
    if (/^(?:end)?package$/.test(token.text)) inPackage = token.text === "package";
    if (/^(?:end)?(?:function|task)$/.test(token.text)) inRoutine = !token.text.startsWith("end");
    return inPackage && !inRoutine && isName(token) && /^[=,}]$/.test(tokens[at + 1]?.text ?? "")
      ? token.text
      : [];
  });
}

/** The names that Yosys's log calls implicitly declared, in the modules that the design kept. */
export function implicitNames(log: string): ImplicitName[] {
  if (!log.includes("implicitly declared")) return [];
  const byModule = new Map<string, ImplicitName[]>();
  let current: ImplicitName[] = [];
  const tops = new Set(Array.from(log.matchAll(/^Top module: +\\(.*)/gm), ([, name]) => name));
  const flattening = log.indexOf("Executing FLATTEN pass");
  // `hierarchy -chparam` copies the top module that it has made, and `flatten` copies the others.
  const livesOn = (module: string, at: number) =>
    (flattening >= 0 && flattening < at) ||
    (module.startsWith("$paramod") && tops.has(module.split("\\")[1]));
  for (const { 1: made, 2: removed, 3: file, 4: line, 5: name, index } of log.matchAll(EVENT)) {
    // A module with an interface is made again once the interface's members are known.
    if (made !== undefined) byModule.set(made, current = []);
    else if (removed === undefined) {
      current.push({ name, place: file === undefined ? undefined : { file, line: Number(line) } });
    } else if (!livesOn(removed, index)) byModule.delete(removed);
  }
  return [...byModule.values()].flat();
}
