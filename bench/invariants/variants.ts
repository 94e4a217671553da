/** Makes variants of passing proofs, each without one assertion that its induction needs. */
import { basename, dirname, join } from "path";
import { type Engine, type Property, readTasks, runTasks, type Solver, type Source } from "../../api.ts";
import { ofKind, violation } from "../../core/model/model.ts";
import { DIALECTS } from "../../engines/smt/dialects.ts";
import { solveWithSmt } from "../../engines/smt/solve.ts";

/** The start of an assertion, or of a macro that stands for one, up to its opening parenthesis. */
const ASSERTION = /(?:`\w+|\bassert(?:\s+property)?)\s*\(/;

/** Writes a folder under `into` for each of up to `most` such assertions of a task, with `task.sby` and the sources. */
export async function writeVariants(
  file: string,
  task: string,
  into: string,
  most: number,
): Promise<string[]> {
  const name = `${basename(file, ".sby")}_${task}`;
  const needed: Source[] = [];
  const under = Deno.makeTempDirSync();
  const { results } = await runTasks(await readTasks(file, { names: [task] }), {
    placement: { under },
    engines: [screening(needed, most)],
    checks: { enginesAsWritten: true },
  });
  const [workdir] = results.keys();
  const names = needed.flatMap((source) => {
    const text = withoutAssertion(Deno.readTextFileSync(join(workdir, "src", source.file)), source.line);
    if (text === undefined) return [];
    const variant = `${name}.${source.file.replace(/\.s?v$/, "")}.${source.line}`;
    copyTask(workdir, join(into, variant));
    Deno.writeTextFileSync(join(into, variant, source.file), text);
    return variant;
  });
  Deno.removeSync(under, { recursive: true });
  return names;
}

/** Takes smtbmc's place, and tries the inductive step without each assertion. That saves a run of Yosys for each. */
function screening(needed: Source[], most: number): Engine {
  const solver: Solver = {
    name: "screening",
    tool: "yices",
    rank: () => 1,
    async *solve({ system, constraints }, context) {
      const { model, task: { options: { depth } } } = context;
      const t = model.terms;
      const assertions = ofKind(model, "assert").filter((property) => violation(t, property) !== t.false)
        .sort((a, b) => a.path.length - b.path.length);
      const lineOf = ({ source }: Property) => `${source?.file}:${source?.line}`;
      for (const [line, [{ source }]] of Map.groupBy(assertions, lineOf)) {
        const targets = assertions.filter((other) => lineOf(other) !== line).map((other) =>
          violation(t, other)
        );
        const step = { system, constraints: [...constraints, t.not(t.first)], targets, depth };
        const settings = { dialect: DIALECTS.yices };
        const [{ kind }] = await Array.fromAsync(
          solveWithSmt({ kind: "induction", ...step }, settings, context),
        );
        if (kind === "witness" && source) needed.push(source);
        if (needed.length === most) break;
      }
      yield* [];
    },
  };
  return { name: "smtbmc", configure: () => ({ method: "complete", solver, wrapsAddresses: true }) };
}

/** Leaves an empty statement in place of the assertion that starts in a line. */
function withoutAssertion(text: string, line: number): string | undefined {
  const lines = text.split("\n");
  const match = ASSERTION.exec(lines[line - 1]);
  if (!match) return undefined;
  const start = lines.slice(0, line - 1).join("\n").length + 1 + match.index;
  const end = text.indexOf(";", start);
  return text.slice(0, start) + text.slice(start, end).replace(/[^\n]/g, "") + text.slice(end);
}

function copyTask(workdir: string, folder: string): void {
  const sources = [...Deno.readDirSync(join(workdir, "src"))].map(({ name }) => name);
  const config = Deno.readTextFileSync(join(workdir, "config.sby"));
  const file = join(folder, "task.sby");
  Deno.mkdirSync(dirname(file), { recursive: true });
  for (const name of sources) Deno.copyFileSync(join(workdir, "src", name), join(folder, name));
  Deno.writeTextFileSync(file, `${config.replace(/^\[files\][^[]*/m, "")}\n[files]\n${sources.join("\n")}\n`);
}
