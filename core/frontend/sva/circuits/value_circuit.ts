/** The part of a checker that computes and stores the values of local variables. */
import type { Automaton } from "../automata/automaton.ts";
import { LOCAL_NAME } from "../syntax/locals.ts";
import { TRAIL } from "./trail.ts";
import type { Valuation, Value } from "../automata/values.ts";
import { any } from "./vectors.ts";
import type { Wiring } from "./wiring.ts";

/**
 * Writes only the values that something asks for. Where a letter sees the values of the step before it, all values
 * are computed in that step, and whatever the automaton reads of them passes through a flip-flop.
 */
export class ValueCircuit {
  readonly declarations: string[] = [];
  readonly statements: string[] = [];
  readonly #declared = new Set<string>();

  constructor(readonly automaton: Automaton, readonly wiring: Wiring) {}

  /** The wire for a variable of a guard. */
  atom(number: number): string {
    const test = this.automaton.values.testOf(number);
    if (!test) return `${this.wiring.atoms}[${number}]`;
    const name = `sva__test${number}`;
    if (this.#declare(name, "reg")) {
      this.statements.push(
        this.#drive(
          name,
          this.#substituted(this.wiring.atomTexts[test.atom], test.inputs),
          this.wiring.stepwise,
        ),
      );
    }
    return name;
  }

  /** The statements that load each register with the value that the transition taken gives it. */
  loads(): string[] {
    const { stepwise } = this.wiring;
    const loads = this.automaton.transitions.flatMap(({ loads }, edge) =>
      loads.filter(([register, value]) => register !== value).map(([register, value]) => ({
        register,
        value,
        edge,
      }))
    );
    const source = (value: Value) => this.#value(stepwise ? this.automaton.values.past(value) : value);
    return Array.from(Map.groupBy(loads, ({ register }) => register), ([register, own]) => {
      const cases = Array.from(
        Map.groupBy(own, ({ value }) => value),
        ([value, edges]) =>
          `${any(edges.map(({ edge }) => `${TRAIL.taken}[${edge}]`))} ? ${source(value)} : `,
      );
      return this.#drive(this.#value(register), cases.join("") + source(register), !stepwise);
    });
  }

  /** What a transition stores of a value, where the registers are constants. */
  stored(value: Value): string {
    return this.#value(
      this.wiring.stepwise && value.kind !== "register" ? this.automaton.values.past(value) : value,
    );
  }

  #value(value: Value): string {
    const name = `sva__value${value.id}`;
    if (!this.#declare(name, this.wiring.types[value.variable])) return name;
    if (value.kind === "past") this.statements.push(this.#drive(name, this.#value(value.earlier), true));
    if (value.kind === "assigned") {
      const text = this.#substituted(this.wiring.assignmentTexts[value.assignment], value.inputs);
      this.statements.push(this.#drive(name, text, false));
    }
    return name;
  }

  #substituted(text: string, inputs: Valuation): string {
    return text.replace(
      LOCAL_NAME,
      (name) => this.#value(inputs[this.automaton.values.names.indexOf(name)]!),
    );
  }

  /** Whether the name is new. */
  #declare(name: string, type: string): boolean {
    if (this.#declared.has(name)) return false;
    this.#declared.add(name);
    this.declarations.push(`${type} ${name};`);
    return true;
  }

  #drive(name: string, value: string, clocked: boolean): string {
    return clocked
      ? `always @(${this.wiring.clock}) ${name} <= ${value};`
      : `always @(*) ${name} = ${value};`;
  }
}
