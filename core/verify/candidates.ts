import { coneOf } from "../model/terms/cone.ts";
import { memoryBits } from "../model/terms/memory_words.ts";
import type { Program, Toolchain } from "../tools/toolchain.ts";
import type { Problem, Question, Shape, Solver } from "./engine.ts";
import type { EngineLine, EngineSelection } from "./engine_lines.ts";

/** Why a question is asked. That decides which solvers may answer it. */
export interface Purpose {
  /** For logs and file names, such as `search`, `base case` or `assumptions`. */
  readonly name: string;
  /**
   * `main` is the task's own question, and `falsification` is the same question put to the engine lines that can
   * only find witnesses. `auxiliary` is a check that assay adds, such as for vacuity.
   */
  readonly role: "main" | "falsification" | "auxiliary";
  /** The half of a k-induction that the question is, if it is one. */
  readonly half?: EngineLine["half"];
  /** Tools that must not answer. */
  readonly except?: readonly (string | undefined)[];
  /** It is one of many small questions, so a solver's run gets a line in the log only if it fails. */
  readonly quiet?: boolean;
}

export interface Candidate {
  readonly solver: Solver;
  readonly program?: Program;
  /** The engine line that names this solver. It is absent for a solver that assay adds as a helper. */
  readonly line?: EngineLine;
  readonly rank: number;
  /** It starts together with the highest-ranked solver, without waiting for that one's head start. */
  readonly startsAtOnce: boolean;
}

export interface Candidates {
  /** Most promising first. */
  readonly ranked: readonly Candidate[];
  /** Lines that would have answered, had their program been installed. */
  readonly missing: readonly EngineLine[];
}

/**
 * Added to the rank of the solver that answered in the last run. It is enough to overtake a solver of similar
 * rank.
 */
const WINNER_BONUS = 25;
/** The default for `EngineSetup.startsAtOnce`. */
const LEAST_RANK_AT_ONCE = 100;

export function shapeOf({ constraints, targets }: Problem): Shape {
  const { order, inputs, registers, memories } = coneOf([...constraints, ...targets]);
  return {
    terms: order.length,
    memoryBits: memories.reduce((sum, memory) => sum + memoryBits(memory), 0),
    quantified: inputs.some(({ universal }) => universal) || registers.some(({ universal }) => universal),
    foreign: order.some(({ op }) => op === "foreign"),
  };
}

/** The solvers that may be asked a question. `lastWinner` names the one that answered it in the last run. */
export async function candidatesFor(
  question: Question,
  { role, half, except = [] }: Purpose,
  selection: EngineSelection,
  tools: Toolchain,
  lastWinner?: string,
): Promise<Candidates> {
  const shape = shapeOf(question);
  async function enter(solver: Solver, line?: EngineLine): Promise<Candidate | undefined> {
    if (except.includes(solver.tool) || solver.rank(question, shape) === 0) return undefined;
    const program = solver.tool === undefined ? undefined : await tools.find(solver.tool);
    if (solver.tool !== undefined && !program) return void (line && missing.push(line));
    const own = solver.rank(question, shape, program);
    const rank = own && own + (solver.name === lastWinner ? WINNER_BONUS : 0);
    const startsAtOnce = line !== undefined &&
      (selection.asWritten || (line.startsAtOnce ?? rank >= LEAST_RANK_AT_ONCE));
    return { solver, program, line, rank, startsAtOnce };
  }
  const entered = async (entries: Promise<Candidate | undefined>[]) =>
    (await Promise.all(entries)).filter((candidate) => candidate !== undefined).filter(({ rank }) =>
      rank > 0
    );

  const missing: EngineLine[] = [];
  const lines = selection.lines.filter((line) => serves(line, question, { role, half }));
  const own = await entered(lines.map((line) => enter(line.solver!, line)));
  const alone = role === "falsification" ||
    (own.length > 0 && (selection.asWritten || own.some(({ line }) => line!.exclusive)) &&
      except.length === 0);
  if (alone) return { ranked: own, missing: role === "auxiliary" ? [] : missing };

  const unnamed = selection.helpers.filter((helper) =>
    !own.some(({ solver }) => solver.name === helper.name)
  );
  const all = [...own, ...await entered(unnamed.map((helper) => enter(helper)))].sort((a, b) =>
    b.rank - a.rank
  );
  const standIn = selection.asWritten && role === "main" &&
    !selection.lines.some(({ method }) => method === "auto");
  return { ranked: standIn ? all.slice(0, 1) : all, missing: role === "auxiliary" ? [] : missing };
}

function serves(
  line: EngineLine,
  { kind }: Question,
  { role, half }: Pick<Purpose, "role" | "half">,
): boolean {
  if (!line.solver || (line.method === "falsification") !== (role === "falsification")) return false;
  if (role === "auxiliary") return !line.exclusive;
  // Outside a k-induction, a line that is limited to one half still does a bounded search.
  return line.half === undefined || (half === undefined ? kind === "bounded" : line.half === half);
}
