import { GENERATED } from "../frontend/sva/circuits/placeholders.ts";
import { heldBehind, type LoweredHistory, type NativeHistory } from "./histories.ts";
import type { Model, Origin } from "./model.ts";
import { walk } from "./terms/cone.ts";
import { type Piece, piecesOf } from "./terms/substitute.ts";
import { FREE, type Input, mask, type Register, type Term } from "./terms/term.ts";

/**
 * The values that operands have before the first tick. Each bit of each signal has one, whoever asks for it, and an
 * expression has the value that follows from those of its signals (IEEE 1800, 16.5.1).
 */
export class FirstValues {
  /** The free values that were needed. */
  readonly origins: Map<Input | Register, Origin> = new Map();
  /** By signal, for those of its bits that have a value so far. */
  readonly #bits = new Map<Term, Term[]>();
  /** The signals whose value comes from a declaration. */
  readonly #declared = new Set<Term>();
  /** Before the first tick, the history of an operand has the value of that operand. */
  readonly #operands: ReadonlyMap<Term, Term>;
  /** The placeholders that make a history x at the first tick. Before that tick nothing has changed, so they are 0. */
  readonly #unknowns: ReadonlySet<Term>;
  #named?: ReadonlySet<Term>;

  constructor(private readonly model: Model, histories: readonly (LoweredHistory | NativeHistory)[]) {
    this.#operands = new Map(histories.map(({ value, operand }) => [value, operand]));
    this.#unknowns = new Set(histories.flatMap((one) => "unknown" in one && one.unknown ? one.unknown : []));
  }

  /** The bits of signals that an operand is computed from. */
  signalsOf(operand: Term): Piece[] {
    return this.#partsOf(operand).flatMap((part) => this.#asSignal(part) ?? []);
  }

  isDeclared(signal: Term): boolean {
    return this.#declared.has(signal);
  }

  /** Gives the operand's signals their initial values. Without `all`, only plain registers that have one get it. */
  takeDeclared(operand: Term, all: boolean): void {
    const t = this.model.terms;
    for (const { whole } of this.signalsOf(operand)) {
      const register = whole.op === "register" ? whole : heldBehind(whole);
      const initial = register?.initial.known === mask(whole.width) ? register.initial : undefined;
      if (this.#declared.has(whole) || (!initial && !all)) continue;
      const value = initial ? t.constant(initial.value, whole.width) : this.#inFirstStep(whole);
      this.#declared.add(whole);
      this.#offer({ whole, low: 0, width: whole.width }, value);
    }
  }

  /** Makes `value` that of the signals which the operand is joined from, where they have none yet. */
  offer(operand: Term, value: Term): void {
    let at = 0;
    for (const piece of piecesOf(operand)) {
      if (this.#isSignal(piece.whole)) this.#offer(piece, this.model.terms.slice(value, at, piece.width));
      at += piece.width;
    }
  }

  of(operand: Term): Term {
    const values = new Map<Term, Term>();
    for (const part of this.#partsOf(operand)) {
      if (this.#unknowns.has(part)) {
        values.set(part, this.model.terms.false);
        continue;
      }
      const signal = this.#asSignal(part);
      const args = this.#below(part).map((arg) => values.get(arg)!);
      const computed = () =>
        this.#operands.has(part)
          ? args[0]
          : this.model.terms.rebuild(part as Exclude<Term, Input | Register>, args);
      values.set(part, signal ? this.#ofSignal(signal) : computed());
    }
    return values.get(operand)!;
  }

  #ofSignal(piece: Piece): Term {
    const { model: { terms: t } } = this;
    const { whole, low, width } = piece;
    const bits = () => Array.from({ length: width }, (_, bit) => this.#bits.get(whole)?.[low + bit]);
    if (bits().includes(undefined)) {
      const free = t.register(width, FREE);
      this.origins.set(free, { kind: "past", sampled: t.slice(whole, low, width), chunks: () => [] });
      this.#offer(piece, free);
    }
    return t.concat(bits() as Term[]);
  }

  #offer({ whole, low, width }: Piece, value: Term): void {
    const bits = this.#bits.get(whole) ?? this.#bits.set(whole, []).get(whole)!;
    for (let bit = 0; bit < width; bit++) bits[low + bit] ??= this.model.terms.slice(value, bit, 1);
  }

  #inFirstStep(signal: Term): Term {
    const t = this.model.terms;
    return t.register(
      signal.width,
      { value: 0n, known: mask(signal.width) },
      (held) => t.ite(t.first, signal, held),
    )
      .next;
  }

  /** The terms between an operand and its signals, each after those that it is built from. */
  #partsOf(operand: Term): Term[] {
    const parts = new Set<Term>();
    walk(operand, (term) => this.#below(term), (term) => parts.has(term), (term) => parts.add(term));
    return [...parts];
  }

  #below(term: Term): readonly Term[] {
    if (this.#operands.has(term)) return [this.#operands.get(term)!];
    return this.#asSignal(term) ? [] : term.args;
  }

  #asSignal(term: Term): Piece | undefined {
    const [piece] = term.op === "concat" || this.#operands.has(term) ? [] : piecesOf(term);
    return piece && this.#isSignal(piece.whole) ? piece : undefined;
  }

  /** A wire of the design counts as a signal of its own, since it is x before the first tick whatever drives it. */
  #isSignal(term: Term): boolean {
    if (this.#operands.has(term) || this.#unknowns.has(term) || term.op === "const" || term.op === "not") {
      return false;
    }
    if (term.op === "input" || term.op === "register" || term.op === "read") return true;
    this.#named ??= new Set(
      this.model.wires().filter(({ path }) => !path.at(-1)!.includes(GENERATED))
        .flatMap((wire) => piecesOf(wire.term))
        .flatMap(({ whole }) =>
          whole.op === "not" ? piecesOf(whole.args[0]).map((piece) => piece.whole) : whole
        ),
    );
    return this.#named.has(term);
  }
}
