/** Boolean functions of a property's atoms, as a reduced ordered decision diagram. */
import { SVA_LIMITS, TooLarge } from "../limits.ts";
import type { Condition } from "../syntax/syntax.ts";

/** A node of the diagram. Equal functions are equal numbers. */
export type Guard = number;
export const NEVER: Guard = 0;
export const ALWAYS: Guard = 1;

/**
 * IEEE 1800 (Annex F) asks whether an unfinished attempt could still succeed by extending the trace with a
 * letter, "top", that satisfies every Boolean. The first variable of the diagram says that a letter is top.
 */
const TOP = -1;

type Node = readonly [variable: number, low: Guard, high: Guard];

export class Guards {
  readonly #nodes: Node[] = [[Infinity, NEVER, NEVER], [Infinity, ALWAYS, ALWAYS]];
  readonly #unique = new Map<string, Guard>();
  readonly #choices = new Map<string, Guard>();
  #work = 0;

  /** Counts work on this property, wherever it is done. */
  spend(steps: number): void {
    this.#work += steps;
    if (this.#work > SVA_LIMITS.work) throw new TooLarge("too large a checker");
  }

  of(condition: Condition): Guard {
    if (typeof condition === "boolean") return condition ? ALWAYS : this.#node(TOP, NEVER, ALWAYS);
    const atom = this.#node(condition.atom, NEVER, ALWAYS);
    return this.#node(TOP, condition.negated ? this.not(atom) : atom, ALWAYS);
  }

  and(a: Guard, b: Guard): Guard {
    return this.#choose(a, b, NEVER);
  }

  or(a: Guard, b: Guard): Guard {
    return this.#choose(a, ALWAYS, b);
  }

  not(a: Guard): Guard {
    return this.#choose(a, NEVER, ALWAYS);
  }

  /** The guard on the letters that a design can show. */
  real(guard: Guard): Guard {
    return this.#cofactor(guard, TOP, 1);
  }

  admitsTop(guard: Guard): boolean {
    return this.#cofactor(guard, TOP, 2) !== NEVER;
  }

  /** A real guard as a Verilog expression. */
  verilog(guard: Guard, atom: (index: number) => string): string {
    if (guard <= ALWAYS) return `1'b${guard}`;
    this.spend(10);
    const [variable, low, high] = this.#nodes[guard];
    const [name, text] = [atom(variable), (branch: Guard) => this.verilog(branch, atom)];
    if (low === NEVER) return high === ALWAYS ? name : `(${name} & ${text(high)})`;
    if (high === NEVER) return low === ALWAYS ? `~${name}` : `(~${name} & ${text(low)})`;
    if (high === ALWAYS) return `(${name} | ${text(low)})`;
    return low === ALWAYS ? `(~${name} | ${text(high)})` : `(${name} ? ${text(high)} : ${text(low)})`;
  }

  #cofactor(guard: Guard, variable: number, branch: 1 | 2): Guard {
    const node = this.#nodes[guard];
    return node[0] === variable ? node[branch] : guard;
  }

  #choose(test: Guard, yes: Guard, no: Guard): Guard {
    this.spend(1);
    if (test === ALWAYS || yes === no) return yes;
    if (test === NEVER) return no;
    if (yes === ALWAYS && no === NEVER) return test;
    const key = `${test} ${yes} ${no}`;
    let result = this.#choices.get(key);
    if (result === undefined) {
      const variable = Math.min(this.#nodes[test][0], this.#nodes[yes][0], this.#nodes[no][0]);
      const side = (branch: 1 | 2) =>
        this.#choose(
          this.#cofactor(test, variable, branch),
          this.#cofactor(yes, variable, branch),
          this.#cofactor(no, variable, branch),
        );
      this.#choices.set(key, result = this.#node(variable, side(1), side(2)));
    }
    return result;
  }

  #node(variable: number, low: Guard, high: Guard): Guard {
    if (low === high) return low;
    const key = `${variable} ${low} ${high}`;
    if (!this.#unique.has(key)) this.#unique.set(key, this.#nodes.push([variable, low, high]) - 1);
    return this.#unique.get(key)!;
  }
}
