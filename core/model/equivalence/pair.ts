/** Makes two designs ready to be compared. */
import type { SourceLines } from "../../frontend/source_lines.ts";
import { Blaster } from "../bits/blaster.ts";
import type { Model, Origin, System } from "../model.ts";
import { type Cell, type FlatDesign, flatten, type Net } from "../netlist/flatten.ts";
import { lowerFlatDesign, topModule } from "../netlist/lower.ts";
import type { JsonDesign } from "../netlist/yosys_json.ts";
import { MemoryWords } from "../terms/memory_words.ts";
import type { Input, Register, Term } from "../terms/term.ts";
import { Terms } from "../terms/terms.ts";
import { chooseClocking, type Clocking } from "./clocking.ts";
import { type Namesake, namesakesOf, type StateBit, stateBitsOf } from "./namesakes.ts";
import { requireSamePorts, withJoinedPorts } from "./ports.ts";
import { NO_EDGE, withPlainRegisters } from "./registers.ts";
import { OUTSIDE, withoutTristates } from "./tristates.ts";
import { withoutUndefinedConstants, withUndefinedResults } from "./undefined_values.ts";

export interface PairOptions {
  /** Which wires must be equal. */
  readonly observed: "top outputs" | "all outputs";
  /** Both are models of the other modes already, in which every result is defined. */
  readonly prepared?: boolean;
  readonly multiclock?: boolean;
  readonly linesOf?: SourceLines;
}

/** One design, with two values on every net and registers that move in every step. */
export interface Side {
  readonly design: FlatDesign;
  readonly state: readonly StateBit[];
  /** For each output and inout port, the nets that are high while its bits float. */
  readonly floats: ReadonlyMap<string, readonly Net[]>;
}

export interface LoweredSide extends Side {
  readonly model: Model;
  word(nets: readonly Net[]): Term;
  register(bit: StateBit): Register;
}

export interface DesignPair extends PairOptions {
  readonly gold: Side;
  readonly gate: LoweredSide;
  readonly clocking: Clocking;
  /** By register bit of gold. */
  readonly namesakes: ReadonlyMap<StateBit, Namesake>;
  /** The free values that both designs read, by a key that is the same in both. */
  readonly shared: Map<string, Input | Register>;
}

export function pairDesigns(gold: JsonDesign, gate: JsonDesign, options: PairOptions): DesignPair {
  const joined = [withJoinedPorts(gold, gate), withJoinedPorts(gate, gold)];
  requireSamePorts(joined[0], joined[1]);
  const designs = joined.map((json) => flatten(withoutUndefinedConstants(json), topModule(json)));
  const clocking = chooseClocking(designs, options.multiclock ?? false);
  const [first, second] = designs.map((flat, index): Side => {
    const defined = options.prepared ? flat : withUndefinedResults(flat);
    // Synthesis may tie off an output that the source leaves undriven, so in gold that is x.
    const { design, floats } = withoutTristates(withPlainRegisters(defined, clocking), index === 1);
    return { design, floats, state: stateBitsOf(design) };
  });
  const terms = new Terms();
  const words = new MemoryWords(terms);
  const shared = new Map<string, Input | Register>();
  const lowered = lowerSide(second, { terms, words, bits: new Blaster(words) }, { ...options, shared });
  const namesakes = namesakesOf(first.state, second.state);
  return { ...options, gold: first, gate: lowered, clocking, namesakes, shared };
}

/** Builds a design's terms. `seenAs` gives what the design reads in place of a register. */
export function lowerSide(
  side: Side,
  system: System,
  { linesOf, shared }: Pick<DesignPair, "linesOf" | "shared">,
  seenAs: (register: Register, cell: Cell) => Term = (register) => register,
): LoweredSide {
  const registers = new Map<Cell, Register>();
  const earlier = new Map(shared);
  function variable(own: Input | Register, origin: Origin, cell: Cell): Term {
    if (own.op === "register" && cell.ports.Q) {
      registers.set(cell, own);
      return seenAs(own, cell);
    }
    const key = sharedKey(own, origin, cell);
    if (key !== undefined && !shared.has(key)) shared.set(key, own);
    const value = key === undefined ? own : earlier.get(key) ?? own;
    return key === NO_EDGE ? noEdge(system.terms, value) : value;
  }
  const port = (name: string, width: number) => shared.get(`port ${name} ${width}`);
  const { model, nets } = lowerFlatDesign(side.design, {
    linesOf,
    beside: { ...system, sharing: { port, variable } },
  });
  for (const [term, { kind, chunks }] of model.origins) {
    if (kind === "port") shared.set(`port ${chunks()[0].path[0]} ${term.width}`, term);
  }
  return { ...side, model, word: (bits) => nets.word(bits), register: ({ cell }) => registers.get(cell)! };
}

/** Step 0 always ends with a clock edge, so that a reset which is assumed there takes effect. */
export function noEdge(t: Terms, choice: Term): Term {
  return t.and(choice, t.not(t.first));
}

function sharedKey(
  { width }: Input | Register,
  { kind, chunks }: Origin,
  { name }: Cell,
): string | undefined {
  if (name === NO_EDGE || name.startsWith(OUTSIDE)) return name;
  if (kind !== "anyseq" && kind !== "anyconst") return undefined;
  const names = chunks().map(({ path, offset }) => `${path.join(".")}+${offset}`).join();
  return names ? `${kind} ${names} ${width}` : undefined;
}
