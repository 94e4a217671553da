/** How the circuit of an automaton is connected to what stands around it. */

/** What the circuit reads. */
export interface Inputs {
  /** The clock event of its flip-flops. */
  readonly clock: string;
  /** A vector with the value of each atom that reads no local variable. */
  readonly atoms: string;
  /** Whether an attempt starts on this letter. */
  readonly start: string;
  readonly disable?: string;
  /** Whether `disable` also acts between the ticks of `clock`. */
  readonly asynchronous: boolean;
  /** Whether a letter is a step of the global clock, which sees the values of the step before it. */
  readonly stepwise: boolean;
  /** The Verilog of each atom and of each assigned value, with the names of the local variables still in it. */
  readonly atomTexts: readonly string[];
  readonly assignmentTexts: readonly string[];
  /** The type of each local variable. */
  readonly types: readonly string[];
}

/** The wires that the circuit drives. */
export interface Outputs {
  /** Whether anything beyond an antecedent is looked at. */
  readonly enable: string;
  /** Whether no attempt fails. */
  readonly holds: string;
  /** True again and again exactly if no attempt waits for ever for something that must come. */
  readonly settled?: string;
  /** Must be assumed to be true again and again, for `settled` to mean that. Every run of the design allows it. */
  readonly fair?: string;
  /** Whether to keep the wires that lead back to the start of a failing attempt. */
  readonly trail: boolean;
}

export type Wiring = Inputs & Outputs;

/** The flip-flops of an automaton's state. */
export function stateRegister(name: string, next: string, { clock, disable, asynchronous }: Wiring): string {
  return disable && asynchronous
    ? `always @(${clock} or posedge ${disable}) if (${disable}) ${name} <= 0; else ${name} <= ${next};`
    : `always @(${clock}) ${name} <= ${next};`;
}
