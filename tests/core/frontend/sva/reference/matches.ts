/**
 * Where sequences match, by IEEE 1800, Annex F. It shares nothing with core/frontend/sva: no automata, no
 * derivatives, and trees of its own.
 *
 * A word is the first `n` steps of the trace, followed for ever by "top", which satisfies every Boolean, or by
 * "bottom", which satisfies none. A node with a `clock` looks only at the steps in which that clock ticks. There is
 * one local variable, `v`, of two bits.
 */

/** Sets of match lengths are bit masks, so lengths go up to 30. The generator keeps its properties within that. */
export const LONGEST = 30;
const ALL = 0x7fffffff;

export function* members(mask) {
  for (let length = 0; mask >>> length; length++) if ((mask >>> length) & 1) yield length;
}

/** A set of matches has, for each value that `v` has at their end, the mask of their lengths. */
const NONE = [0, 0, 0, 0];
const only = (v, mask) => [v === 0 ? mask : 0, v === 1 ? mask : 0, v === 2 ? mask : 0, v === 3 ? mask : 0];
const union = (some, others) => some.map((mask, v) => mask | others[v]);
const among = (matches, lengths) => matches.map((mask) => mask & lengths);
export const lengthsOf = ([a, b, c, d]) => a | b | c | d;

export class Matches {
  #known = new Map();

  /** `trace[step]` has the value of each signal. It may grow; call `forget` after changing its last step. */
  constructor(trace) {
    this.trace = trace;
  }

  forget() {
    for (const key of this.#known.keys()) if (key >= 2 * this.trace.length) this.#known.delete(key);
  }

  ticks(clock, step) {
    return !clock || this.trace[step].ticks[clock];
  }

  /** What has been found for a node on a word, by `4 * step + v`. */
  knownOf(node, n, top) {
    const word = 2 * n + Number(top);
    const known = this.#known.get(word) ?? this.#known.set(word, new Map()).get(word);
    return known.get(node) ?? known.set(node, []).get(node);
  }

  of(sequence, n, top, start, v = 0) {
    const at = Math.min(start, n);
    return this.knownOf(sequence, n, top)[4 * at + v] ??= this.#match(sequence, n, top, at, v);
  }

  lengths(...where) {
    return lengthsOf(this.of(...where));
  }

  #match(sequence, n, top, at, v) {
    const { op, left, right, body, min, max, clock } = sequence;
    const of = (part) => (start, value) => this.of(part, n, top, start, value);
    const letter = (test) => (start, value) => {
      let step = start;
      while (step < n && step - start < LONGEST && !this.ticks(clock, step)) step++;
      if (step - start >= LONGEST) return NONE;
      if (step < n) return only(value, test(this.trace, step, value) ? 2 << (step - start) : 0);
      // Top may count as a tick or not, as suits.
      return only(value, !top ? 0 : clock ? (ALL << (step - start + 1)) & ALL : 2);
    };
    const tick = letter(() => true);
    const follow = (matches, next, overlap = 0) => {
      const result = [...NONE];
      for (let value = 0; value < 4; value++) {
        for (let length = overlap; matches[value] >>> length; length++) {
          if (!((matches[value] >>> length) & 1)) continue;
          const more = next(at + length - overlap, value);
          for (let end = 0; end < 4; end++) result[end] |= ((more[end] >>> overlap) << length) & ALL;
        }
      }
      return result;
    };
    const repeat = (matches, next, min, max) => {
      let result = min === 0 ? matches : NONE;
      for (let count = 1; count <= Math.min(max, min + LONGEST) && lengthsOf(matches); count++) {
        matches = follow(matches, next);
        if (count > min && matches.every((mask, value) => (mask & ~result[value]) === 0)) break;
        if (count >= min) result = union(result, matches);
      }
      return result;
    };
    const padded = (matches) => repeat(matches, tick, 0, Infinity);
    // The value of `v` comes from the side that may assign it.
    const both = (first, second) =>
      sequence.leftAssigns ? among(first, lengthsOf(second)) : among(second, lengthsOf(first));
    const empty = only(v, 1);
    switch (op) {
      case "boolean":
        return letter(sequence.test)(at, v);
      case "clocked":
        return of(body)(at, v);
      case "assign":
        return follow(
          of(body)(at, v),
          (step, value) => only(step < n ? sequence.value(this.trace, step, value) & 3 : 0, 2),
          1,
        );
      case "*":
        return repeat(empty, of(body), min, max);
      case "##": {
        if (!left) return follow(repeat(empty, tick, min, max), of(right));
        const fused = min === 0 ? follow(of(left)(at, v), of(right), 1) : NONE;
        if (max === 0) return fused;
        return union(fused, follow(repeat(of(left)(at, v), tick, Math.max(min - 1, 0), max - 1), of(right)));
      }
      case "->":
      case "=":
        return only(v, this.#counted(sequence, n, top, at, v));
      case "or":
        return union(of(left)(at, v), of(right)(at, v));
      case "intersect":
        return both(of(left)(at, v), of(right)(at, v));
      case "and": {
        const [first, second] = [of(left)(at, v), of(right)(at, v)];
        return union(both(padded(first), second), both(first, padded(second)));
      }
      case "throughout":
        return both(repeat(empty, of(left), 0, Infinity), of(right)(at, v));
      case "within":
        return both(padded(follow(padded(empty), of(left))), of(right)(at, v));
      case "first_match": {
        // No proper prefix may match, where a prefix is read with top and bottom swapped.
        const [earliest = LONGEST] = members(this.lengths(body, n, !top, at, v));
        return among(of(body)(at, v), 2 ** (earliest + 1) - 1);
      }
    }
    throw new Error(`unknown sequence ${op}`);
  }

  /** Counts the occurrences of a Boolean. Top may count as one or not, as suits. */
  #counted({ op, body, min, max, clock }, n, top, at, v) {
    let [counts, result] = [[0], min === 0 ? 1 : 0];
    for (let length = 1; length <= LONGEST && counts.length > 0; length++) {
      const step = at + length - 1;
      if (step < n && !this.ticks(clock, step)) continue;
      const hit = step < n ? body.test(this.trace, step, v) : top;
      const hits = hit ? counts.map((count) => count + 1).filter((count) => count <= max) : [];
      counts = [...new Set([...hits, ...((step < n ? !hit : top) ? counts : [])])];
      if ((op === "->" ? hits : counts).some((count) => count >= min)) result |= 1 << length;
    }
    return result;
  }
}
