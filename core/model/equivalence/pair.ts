/** Makes two designs ready to be compared. */
import type { SourceLines } from "../../frontend/source_lines.ts";
import { slice, type Slices } from "../../job/slices.ts";
import { Blaster } from "../bits/blaster.ts";
import type { Model, Origin, System } from "../model.ts";
import { type Cell, type FlatDesign, flatten, type Net } from "../netlist/flatten.ts";
import { lowerFlatDesign, topModule } from "../netlist/lower.ts";
import type { JsonDesign } from "../netlist/yosys_json.ts";
import { MemoryWords } from "../terms/memory_words.ts";
import { fromStep } from "../terms/monitors.ts";
import type { Input, Register, Term } from "../terms/term.ts";
import { Terms } from "../terms/terms.ts";
import { chooseClocking, type Clocking } from "./clocking.ts";
import { type Namesake, namesakesOf, type StateBit, stateBitsOf } from "./namesakes.ts";
import { requireSamePorts, withJoinedPorts, withoutSupplies } from "./ports.ts";
import { NO_EDGE, withPlainRegisters } from "./registers.ts";
import { OUTSIDE, withoutTristates } from "./tristates.ts";
import { withoutUndefinedConstants, withUndefinedResults } from "./undefined_values.ts";

export interface PairOptions {
  /** Which wires must be equal. */
  readonly observed: "top outputs" | "all outputs";
  /** Both are models of the other modes already, in which every result is defined. */
  readonly prepared?: boolean;
  readonly multiclock?: boolean;
  /** For how many steps a reset is applied at the start. */
  readonly resetSteps?: number;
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

export function* pairDesigns(gold: JsonDesign, gate: JsonDesign, options: PairOptions): Slices<DesignPair> {
  const flat: FlatDesign[] = [];
  for (const json of [withJoinedPorts(gold, gate), withJoinedPorts(gate, gold)]) {
    flat.push(yield* flatten(yield* slice(() => withoutUndefinedConstants(json)), topModule(json)));
  }
  const designs = yield* slice(() => withoutSupplies(flat));
  requireSamePorts(designs[0], designs[1]);
  const clocking = yield* chooseClocking(designs, options.multiclock ?? false);
  // Synthesis may tie off an output that the source leaves undriven, so in gold that is x.
  const first = yield* sideOf(designs[0], clocking, { ...options, undrivenFloats: false });
  const second = yield* sideOf(designs[1], clocking, { ...options, undrivenFloats: true });

  const terms = new Terms();
  const words = new MemoryWords(terms);
  const shared = new Map<string, Input | Register>();
  const lowered = yield* lowerSide(second, { terms, words, bits: new Blaster(words) }, {
    ...options,
    shared,
  });
  const namesakes = yield* slice(() => namesakesOf(first.state, second.state));
  return { ...options, gold: first, gate: lowered, clocking, namesakes, shared };
}

function* sideOf(
  flat: FlatDesign,
  clocking: Clocking,
  { prepared, undrivenFloats }: PairOptions & { undrivenFloats: boolean },
): Slices<Side> {
  const defined = prepared ? flat : yield* slice(() => withUndefinedResults(flat));
  const plain = yield* slice(() => withPlainRegisters(defined, clocking));
  const { design, floats } = yield* slice(() => withoutTristates(plain, undrivenFloats));
  return { design, floats, state: yield* stateBitsOf(design) };
}

/** Builds a design's terms. `seenAs` gives what the design reads in place of a register. */
export function* lowerSide(
  side: Side,
  system: System,
  { linesOf, shared, resetSteps }: Pick<DesignPair, "linesOf" | "shared" | "resetSteps">,
  seenAs: (register: Register, cell: Cell) => Term = (register) => register,
): Slices<LoweredSide> {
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
    return key === NO_EDGE ? noEdge(system.terms, value, { resetSteps }) : value;
  }
  const port = (name: string, width: number) => shared.get(`port ${name} ${width}`);
  const { model, nets } = yield* lowerFlatDesign(side.design, {
    linesOf,
    beside: { ...system, sharing: { port, variable } },
  });
  for (const [term, { kind, chunks }] of model.origins) {
    if (kind === "port") shared.set(`port ${chunks()[0].path[0]} ${term.width}`, term);
  }
  return { ...side, model, word: (bits) => nets.word(bits), register: ({ cell }) => registers.get(cell)! };
}

/** Step 0 and the steps of a reset always end with a clock edge, so that the reset takes effect. */
export function noEdge(t: Terms, choice: Term, { resetSteps = 1 }: Pick<PairOptions, "resetSteps">): Term {
  return t.and(choice, resetSteps > 1 ? fromStep(t, resetSteps) : t.not(t.first));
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
