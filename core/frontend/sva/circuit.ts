/** Writes an automaton as Verilog: one flip-flop a state, one wire a transition. */
import { TRAIL } from "./trail.ts";
import { type Automaton, OUTSIDE } from "./automaton.ts";
import { type Guard, NEVER } from "./guards.ts";

/** The signals around the circuit. */
export interface Wiring {
  readonly clock: string;
  /** A vector with the value of each atom. */
  readonly atoms: string;
  /** Whether an attempt starts on this tick. */
  readonly start: string;
  readonly disable?: string;
  /** Whether `disable` also acts between ticks. */
  readonly asynchronous: boolean;
  /** Driven here: whether anything beyond an antecedent is looked at, and whether no attempt fails. */
  readonly enable: string;
  readonly holds: string;
  /** Driven here: true again and again exactly if no attempt waits for ever for something that must come. */
  readonly settled?: string;
  /** Whether to keep the wires that lead back to the start of a failing attempt. */
  readonly trail: boolean;
}

export function circuitOf(automaton: Automaton, wiring: Wiring): string[] {
  const { guards, states, transitions, checks } = automaton;
  const conditions = [...new Set([...transitions.map(({ guard }) => guard), ...checks])];
  const positions = new Map(conditions.map((guard, at) => [guard, at]));
  const when = (guard: Guard) => `sva__when[${positions.get(guard)}]`;
  const active = (state: number) => `sva__active[${state}]`;
  const entering = Map.groupBy(transitions.keys(), (edge) => transitions[edge].to);
  const entered = (state: number) =>
    any((entering.get(state) ?? []).map((edge) => `${TRAIL.taken}[${edge}]`));
  const keep = wiring.trail ? "(* keep *) " : "";
  const sources = states > 0 ? `{sva__state, ${wiring.start}}` : wiring.start;
  const lines = [
    vector(
      "sva__when",
      conditions.map((guard) => guards.verilog(guard, (atom) => `${wiring.atoms}[${atom}]`)),
    ),
    states > 0 ? `reg [${states}:1] sva__state = 0;` : "",
    `wire [${states}:0] sva__active = ${
      wiring.disable ? `${wiring.disable} ? ${states + 1}'d0 : ` : ""
    }${sources};`,
  ];
  if (transitions.length > 0) {
    lines.push(
      `${keep}wire [${transitions.length - 1}:0] ${TRAIL.taken} = ` +
        `${joined(transitions.map(({ from }) => active(from)))} & ${
          joined(transitions.map(({ guard }) => when(guard)))
        };`,
    );
    const table = transitions.map(({ from, to }) => `32'h${(from * 0x10000 + to).toString(16)}`);
    if (wiring.trail) {
      lines.push(`${keep}wire [${32 * table.length - 1}:0] ${TRAIL.edges} = ${joined(table)};`);
    }
  }
  if (states > 0) {
    lines.push(
      register("sva__state", joined(Array.from({ length: states }, (_, at) => entered(at + 1))), wiring),
    );
  }
  const checking = checks.flatMap((guard, state) => guard === NEVER ? [] : [[active(state), when(guard)]]);
  const sides = [0, 1].map((side) => joined(checking.map((pair) => pair[side])));
  lines.push(
    `assign ${wiring.enable} = ${checking.length === 0 ? "1'b0" : `|(${sides.join(" & ")})`};`,
    `assign ${wiring.holds} = !${entered(OUTSIDE)};`,
  );
  return wiring.settled ? [...lines, ...breakpoints(automaton, wiring, entered)] : lines;
}

/**
 * Miyano and Hayashi's breakpoints: take note of the attempts that are waiting, and follow only those until all
 * have moved on. New attempts cannot then hide that the old ones were served, nor the other way round.
 */
function breakpoints(automaton: Automaton, wiring: Wiring, entered: (state: number) => string): string[] {
  const { mustLeave, transitions } = automaton;
  if (mustLeave.length === 0) return [`assign ${wiring.settled} = 1'b1;`];
  const bits = new Map(mustLeave.map((state, bit) => [state, bit]));
  const inner = Map.groupBy(
    [...transitions.keys()].filter((edge) => bits.has(transitions[edge].from)),
    (edge) => transitions[edge].to,
  );
  const staying = mustLeave.map((state) =>
    any(
      (inner.get(state) ?? []).map((edge) =>
        `(${TRAIL.taken}[${edge}] & sva__waiting[${bits.get(transitions[edge].from)}])`
      ),
    )
  );
  return [
    `reg [${mustLeave.length - 1}:0] sva__waiting = 0;`,
    `assign ${wiring.settled} = !sva__waiting;`,
    register(
      "sva__waiting",
      `${wiring.settled} ? ${joined(mustLeave.map(entered))} : ${joined(staying)}`,
      wiring,
    ),
  ];
}

function register(name: string, next: string, { clock, disable, asynchronous }: Wiring): string {
  return disable && asynchronous
    ? `always @(${clock} or posedge ${disable}) if (${disable}) ${name} <= 0; else ${name} <= ${next};`
    : `always @(${clock}) ${name} <= ${next};`;
}

export function vector(name: string, bits: readonly string[]): string {
  return bits.length === 0 ? "" : `wire [${bits.length - 1}:0] ${name} = ${joined(bits)};`;
}

/** A concatenation with the first part lowest. Long ones are nested, because Yosys's parser recurses on lists. */
function joined(parts: readonly string[]): string {
  if (parts.length <= 64) return `{${parts.toReversed().join(", ")}}`;
  return joined(
    Array.from(
      { length: Math.ceil(parts.length / 64) },
      (_, at) => joined(parts.slice(64 * at, 64 * at + 64)),
    ),
  );
}

function any(bits: readonly string[]): string {
  return bits.length === 0 ? "1'b0" : bits.length === 1 ? bits[0] : `(|${joined(bits)})`;
}
