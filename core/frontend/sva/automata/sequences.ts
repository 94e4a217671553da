/** Rewrites sequences as terms: the derived operators as IEEE 1800, F.3.4 defines them, and clocks as F.5.1 does. */
import { ALWAYS, type Guard } from "./guards.ts";
import { Unbuildable } from "../limits.ts";
import {
  type Bound,
  type Clock,
  type Condition,
  leadingClocks,
  negation,
  type Range,
  type Sequence,
} from "../syntax/syntax.ts";
import type { Term, Terms } from "./terms.ts";

export class Sequences {
  /**
   * `bounds` has the value of each constant expression among the delays and counts. Where a letter is a step of
   * the global clock, `ticks` has the atom that says of each clock that it ticks. Otherwise every letter is a tick.
   */
  constructor(
    readonly terms: Terms,
    readonly bounds: readonly number[],
    readonly ticks?: readonly number[],
  ) {}

  of(sequence: Sequence): Term {
    const { terms } = this;
    switch (sequence.kind) {
      case "boolean":
        return this.atTick(sequence.clock, sequence.condition);
      case "delay":
        return this.#delay(sequence);
      case "repeat":
        return terms.repeat(this.of(sequence.body), ...this.range(sequence.range));
      case "goto":
      case "nonconsecutive": {
        const { clock, condition, range } = sequence;
        const wait = terms.repeat(this.atTick(clock, negation(condition)), 0, Infinity);
        const hits = terms.repeat(terms.then(wait, this.atTick(clock, condition)), ...this.range(range));
        return sequence.kind === "goto" ? hits : terms.then(hits, wait);
      }
      case "first_match":
        return this.#firstMatch(this.of(sequence.body));
      case "assign": {
        const body = this.of(sequence.body);
        if (body.nullable) {
          throw new Unbuildable("a sequence that can match no cycle at all cannot have a match item");
        }
        return terms.pair("fuse", body, terms.assign(sequence.assignment));
      }
      case "initialise": {
        const body = this.of(sequence.body);
        const first = terms.pair(
          "fuse",
          this.atTick(leadingClocks(sequence)[0]),
          terms.assign(sequence.assignment),
        );
        const whole = terms.pair("fuse", first, body);
        return body.nullable ? terms.pair("either", whole, terms.empty) : whole;
      }
      default:
        return this.#combined(sequence.kind, this.of(sequence.left), this.of(sequence.right));
    }
  }

  /** The letters on which the clock ticks. */
  tick(clock: Clock, negated = false): Guard {
    return this.ticks ? this.terms.guards.of({ atom: this.ticks[clock], negated }) : ALWAYS;
  }

  /** Ends at the first tick of the clock from here on, if the condition holds there. */
  atTick(clock: Clock, condition: Condition = true): Term {
    const { terms } = this;
    const letter = terms.letter(this.tick(clock), condition);
    return this.ticks
      ? terms.then(terms.repeat(terms.letter(this.tick(clock, true)), 0, Infinity), letter)
      : letter;
  }

  /** Ends where something with these leading clocks begins, if that is to be after the end of `term`. */
  oneLater(term: Term, clocks: readonly Clock[]): Term {
    const several = new Set(clocks.map((clock) => this.tick(clock))).size > 1;
    return this.terms.then(term, several ? this.terms.anyLetter : this.atTick(clocks[0]));
  }

  range(range: Range): [min: number, max: number] {
    const value = (bound: Bound) => typeof bound === "number" ? bound : this.bounds[bound.expression];
    const [min, max] = [value(range.min), value(range.max)];
    if (min < 0 || max < min) {
      throw new Unbuildable(`[${min}:${max === Infinity ? "$" : max}] is not a range of cycles`);
    }
    return [min, max];
  }

  #delay(sequence: Sequence & { kind: "delay" }): Term {
    const { terms } = this;
    const [left, right] = [sequence.left && this.of(sequence.left), this.of(sequence.right)];
    const [[min, max], tick] = [this.range(sequence.range), this.atTick(sequence.clock)];
    if (!left) return terms.then(terms.repeat(tick, min, max), right);
    if (max === 0) return terms.pair("fuse", left, right);
    const later = terms.then(left, terms.then(terms.repeat(tick, Math.max(min - 1, 0), max - 1), right));
    return min > 0 ? later : terms.pair("either", terms.pair("fuse", left, right), later);
  }

  #combined(kind: "and" | "or" | "intersect" | "within" | "throughout", left: Term, right: Term): Term {
    const { terms } = this;
    if (kind === "or") return terms.pair("either", left, right);
    const shared = (left.mayWrite & (right.reads | right.mayWrite)) | (right.mayWrite & left.reads);
    if (shared !== 0n) {
      const name = terms.values.nameIn(shared);
      throw new Unbuildable(
        `a local variable, "${name}", that one side of "${kind}" assigns and the other uses is not supported`,
      );
    }
    const anything = terms.repeat(terms.anyLetter, 0, Infinity);
    switch (kind) {
      case "intersect":
        return terms.pair("both", left, right);
      case "throughout":
        return terms.pair("both", terms.repeat(left, 0, Infinity), right);
      case "within":
        return terms.pair("both", terms.then(anything, terms.then(left, anything)), right);
      case "and":
        return terms.pair(
          "either",
          terms.pair("both", terms.then(left, anything), right),
          terms.pair("both", left, terms.then(right, anything)),
        );
    }
  }

  /** A copy without the assignments finds the tick of the first match, and the sequence itself the values there. */
  #firstMatch(body: Term): Term {
    const { terms } = this;
    if (body.mayWrite === 0n) return terms.first([body]);
    const plain = terms.withoutAssignments(body);
    if ((plain.reads & body.mayWrite) !== 0n) {
      const name = terms.values.nameIn(plain.reads & body.mayWrite);
      throw new Unbuildable(
        `a local variable, "${name}", that is both assigned and tested inside first_match is not supported`,
      );
    }
    return terms.pair("both", terms.first([plain]), body);
  }
}
