/** The option `reset`: an assumption that applies it, and properties that wait for its end. */
import type { Options } from "../taskfile/task.ts";
import { heldBehind, sampledAtEdge } from "./histories.ts";
import type { Model, Property } from "./model.ts";
import { resetCondition, resetsIn } from "./reset_expression.ts";
import { fromStep, previously } from "./terms/monitors.ts";
import { partsOf, piecesOf, substitution } from "./terms/substitute.ts";
import { mask, type Term } from "./terms/term.ts";
import type { Terms } from "./terms/terms.ts";

/** How many registers in a row the value of a reset is followed through. */
const MOST_STAGES = 16;

export interface Reset {
  /** True in the first `reset_cycles` steps. */
  readonly resetting: Term;
  /** True in the step after each of those. */
  readonly wasResetting: Term;
  readonly assumption: Property;
  /** A term with the values that the reset gives to the inputs. */
  during(term: Term): Term;
  /** A term with the values that the reset gives to registers which have no initial value. */
  settled(term: Term): Term;
}

export function resetOf(model: Model, options: Options): Reset | undefined {
  if (options.reset === undefined) return undefined;
  const t = model.terms;
  const steps = options.reset_cycles ?? 1;
  const resets = resetsIn(options.reset).map((tokens) => resetCondition(model, tokens));
  const [applied, released] = [t.all(resets), t.all(resets.map((reset) => t.not(reset)))];
  const resetting = steps === 1 ? t.first : t.not(fromStep(t, steps));
  const condition = t.ite(resetting, applied, options.reset_again ? t.true : released);
  const inputs = impliedValues(t, applied);
  return {
    resetting,
    wasResetting: previously(t, resetting),
    assumption: { kind: "assume", path: ["reset"], name: "reset", condition, enable: t.true, clocked: false },
    during: substitution(t, inputs),
    settled: substitution(t, resetValues(model, inputs, steps)),
  };
}

/** The parts of a conjunction of single signals. Anything else, such as a comparison of a vector, is one part. */
function conjunctsOf(t: Terms, condition: Term): Term[] {
  const negated = condition.op === "not" ? condition.args[0] : undefined;
  if (negated?.op === "or") return negated.args.flatMap((arg) => conjunctsOf(t, t.not(arg)));
  return condition.op === "and" ? condition.args.flatMap((arg) => conjunctsOf(t, arg)) : [condition];
}

/** The values of those signals that a condition fixes by itself. */
export function impliedValues(t: Terms, condition: Term): Map<Term, Term> {
  return new Map(
    conjunctsOf(t, condition).map((part): [Term, Term] => {
      if (part.op === "eq" && part.args[1].op === "const") return [part.args[0], part.args[1]];
      return part.op === "not" ? [part.args[0], t.false] : [part, t.true];
    }),
  );
}

/** The registers without an initial value that are constant after some steps with these inputs. */
export function resetValues(
  { terms: t, origins }: Model,
  inputs: ReadonlyMap<Term, Term>,
  steps: number,
): Map<Term, Term> {
  const registers = [...origins].flatMap(([one, { kind }]) =>
    one.op === "register" && kind !== "past" ? one : []
  );
  const flipFlops = registers.map((register) => {
    const sampled = sampledAtEdge(register);
    return { register, output: sampled ? register.next : register, input: (sampled ?? register).next };
  });
  let values = new Map<Term, Term>();
  for (let step = 0, known = -1; step < Math.min(steps, MOST_STAGES) && values.size > known; step++) {
    known = values.size;
    const fold = substitution(t, new Map([...inputs, ...values]));
    values = new Map(
      flipFlops.flatMap(({ output, input }) => fold(input).op === "const" ? [[output, fold(input)]] : []),
    );
  }
  for (const { register, output } of flipFlops) {
    if (register.initial.known === mask(register.width)) values.delete(output);
  }
  return values;
}

/** The property, disabled while the values that it judges are those of the reset. `earlier` are the histories. */
export function afterReset(
  model: Model,
  reset: Reset,
  property: Property,
  earlier: ReadonlySet<Term>,
): Property {
  const t = model.terms;
  if (property.kind === "assume" && holdsInReset(model, reset, property, earlier)) return property;
  const first = (value: Term) => substitution(t, new Map([[t.first, value]]))(property.enable);
  if (property.kind !== "assume" && property.enable !== t.false && first(t.false) === t.false) {
    // An `initial` one judges the first step that is checked.
    return { ...property, enable: t.all([first(t.true), reset.wasResetting, t.not(reset.resetting)]) };
  }
  return { ...property, enable: t.and(property.enable, t.not(judgesReset(model, reset, property))) };
}

function holdsInReset(model: Model, reset: Reset, property: Property, earlier: ReadonlySet<Term>): boolean {
  const t = model.terms;
  const broken = t.and(property.enable, t.not(property.condition));
  const samples = isLate(model, property)
    ? [...partsOf([broken])].filter((part) => isSample(model, part))
    : [];
  const judged = substitution(
    t,
    new Map(samples.map((one) => [one, one.op === "register" ? one.next : one])),
  )(broken);
  const forbidsReset = reset.during(property.condition) === t.false &&
    reset.during(property.enable) !== t.false;
  return !forbidsReset && reset.during(judged) !== t.true && partsOf([judged]).isDisjointFrom(earlier);
}

function judgesReset(model: Model, { resetting, wasResetting }: Reset, property: Property): Term {
  const t = model.terms;
  const held = heldBehind(property.enable);
  if (!held || !isSample(model, held)) return isLate(model, property) ? wasResetting : resetting;
  // Under multiclock, older Yosys repeats a clocked check until the next edge.
  const [edge, yes] = property.enable.args;
  const ticks = yes === held ? t.not(edge) : edge;
  return t.register(1, { value: 1n, known: 1n }, (before) => t.ite(ticks, wasResetting, before)).next;
}

/** Whether it judges the values of the step before. A clocked assumption has usually been moved a step earlier. */
function isLate(model: Model, { kind, clocked, condition }: Property): boolean {
  return isSample(model, condition) || (clocked && kind !== "assume");
}

/** Whether the term is a register that Yosys added to sample a clocked check. */
function isSample({ origins }: Model, term: Term): boolean {
  const [{ whole }] = piecesOf(term);
  const origin = whole.op === "register" && whole.next !== whole ? origins.get(whole) : undefined;
  return origin?.kind === "register" && origin.chunks().every(({ hidden }) => hidden);
}
