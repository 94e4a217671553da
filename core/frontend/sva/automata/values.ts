/** The values of local variables, as expressions over the present tick and what earlier ticks left. */
import { Unbuildable } from "../limits.ts";
import { writtenName } from "../syntax/locals.ts";
import type { Expression, Operands } from "../syntax/operands.ts";

type Shape =
  /** What an assignment gives at the present tick. */
  | { readonly kind: "assigned"; readonly assignment: number; readonly inputs: Valuation }
  /** What another value was one tick ago. */
  | { readonly kind: "past"; readonly earlier: Value }
  | { readonly kind: "register"; readonly index: number };

/** Equal values are one object. `age` is the number of ticks that it reaches back. */
export type Value = Shape & { readonly id: number; readonly variable: number; readonly age: number };

/** The value of each local variable in one thread of an attempt. */
export type Valuation = readonly (Value | undefined)[];

/** A set of local variables, with one bit for each. */
export type Variables = bigint;

/** A Boolean expression that reads local variables, with their values in some thread. */
export interface Test {
  readonly atom: number;
  readonly inputs: Valuation;
}

export function valuationKey(valuation: Valuation): string {
  return valuation.map((value) => value?.id).join();
}

export function restricted(valuation: Valuation, variables: Variables): Valuation {
  return valuation.map((value, variable) => (variables >> BigInt(variable)) & 1n ? value : undefined);
}

export class Values {
  /** The names of the local variables, by index. */
  readonly names: readonly string[];
  readonly unassigned: Valuation;
  /** Stands for any valuation, where only the shape of a sequence matters. */
  readonly arbitrary: Valuation;
  readonly #known = new Map<string, Value>();
  readonly #testIndices = new Map<string, number>();
  readonly #tests: Test[] = [];

  /** In a guard, the tests are numbered from `firstTest` on, after the atoms. */
  constructor(readonly operands: Operands, names: readonly string[], readonly firstTest: number) {
    this.names = names;
    this.unassigned = names.map(() => undefined);
    this.arbitrary = names.map((_, variable) => this.register(variable, 0));
  }

  reads({ tokens }: Expression): Variables {
    const read = (name: string) => tokens.some(({ text }) => text === name);
    return this.names.reduce((set, name, variable) => read(name) ? set | (1n << BigInt(variable)) : set, 0n);
  }

  writes(assignment: number): Variables {
    return 1n << BigInt(this.#target(assignment));
  }

  /** The first of the variables, as the user named it. */
  nameIn(variables: Variables): string {
    return writtenName(this.names.find((_, variable) => (variables >> BigInt(variable)) & 1n)!);
  }

  /** The number by which a guard refers to an atom under a valuation. */
  test(atom: number, valuation: Valuation): number {
    const inputs = this.#inputs(this.operands.atoms[atom], valuation);
    if (inputs.every((value) => value === undefined)) return atom;
    const key = `${atom} ${valuationKey(inputs)}`;
    if (!this.#testIndices.has(key)) this.#testIndices.set(key, this.#tests.push({ atom, inputs }) - 1);
    return this.firstTest + this.#testIndices.get(key)!;
  }

  testOf(number: number): Test | undefined {
    return this.#tests[number - this.firstTest];
  }

  assign(assignment: number, valuation: Valuation): Valuation {
    const inputs = this.#inputs(this.operands.assignments[assignment], valuation);
    const age = Math.max(...inputs.map((value) => value?.age ?? 0));
    const [variable, key] = [this.#target(assignment), `${assignment} ${valuationKey(inputs)}`];
    return valuation.with(variable, this.#make(key, variable, age, { kind: "assigned", assignment, inputs }));
  }

  past(earlier: Value): Value {
    return this.#make(`past ${earlier.id}`, earlier.variable, earlier.age + 1, { kind: "past", earlier });
  }

  register(variable: number, index: number): Value {
    return this.#make(`register ${variable} ${index}`, variable, 0, { kind: "register", index });
  }

  #target(assignment: number): number {
    return this.names.indexOf(this.operands.assignments[assignment].target);
  }

  #inputs(expression: Expression, valuation: Valuation): Valuation {
    const read = this.reads(expression);
    const missing = this.names.find((_, variable) => (read >> BigInt(variable)) & 1n && !valuation[variable]);
    if (missing) {
      throw new Unbuildable(`the local variable "${writtenName(missing)}" has no value where it is read`);
    }
    return restricted(valuation, read);
  }

  #make(key: string, variable: number, age: number, shape: Shape): Value {
    if (!this.#known.has(key)) this.#known.set(key, { ...shape, id: this.#known.size, variable, age });
    return this.#known.get(key)!;
  }
}
