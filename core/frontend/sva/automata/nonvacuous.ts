/** When an attempt is not vacuous (IEEE 1800, 16.14.8). A cover counts only such successes. */
import type { Obligation, Obligations } from "./obligations.ts";
import { negation, type Property, type PropertyOf } from "../syntax/syntax.ts";

export function nonvacuous(property: Property, obligations: Obligations): Obligation {
  const { sequences } = obligations;
  const of = (part: Property) => nonvacuous(part, obligations);
  const either = (left: Obligation, right: Obligation) =>
    [left, right].includes(obligations.true) ? obligations.true : obligations.or(left, right);
  switch (property.kind) {
    case "sequence":
    case "weak":
    case "strong":
      return obligations.true;
    case "not":
      return of(property.body);
    case "|->":
    case "|=>":
    case "#-#":
    case "#=#":
      return obligations.some(obligations.antecedent(property), of(property.consequent));
    case "and":
    case "or":
    case "iff":
      return either(of(property.left), of(property.right));
    case "implies":
      return obligations.and(
        obligations.and(obligations.of(property.left), of(property.left)),
        of(property.right),
      );
    case "if": {
      const { clock, condition, then, otherwise } = property;
      const left = obligations.some(sequences.atTick(clock, condition), of(then));
      return otherwise
        ? either(left, obligations.some(sequences.atTick(clock, negation(condition)), of(otherwise)))
        : left;
    }
    case "always":
    case "s_always":
    case "eventually":
    case "s_eventually":
      return inWindow(property, obligations);
    case "until":
    case "s_until":
    case "until_with":
    case "s_until_with": {
      const { kind, left, right, clock } = property;
      const found = kind.endsWith("_with") ? of(left) : either(of(left), of(right));
      const goesOn = obligations.and(obligations.of(left), obligations.not(obligations.of(right)));
      return found === obligations.true && !sequences.ticks
        ? found
        : obligations.until(goesOn, found, clock, true);
    }
    default: {
      // The condition must stay false until the operand has succeeded or failed.
      const holds = obligations.of(property.body);
      const body = obligations.and(of(property.body), obligations.or(holds, obligations.not(holds)));
      return obligations.make({ kind: "reject", guard: obligations.abortCondition(property), body });
    }
  }
}

/** The operand is not vacuous at some tick of the range, and no earlier tick has decided the whole. */
function inWindow(
  { kind, range, clock, body }: PropertyOf<"always" | "s_always" | "eventually" | "s_eventually">,
  obligations: Obligations,
): Obligation {
  const { sequences } = obligations;
  const after = (ticks: number, then: Obligation) =>
    obligations.some(sequences.terms.repeat(sequences.atTick(clock), ticks + 1, ticks + 1), then);
  const [[min, max], found] = [sequences.range(range), nonvacuous(body, obligations)];
  if (found === obligations.true) return min === 0 && !sequences.ticks ? found : after(min, found);
  const goesOn = kind.endsWith("always") ? obligations.of(body) : obligations.not(obligations.of(body));
  if (max === Infinity) return after(min, obligations.until(goesOn, found, clock, true));
  let rest = found;
  for (let tick = max; tick > min; tick--) {
    rest = obligations.or(found, obligations.and(goesOn, after(1, rest)));
  }
  return after(min, rest);
}
