/**
 * The formal semantics of IEEE 1800, Annex F, evaluated directly on a trace. It shares nothing with core/sva:
 * no automata, no derivatives, and trees of its own.
 *
 * A word is the first `n` steps of the trace, followed for ever by "top", which satisfies every Boolean, or by
 * "bottom", which satisfies none. An attempt has failed once it does not hold even with top to follow, and has
 * succeeded once it holds even with bottom.
 */

/** Sets of match lengths are bit masks, so lengths go up to 30. The generator keeps its properties within that. */
const LONGEST = 30;
const ALL = 0x7fffffff;

function* members(mask) {
  for (let length = 0; mask >>> length; length++) if ((mask >>> length) & 1) yield length;
}

export class Semantics {
  #lengths = [];

  /** `trace[step]` has the value of each signal. It may grow; call `forget` after changing its last step. */
  constructor(trace) {
    this.trace = trace;
  }

  forget() {
    this.#lengths.length = Math.min(this.#lengths.length, 2 * this.trace.length);
  }

  /** The lengths of the matches of a sequence that start at `start`. */
  lengths(sequence, n, top, start) {
    const at = Math.min(start, n);
    const known = this.#lengths[2 * n + Number(top)] ??= new Map();
    const row = known.get(sequence) ?? known.set(sequence, []).get(sequence);
    return row[at] ??= this.#match(sequence, n, top, at);
  }

  #match(sequence, n, top, at) {
    const of = (part) => (start) => this.lengths(part, n, top, start);
    const letter = (test) => (start) => (start < n ? test(this.trace, start) : top) ? 0b10 : 0;
    const tick = letter(() => true);
    const follow = (mask, next, overlap = 0) => {
      let result = 0;
      for (const length of members(mask)) {
        if (length >= overlap) result |= (next(at + length - overlap) >>> overlap) << length;
      }
      return result & ALL;
    };
    const repeat = (mask, next, min, max) => {
      let result = min === 0 ? mask : 0;
      for (let count = 1; count <= Math.min(max, min + LONGEST) && mask; count++) {
        mask = follow(mask, next);
        if (count > min && (mask & ~result) === 0) break;
        if (count >= min) result |= mask;
      }
      return result;
    };
    const { op, left, right, body, min, max } = sequence;
    switch (op) {
      case "boolean":
        return letter(sequence.test)(at);
      case "*":
        return repeat(1, of(body), min, max);
      case "##": {
        if (!left) return follow(repeat(1, tick, min, max), of(right));
        const fused = min === 0 ? follow(of(left)(at), of(right), 1) : 0;
        return fused |
          (max > 0 ? follow(repeat(of(left)(at), tick, Math.max(min - 1, 0), max - 1), of(right)) : 0);
      }
      case "->":
      case "=": {
        // Count the occurrences. Top may count as one or not, as suits.
        let [counts, result] = [[0], min === 0 ? 1 : 0];
        for (let length = 1; length <= LONGEST && counts.length > 0; length++) {
          const hit = letter(body.test)(at + length - 1);
          const miss = letter((trace, step) => !body.test(trace, step))(at + length - 1);
          const hits = hit ? counts.map((count) => count + 1).filter((count) => count <= max) : [];
          counts = [...new Set([...hits, ...(miss ? counts : [])])];
          if ((op === "->" ? hits : counts).some((count) => count >= min)) result |= 1 << length;
        }
        return result;
      }
      case "or":
        return of(left)(at) | of(right)(at);
      case "intersect":
        return of(left)(at) & of(right)(at);
      case "and": {
        const padded = (part) => repeat(of(part)(at), tick, 0, Infinity);
        return (padded(left) & of(right)(at)) | (of(left)(at) & padded(right));
      }
      case "throughout":
        return repeat(1, of(left), 0, Infinity) & of(right)(at);
      case "within":
        return repeat(follow(repeat(1, tick, 0, Infinity), of(left)), tick, 0, Infinity) & of(right)(at);
      case "first_match": {
        // No proper prefix may match, where a prefix is read with top and bottom swapped.
        const [earliest = LONGEST] = members(this.lengths(body, n, !top, at));
        return of(body)(at) & (2 ** (earliest + 1) - 1);
      }
    }
    throw new Error(`unknown sequence ${op}`);
  }

  /** Where the consequent of an implication starts, once for each match of its antecedent. */
  triggers(property, n, top, at) {
    const lengths = [...members(this.lengths(property.left, n, top, at))];
    const starts = property.op === "|->"
      ? lengths.filter(Boolean).map((length) => at + length - 1)
      : lengths.map((length) => at + length);
    return starts.filter((start) => top || start < n);
  }

  holds(property, n, top, start) {
    const at = Math.min(start, n);
    const { op, left, right, body } = property;
    const from = (step) => Array.from({ length: n - step + 1 }, (_, offset) => step + offset);
    const holds = (part, step = at) => this.holds(part, n, top, step);
    switch (op) {
      case "weak":
        return this.lengths(body, n, top, at) > 1 &&
          from(at).every((cut) => this.lengths(body, cut, true, at) > 1);
      case "not":
        return !this.holds(body, n, !top, at);
      case "|->":
      case "|=>":
        return this.triggers(property, n, !top, at).every((step) => holds(right, step));
      case "both":
        return holds(left) && holds(right);
      case "either":
        return holds(left) || holds(right);
      case "if":
        if (at === n) return top || (holds(left) && (!right || holds(right)));
        return body.test(this.trace, at) ? holds(left) : !right || holds(right);
      case "until": {
        const end = from(at).find((step) => holds(right, step)) ?? Infinity;
        return from(at).every((step) => step >= end || holds(left, step));
      }
      case "s_eventually":
        return from(at).some((step) => holds(body, step));
    }
    throw new Error(`unknown property ${op}`);
  }

  /** IEEE 1800, 16.14.8, on what the first `n` steps show. */
  nonvacuous(property, n, at) {
    const { op, left, right, body } = property;
    if (op === "|->" || op === "|=>") {
      return this.triggers(property, n, false, at).some((step) => this.nonvacuous(right, n, step));
    }
    const parts = op === "if" ? [body.test(this.trace, at) ? left : right] : [left, right, body];
    return op === "weak" || parts.some((part) => part && this.nonvacuous(part, n, at));
  }
}
