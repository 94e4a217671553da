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

/** The index of a clock event among those of the assertion. */
export type Clock = number;

export type Sequence =
  | { readonly kind: "boolean"; readonly condition: Condition; readonly clock: Clock }
  | {
    readonly kind: "delay";
    readonly left?: Sequence;
    readonly range: Range;
    readonly right: Sequence;
    readonly clock: Clock;
  }
  | { readonly kind: "repeat"; readonly body: Sequence; readonly range: Range }
  | {
    readonly kind: "goto" | "nonconsecutive";
    readonly condition: Condition;
    readonly range: Range;
    readonly clock: Clock;
  }
  | {
    readonly kind: "and" | "or" | "intersect" | "within" | "throughout";
    readonly left: Sequence;
    readonly right: Sequence;
  }
  | { readonly kind: "first_match"; readonly body: Sequence }
  /** An assignment to a local variable, by its index: at the end of each match, or at its first tick. */
  | { readonly kind: "assign" | "initialise"; readonly body: Sequence; readonly assignment: number };

/** `nexttime [n]` is `always [n:n]`, `s_nexttime [n]` is `s_eventually [n:n]`, and `case` is a chain of `if`. */
export type Property =
  | { readonly kind: "sequence" | "weak" | "strong"; readonly sequence: Sequence }
  | {
    readonly kind: "|->" | "|=>" | "#-#" | "#=#";
    readonly antecedent: Sequence;
    readonly consequent: Property;
  }
  | { readonly kind: "not"; readonly body: Property }
  | { readonly kind: "and" | "or" | "implies" | "iff"; readonly left: Property; readonly right: Property }
  | {
    readonly kind: "always" | "s_always" | "eventually" | "s_eventually";
    readonly range: Range;
    readonly body: Property;
    readonly clock: Clock;
  }
  | {
    readonly kind: "until" | "s_until" | "until_with" | "s_until_with";
    readonly left: Property;
    readonly right: Property;
    readonly clock: Clock;
  }
  | {
    readonly kind: "if";
    readonly condition: Condition;
    readonly then: Property;
    readonly otherwise?: Property;
    readonly clock: Clock;
  }
  | {
    readonly kind: "accept_on" | "reject_on" | "sync_accept_on" | "sync_reject_on";
    readonly condition: Condition;
    readonly body: Property;
    readonly clock: Clock;
  };

export type PropertyOf<Kind extends Property["kind"]> = Property & { readonly kind: Kind };

export function negation(condition: Condition): Condition {
  return typeof condition === "boolean" ? !condition : { ...condition, negated: !condition.negated };
}

/** The clocks on whose ticks its evaluation begins (IEEE 1800, 16.16.1). */
export function leadingClocks(node: Property | Sequence): Clock[] {
  if (node.kind === "delay" && node.left) return leadingClocks(node.left);
  if (node.kind === "accept_on" || node.kind === "reject_on") return leadingClocks(node.body);
  if ("clock" in node) return [node.clock];
  if ("sequence" in node) return leadingClocks(node.sequence);
  if ("antecedent" in node) return leadingClocks(node.antecedent);
  return "body" in node ? leadingClocks(node.body) : [node.left, node.right].flatMap(leadingClocks);
}

/** Whether one of the operators stands anywhere in the property. */
export function hasOperator(property: Property, operators: RegExp): boolean {
  return operators.test(property.kind) || operandsOf(property).some((part) => hasOperator(part, operators));
}

function operandsOf(property: Property): Property[] {
  if ("sequence" in property) return [];
  if ("consequent" in property) return [property.consequent];
  if ("body" in property) return [property.body];
  if (property.kind !== "if") return [property.left, property.right];
  return property.otherwise ? [property.then, property.otherwise] : [property.then];
}
