/** The part of a checker that judges endless runs. */
import type { Alternating, Automaton } from "../automata/automaton.ts";
import type { Guard } from "../automata/guards.ts";
import { TRAIL } from "./trail.ts";
import { any, joined } from "./vectors.ts";
import { stateRegister, type Wiring } from "./wiring.ts";

/**
 * Miyano and Hayashi's breakpoints: take note of the attempts that are waiting, and follow only those until all
 * have moved on. New attempts cannot then hide that the old ones were served, nor the other way round.
 */
export function breakpoints(
  automaton: Automaton,
  wiring: Wiring,
  entered: (state: number) => string,
): string[] {
  const { mustLeave, transitions } = automaton;
  const fair = wiring.fair ? `assign ${wiring.fair} = 1'b1;` : "";
  if (mustLeave.length === 0) return [`assign ${wiring.settled} = 1'b1;`, fair];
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
    stateRegister(
      "sva__waiting",
      `${wiring.settled} ? ${joined(mustLeave.map(entered))} : ${joined(staying)}`,
      wiring,
    ),
    fair,
  ];
}

/**
 * The same construction on an alternating automaton, whose run the solver guesses. An assumption holds if some
 * guess meets every clause and reaches a breakpoint again and again. An assertion fails if a guess does so for the
 * negation of one attempt, which the solver picks too.
 */
export function guessedRun(automaton: Alternating, wiring: Wiring, when: (guard: Guard) => string): string[] {
  const { negated, states, clauses } = automaton;
  const mustLeave = new Set(automaton.mustLeave);
  const mask = joined(Array.from({ length: states + 1 }, (_, state) => `1'b${Number(mustLeave.has(state))}`));
  const broken = clauses.flatMap(({ from, guard, to }) => {
    const unmet = (source: string, target: string) =>
      `(${source}[${from}] & ${when(guard)} & !${any(to.map((state) => `${target}[${state}]`))})`;
    return [
      unmet("sva__owed", "sva__guess"),
      ...(mustLeave.has(from) ? [unmet("sva__waiting", "sva__served")] : []),
    ];
  });
  const [range, enabled] = [`[${states}:0]`, wiring.disable ? `!${wiring.disable}` : "1'b1"];
  const start = negated ? `${wiring.start} & sva__guess[0]` : wiring.start;
  const judgement = negated
    ? [
      `always @(${wiring.clock}) sva__running <= ${enabled} && !sva__broken && (sva__running || sva__owed[0]);`,
      `assign ${wiring.settled} = !sva__running;`,
      `assign ${wiring.fair} = !sva__running || !sva__waiting;`,
    ]
    : [
      `always @(${wiring.clock}) sva__running <= sva__running && !(${enabled} && sva__broken);`,
      `assign ${wiring.settled} = sva__running && !sva__waiting;`,
    ];
  return [
    `(* anyseq *) wire ${range} sva__guess;`,
    `(* anyseq *) wire ${range} sva__guess_waiting;`,
    `reg ${range} sva__guessed = 0;`,
    `reg ${range} sva__waiting = 0;`,
    `reg sva__running = 1'b${Number(!negated)};`,
    `wire ${range} sva__owed = (sva__guessed >> 1 << 1) | {${start}};`,
    // A thread that is waited for moves to a state that may last, or is still waited for.
    `wire ${range} sva__served = sva__guess & (sva__guess_waiting | ~${mask});`,
    `wire sva__broken = ${any(broken)};`,
    `always @(${wiring.clock}) sva__guessed <= sva__guess;`,
    `always @(${wiring.clock}) sva__waiting <= (!sva__waiting ? sva__guess : sva__served) & ${mask};`,
    ...judgement,
  ];
}
