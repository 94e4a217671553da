/**
 * Writes an automaton whose local variables are in registers with one flip-flop for each state and each content of
 * those registers. All attempts are then followed at once, as an assumption needs.
 */
import type { Automaton } from "../automata/automaton.ts";
import { SVA_LIMITS } from "../limits.ts";
import { OUTSIDE, registersOf } from "../automata/states.ts";
import { ValueCircuit } from "./value_circuit.ts";
import { any, joined, vector } from "./vectors.ts";
import { stateRegister, type Wiring } from "./wiring.ts";

const TOO_WIDE =
  `local variables that keep more than ${SVA_LIMITS.storedBits} bits for an unbounded time are not supported here`;

/**
 * A vector of states has `sva__count` bits for each state, one for each content. Each copy adds what its own
 * attempts do to `sva__sums`: whether they check, whether they fail, their next states, and the next states of those
 * that are waited for.
 */
export function copiedCircuitOf(automaton: Automaton, wiring: Wiring): string[] {
  const { states, transitions, mustLeave } = automaton;
  const registers = registersOf(transitions);
  const sum = (offset: string, width: string) =>
    `sva__sums[sva__count * sva__sum_bits + ${offset} +: ${width}]`;
  const mask = joined(
    Array.from({ length: states }, (_, at) => `{sva__count{1'b${Number(mustLeave.includes(at + 1))}}}`),
  );
  const [next, nextWaiting] = [sum("2", "sva__state_bits"), sum("2 + sva__state_bits", "sva__state_bits")];
  return [
    ...registers.map(({ variable }, at) => `${wiring.types[variable]} sva__shape${at};`),
    `localparam sva__bits = ${registers.map((_, at) => `$bits(sva__shape${at})`).join(" + ")};`,
    `if (sva__bits > ${SVA_LIMITS.storedBits}) $error("${TOO_WIDE}");`,
    `localparam sva__count = sva__bits > ${SVA_LIMITS.storedBits} ? 2 : 1 << sva__bits;`,
    `localparam sva__state_bits = ${states} * sva__count, sva__sum_bits = 2 + 2 * sva__state_bits;`,
    "reg [sva__state_bits-1:0] sva__state = 0;",
    wiring.settled
      ? "reg [sva__state_bits-1:0] sva__waiting = 0;"
      : "wire [sva__state_bits-1:0] sva__waiting = 0;",
    "wire [(sva__count + 1) * sva__sum_bits - 1:0] sva__sums;",
    "assign sva__sums[0 +: sva__sum_bits] = 0;",
    "genvar sva__content;",
    "for (sva__content = 0; sva__content < sva__count; sva__content = sva__content + 1) begin : sva__copy",
    ...copyOf(automaton, wiring),
    "end",
    stateRegister("sva__state", next, wiring),
    `assign ${wiring.enable} = ${sum("0", "1")};`,
    `assign ${wiring.holds} = !${sum("1", "1")};`,
    ...(!wiring.settled ? [] : [
      `assign ${wiring.settled} = !sva__waiting;`,
      stateRegister("sva__waiting", `(${wiring.settled} ? ${next} : ${nextWaiting}) & ${mask}`, wiring),
    ]),
  ];
}

/** The attempts whose registers hold `sva__content`. A register that a state does not need holds 0. */
function copyOf(automaton: Automaton, wiring: Wiring): string[] {
  const { guards, states, transitions, checks } = automaton;
  const registers = registersOf(transitions);
  const values = new ValueCircuit(automaton, wiring);
  const when = (guard: number) => guards.verilog(guard, (atom) => values.atom(atom));
  const each = <T>(make: (state: number) => T) => Array.from({ length: states }, (_, at) => make(at + 1));
  const own = (name: string) => each((state) => `${name}[${state - 1} * sva__count + sva__content]`);
  const contents = transitions.map(({ loads }) =>
    joined(registers.map((register, at) => {
      const [, value] = loads.find(([loaded]) => loaded === register) ?? [];
      return value ? values.stored(value) : `{$bits(sva__shape${at}){1'b0}}`;
    }))
  );
  const edgesTo = Map.groupBy(transitions.keys(), (edge) => transitions[edge].to);
  const taken = (edge: number, among: string) => `(${among}[${transitions[edge].from}] & sva__when[${edge}])`;
  const moved = (among: string) =>
    each((state) => {
      const groups = Map.groupBy(edgesTo.get(state)!, (edge) => contents[edge]);
      const shifted = Array.from(groups, ([content, edges]) =>
        `({{(sva__count - 1){1'b0}}, ${
          any(edges.map((edge) => taken(edge, among)))
        }} << ${content})`);
      return `(${shifted.join(" | ")})`;
    });
  const parts = [
    any(checks.map((guard, state) => `(sva__active[${state}] & ${when(guard)})`)),
    any((edgesTo.get(OUTSIDE) ?? []).map((edge) => taken(edge, "sva__active"))),
    ...moved("sva__active"),
    ...(wiring.settled ? moved("sva__waited") : ["{sva__state_bits{1'b0}}"]),
  ];
  const letters = vector("sva__when", transitions.map(({ guard }) => when(guard)));
  const content = joined(registers.map((register) => values.stored(register)));
  const enabled = `{${states + 1}{${wiring.disable ? `!${wiring.disable}` : "1'b1"}}}`;
  return [
    ...values.declarations,
    `always @(*) ${content} = sva__content;`,
    ...values.statements,
    letters,
    `wire [${states}:0] sva__active = ${
      joined([`(${wiring.start} && sva__content == 0)`, ...own("sva__state")])
    } & ${enabled};`,
    `wire [${states}:0] sva__waited = ${joined(["1'b0", ...own("sva__waiting")])} & ${enabled};`,
    "assign sva__sums[(sva__content + 1) * sva__sum_bits +: sva__sum_bits] = " +
    `sva__sums[sva__content * sva__sum_bits +: sva__sum_bits] | ${joined(parts)};`,
  ];
}
