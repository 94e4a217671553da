/** Writes an automaton as Verilog: one flip-flop a state, one wire a transition. */
import type { Automaton } from "../automata/automaton.ts";
import { copiedCircuitOf } from "./copied_circuit.ts";
import { type Guard, NEVER } from "../automata/guards.ts";
import { breakpoints, guessedRun } from "./liveness_circuit.ts";
import { OUTSIDE } from "../automata/states.ts";
import { TRAIL } from "./trail.ts";
import { ValueCircuit } from "./value_circuit.ts";
import { any, joined, vector } from "./vectors.ts";
import { stateRegister, type Wiring } from "./wiring.ts";

export function circuitOf(automaton: Automaton, wiring: Wiring): string[] {
  if (automaton.registers === "every content") return copiedCircuitOf(automaton, wiring);
  const { guards, states, transitions, checks, alternating } = automaton;
  const guarded = [...transitions, ...alternating?.clauses ?? []];
  const conditions = [...new Set([...guarded.map(({ guard }) => guard), ...checks])];
  const positions = new Map(conditions.map((guard, at) => [guard, at]));
  const when = (guard: Guard) => `sva__when[${positions.get(guard)}]`;
  const entering = Map.groupBy(transitions.keys(), (edge) => transitions[edge].to);
  const entered = (state: number) =>
    any((entering.get(state) ?? []).map((edge) => `${TRAIL.taken}[${edge}]`));

  const values = new ValueCircuit(automaton, wiring);
  const letters = conditions.map((guard) => guards.verilog(guard, (atom) => values.atom(atom)));
  const loads = values.loads();
  const sources = states > 0 ? `{sva__state, ${wiring.start}}` : wiring.start;
  const next = Array.from({ length: states }, (_, at) => entered(at + 1));
  const checking = checks.flatMap((guard, state) => guard === NEVER ? [] : [[active(state), when(guard)]]);
  const sides = [0, 1].map((side) => joined(checking.map((pair) => pair[side])));
  return [
    ...values.declarations,
    vector("sva__when", letters),
    states > 0 ? `reg [${states}:1] sva__state = 0;` : "",
    `wire [${states}:0] sva__active = ${
      wiring.disable ? `${wiring.disable} ? ${states + 1}'d0 : ` : ""
    }${sources};`,
    ...takenTransitions(automaton, wiring, when),
    ...values.statements,
    ...loads,
    states > 0 ? stateRegister("sva__state", joined(next), wiring) : "",
    `assign ${wiring.enable} = ${checking.length === 0 ? "1'b0" : `|(${sides.join(" & ")})`};`,
    `assign ${wiring.holds} = !${entered(OUTSIDE)};`,
    ...(!wiring.settled
      ? []
      : alternating
      ? guessedRun(alternating, wiring, when)
      : breakpoints(automaton, wiring, entered)),
  ];
}

function active(state: number): string {
  return `sva__active[${state}]`;
}

function takenTransitions(
  { transitions, registers }: Automaton,
  wiring: Wiring,
  when: (guard: Guard) => string,
): string[] {
  if (transitions.length === 0) return [];
  const onePath = registers === "one path";
  const keep = wiring.trail ? "(* keep *) " : "";
  const factors = [transitions.map(({ from }) => active(from)), transitions.map(({ guard }) => when(guard))];
  // On one path, the solver picks the transition to follow. A failure counts whether it is picked or not.
  if (onePath) {
    factors.push(transitions.map(({ to }, edge) => to === OUTSIDE ? "1'b1" : `sva__pick == ${edge}`));
  }
  const table = transitions.map(({ from, to }) => `32'h${(from * 0x10000 + to).toString(16)}`);
  return [
    onePath ? `(* anyseq *) wire [${transitions.length.toString(2).length - 1}:0] sva__pick;` : "",
    `${keep}wire [${transitions.length - 1}:0] ${TRAIL.taken} = ${factors.map(joined).join(" & ")};`,
    wiring.trail ? `${keep}wire [${32 * table.length - 1}:0] ${TRAIL.edges} = ${joined(table)};` : "",
  ];
}
