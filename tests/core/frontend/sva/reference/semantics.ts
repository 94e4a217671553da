/**
 * Where properties hold, by IEEE 1800, clause 16 and Annex F, evaluated directly on a trace.
 *
 * An attempt has failed once it does not hold even with top to follow, and has succeeded once it holds even with
 * bottom. With `n` as `Infinity`, the word is a lasso.
 */
import { LONGEST, Matches, members } from "./matches.ts";

/** On a lasso, a weak sequence is followed this far. That leaves it 16 steps of top to finish in. */
const HORIZON = LONGEST - 16;

function range(from, to) {
  const numbers = [];
  for (let number = from; number <= to; number++) numbers.push(number);
  return numbers;
}

export class Semantics extends Matches {
  /** A lasso's trace is unrolled well beyond `stem + loop` steps, and repeats with that period from `stem` on. */
  constructor(trace, lasso) {
    super(trace);
    this.lasso = lasso;
  }

  /** The steps from `at` on that differ in what follows them. Step `n` stands for all of top or bottom. */
  #from(at, n) {
    return range(at, n === Infinity ? Math.max(at, this.lasso.stem) + this.lasso.loop - 1 : n);
  }

  #earliestLike(step) {
    const { stem, loop } = this.lasso;
    return step < stem ? step : stem + (step - stem) % loop;
  }

  /** The step of the clock's tick number `count` from `at` on, counting from 0, if the word has it. */
  #tick(clock, count, n, top, at) {
    const first = this.#from(Math.min(at, n), n).find((step) => step === n || this.ticks(clock, step));
    if (first === undefined || first === n) return top ? first : undefined;
    return count === 0 ? first : this.#tick(clock, count - 1, n, top, first + 1);
  }

  /** The numbers of the ticks in a range. One without an end stops where nothing new can come. */
  #counts({ min, max }, n, at) {
    return range(min, Math.min(max, min + this.#from(at, n).length + (this.lasso?.loop ?? 0)));
  }

  /** Where a consequent starts, and with what `v`, once for each match of its antecedent. */
  triggers({ op, left, nextClock }, n, top, at, v = 0) {
    return this.of(left, n, top, at, v).flatMap((mask, value) =>
      [...members(mask)].flatMap((length) => {
        if (op[1] === "-") return length > 0 ? [[at + length - 1, value]] : [];
        const step = this.#tick(nextClock, 0, n, top, at + length);
        return step === undefined ? [] : [[step, value]];
      })
    );
  }

  holds(property, n, top, start, v = 0) {
    const at = n === Infinity ? this.#earliestLike(start) : Math.min(start, n);
    return this.knownOf(property, n, top)[4 * at + v] ??= this.#holds(
      property,
      n,
      top && n < Infinity,
      at,
      v,
    );
  }

  #holds(property, n, top, at, v) {
    const { op, left, right, body, clock } = property;
    const holds = (part, step = at, value = v) => this.holds(part, n, top, step, value);
    // A strong operator needs its tick in the word. A weak one is excused unless the complement word has it.
    const strongly = (part) => (count) => {
      const step = this.#tick(clock, count, n, top, at);
      return step !== undefined && holds(part, step);
    };
    const weakly = (part) => (count) => {
      const step = this.#tick(clock, count, n, !top, at);
      return step === undefined || holds(part, step);
    };
    switch (op) {
      case "strong":
        return this.lengths(body, n, top, at, v) > 1;
      case "weak":
        return (n === Infinity || this.lengths(body, n, top, at, v) > 1) &&
          range(at, n === Infinity ? at + HORIZON : n).every((cut) =>
            this.lengths(body, cut, true, at, v) > 1
          );
      case "clocked":
        return holds(body);
      case "declared": {
        const step = this.#tick(clock, 0, n, !top, at);
        return step === undefined || holds(body, step, step < n ? property.value(this.trace, step) : 0);
      }
      case "not":
        return !this.holds(body, n, !top, at, v);
      case "|->":
      case "|=>":
        return this.triggers(property, n, !top, at, v).every((start) => holds(right, ...start));
      case "#-#":
      case "#=#":
        return this.triggers(property, n, top, at, v).some((start) => holds(right, ...start));
      case "both":
        return holds(left) && holds(right);
      case "either":
        return holds(left) || holds(right);
      case "implies":
        return !this.holds(left, n, !top, at, v) || holds(right);
      case "iff":
        return [[left, right], [right, left]].every(([one, other]) =>
          !this.holds(one, n, !top, at, v) || holds(other)
        );
      case "if":
      case "case": {
        const step = this.#tick(clock, 0, n, !top, at);
        if (step === undefined || step === n) return step === undefined;
        const branch = property.branch(this.trace, step, v);
        return !branch || holds(branch, step);
      }
      case "nexttime":
        return weakly(body)(property.min);
      case "s_nexttime":
        return strongly(body)(property.min);
      case "always":
        return this.#counts(property, n, at).every(weakly(body));
      case "s_always":
        return this.#counts(property, n, at).every(strongly(body));
      case "eventually":
        return this.#counts(property, n, at).some(weakly(body));
      case "s_eventually":
        return this.#counts(property, n, at).some(strongly(body));
      case "until":
      case "s_until":
      case "until_with":
      case "s_until_with": {
        const steps = this.#from(at, n).filter((step) => step === n || this.ticks(clock, step));
        const end = steps.find((step) => holds(right, step)) ?? Infinity;
        if (end === Infinity && op.startsWith("s_")) return false;
        return steps.every((step) =>
          step > end || (step === end && !op.endsWith("_with")) || holds(left, step)
        );
      }
      case "accept_on":
      case "sync_accept_on":
        return holds(body) || this.#aborts(property, n, at).some((cut) => this.holds(body, cut, true, at, v));
      case "reject_on":
      case "sync_reject_on":
        return holds(body) &&
          this.#aborts(property, n, at).every((cut) => this.holds(body, cut, false, at, v));
    }
    throw new Error(`unknown property ${op}`);
  }

  #aborts({ op, condition, clock }, n, at) {
    return this.#from(at, n).filter((step) =>
      step < n && condition.test(this.trace, step) && (!op.startsWith("sync_") || this.ticks(clock, step))
    );
  }

  /** IEEE 1800, 16.14.8, on what the first `n` steps show. */
  nonvacuous(property, n, at, v = 0) {
    const { op, left, right, body, clock } = property;
    const real = (part, step = at, value = v) => this.nonvacuous(part, n, step, value);
    const [succeeded, failed] = [false, true].map((top) => (part, step, cut = n) =>
      this.holds(part, cut, top, step, v) !== top
    );
    /** Whether `found` is true at a tick before which `goesOn` is at every tick, from tick number `min` on. */
    const reaches = ({ min = 0, max = Infinity }, found, goesOn) => {
      const steps = this.#counts({ min, max }, n, at).flatMap((count) =>
        this.#tick(clock, count, n, false, at) ?? []
      );
      return steps.some((step, count) => found(step) && steps.slice(0, count).every(goesOn));
    };
    if (op === "weak" || op === "strong") return true;
    if (op === "not" || op === "clocked") return real(body);
    if (op === "both" || op === "either" || op === "iff") return real(left) || real(right);
    if (op === "implies") return succeeded(left, at) && real(left) && real(right);
    if (op === "declared") {
      return reaches({ max: 0 }, (step) => real(body, step, property.value(this.trace, step)), () => true);
    }
    if (/^[|#]/.test(op)) {
      return this.triggers(property, n, false, at, v).some((start) => real(right, ...start));
    }
    if (op === "if" || op === "case") {
      const taken = (step) => property.branch(this.trace, step, v);
      return reaches({ max: 0 }, (step) => taken(step) && real(taken(step), step), () => true);
    }
    if (/nexttime|always|eventually/.test(op)) {
      return reaches(
        property,
        (step) => real(body, step),
        (step) => (/always/.test(op) ? succeeded : failed)(body, step),
      );
    }
    if (/until/.test(op)) {
      const found = (step) => real(left, step) || (!op.endsWith("_with") && real(right, step));
      return reaches({}, found, (step) => succeeded(left, step) && failed(right, step));
    }
    const [cut = n] = this.#aborts(property, n, at);
    return this.nonvacuous(body, cut, at, v) && (succeeded(body, at, cut) || failed(body, at, cut));
  }
}
