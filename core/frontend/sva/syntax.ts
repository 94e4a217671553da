/** Sequences and properties as written. */

/** A number, or the index of a constant expression among those of the assertion. */
export type Bound = number | { readonly expression: number };

/** `$` is `Infinity`. */
export interface Range {
  readonly min: Bound;
  readonly max: Bound;
}

/** A Boolean expression, by its index among those of the assertion, or a constant. */
export type Condition = boolean | { readonly atom: number; readonly negated: boolean };

export type Sequence =
  | { readonly kind: "boolean"; readonly condition: Condition }
  | { readonly kind: "delay"; readonly left?: Sequence; readonly range: Range; readonly right: Sequence }
  | { readonly kind: "repeat"; readonly body: Sequence; readonly range: Range }
  | { readonly kind: "goto" | "nonconsecutive"; readonly condition: Condition; readonly range: Range }
  | {
    readonly kind: "and" | "or" | "intersect" | "within" | "throughout";
    readonly left: Sequence;
    readonly right: Sequence;
  }
  | { readonly kind: "first_match"; readonly body: Sequence };

export type Property =
  | { readonly kind: "sequence"; readonly sequence: Sequence }
  | { readonly kind: "|->" | "|=>"; readonly antecedent: Sequence; readonly consequent: Property }
  | { readonly kind: "not" | "s_eventually"; readonly body: Property }
  | { readonly kind: "and" | "or" | "until"; readonly left: Property; readonly right: Property }
  | {
    readonly kind: "if";
    readonly condition: Condition;
    readonly then: Property;
    readonly otherwise?: Property;
  };

export function negation(condition: Condition): Condition {
  return typeof condition === "boolean" ? !condition : { ...condition, negated: !condition.negated };
}
