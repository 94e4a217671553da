/** Sizes beyond which an assertion is refused. docs/sva.md lists them. */
export const SVA_LIMITS = {
  /** Flip-flops of one checker, apart from those of `$past`. */
  states: 4096,
  transitions: 32_768,
  /** Steps of work on one property, so that a hopeless one is refused within seconds. */
  work: 4_000_000,
  /** Values of one local variable that one attempt holds in registers at once. */
  copies: 16,
  /** Bits of local variables that an assumption keeps for an unbounded time. Each doubles its checker. */
  storedBits: 8,
  /** Sets of parameter values for which one assertion gets a checker. */
  variants: 256,
  /** The values tried for a bound whose value only Yosys can work out. */
  guessedBound: 32,
} as const;

/** Why a property cannot become a checker. The caller knows where the property stands. */
export class Unbuildable extends Error {}

export class TooLarge extends Unbuildable {
  constructor(what: string) {
    super(`this property needs ${what}; shorten its delays and repetitions, or count cycles in a register`);
  }
}
