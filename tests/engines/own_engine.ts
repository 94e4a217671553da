/** An engine that knows assay only by mod.ts. It visits every reachable state of a small design, breadth first. */
import {
  type Engine,
  type Finding,
  type Input,
  InputError,
  type Operation,
  type Problem,
  type Question,
  type Register,
  type Shape,
  type SolverContext,
  type Term,
  type Witness,
} from "../../mod.ts";

type Values<Variable> = ReadonlyMap<Variable, bigint>;

/** A state, and the run that reached it. */
interface Visit {
  readonly state: Values<Register>;
  readonly run: Witness;
}

const ones = (width: number) => (1n << BigInt(width)) - 1n;

function apply({ op, args, width }: Operation, values: readonly bigint[]): bigint {
  const [a, b, c] = values;
  const operators: Record<Operation["op"], () => bigint | boolean> = {
    not: () => ~a,
    and: () => a & b,
    or: () => a | b,
    xor: () => a ^ b,
    add: () => a + b,
    sub: () => a - b,
    mul: () => a * b,
    udiv: () => b ? a / b : -1n,
    urem: () => b ? a % b : a,
    shl: () => b < width ? a << b : 0n,
    lshr: () => a >> b,
    ashr: () => BigInt.asIntN(width, a) >> b,
    eq: () => a === b,
    ult: () => a < b,
    ite: () => a ? b : c,
    concat: () => values.reduceRight((high, low, at) => high << BigInt(args[at].width) | low, 0n),
  };
  return BigInt(operators[op]()) & ones(width);
}

function evaluate(term: Term, variables: Values<Term>): bigint {
  if (term.op === "const") return term.value;
  if (term.op === "input" || term.op === "register") return variables.get(term)!;
  const values = term.args.map((arg) => evaluate(arg, variables));
  if (term.op === "slice") return values[0] >> BigInt(term.low) & ones(term.width);
  if (term.op === "read" || term.op === "foreign") throw new Error(`cannot evaluate a ${term.op} term`);
  return apply(term, values);
}

function termsOf({ constraints, targets }: Problem): Term[] {
  const found = new Set([...constraints, ...targets]);
  for (const term of found) {
    for (const next of term.op === "register" ? [term.next] : term.args) found.add(next);
  }
  return [...found];
}

function* assignments<Variable extends Term>(
  [first, ...rest]: readonly Variable[],
): Generator<Values<Variable>> {
  if (!first) return yield new Map();
  for (const others of assignments(rest)) {
    for (let value = 0n; value <= ones(first.width); value++) yield new Map([...others, [first, value]]);
  }
}

function* search(question: Question, signal: AbortSignal): Generator<Finding> {
  const terms = termsOf(question);
  const registers = terms.filter((term): term is Register => term.op === "register");
  const inputs = terms.filter((term): term is Input => term.op === "input");
  let frontier: Visit[] = [...assignments(registers)]
    .filter((state) =>
      registers.every((register) =>
        ((state.get(register)! ^ register.initial.value) & register.initial.known) === 0n
      )
    )
    .map((state) => ({ state, run: { registers: state, memories: new Map(), inputs: [] } }));
  const seen = new Set<string>();
  const depth = question.kind === "bounded" ? question.depth : Infinity;
  for (let step = 0; step < depth && frontier.length > 0; step++) {
    signal.throwIfAborted();
    const following: Visit[] = [];
    for (const { state, run } of frontier) {
      for (const chosen of assignments(inputs)) {
        const valueOf = (term: Term) => evaluate(term, new Map<Term, bigint>([...state, ...chosen]));
        if (!question.constraints.every(valueOf)) continue;
        const witness = { ...run, inputs: [...run.inputs, chosen] };
        if (question.targets.some(valueOf)) return yield { kind: "witness", witness, shortest: true };
        const next = new Map(registers.map((register) => [register, valueOf(register.next)]));
        const key = [...next.values()].join();
        if (!seen.has(key)) following.push({ state: next, run: witness });
        seen.add(key);
      }
    }
    frontier = following;
  }
  yield question.kind === "bounded"
    ? { kind: "bound", steps: depth }
    : { kind: "proof", method: "enumeration" };
}

function rank(question: Question, { memoryBits, quantified, foreign }: Shape): number {
  const plain = question.kind === "unbounded" ||
    (question.kind === "bounded" && question.from === 0 && !question.anyState);
  return plain && memoryBits === 0 && !quantified && !foreign ? 1 : 0;
}

export const explicit: Engine = {
  name: "explicit",
  configure(words) {
    if (words.length > 0) throw new InputError("explicit takes no options");
    async function* solve(question: Question, { signal }: SolverContext) {
      yield* search(question, signal);
    }
    return { method: "complete", solver: { name: "explicit", rank, solve } };
  },
};
