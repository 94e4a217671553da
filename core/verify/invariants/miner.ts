/** Finds short clauses that are true in every sample and false in a given state. */
import type { Slices } from "../../job/slices.ts";
import type { Clause } from "./formula.ts";
import { type Block, laneCount, type Layout, type Row, rowsOf, type Test } from "./rows.ts";
import type { Scope } from "./scopes.ts";
import type { Template } from "./templates.ts";

/** Pairs of guards are taken from among so many, and stand only before literals that cost no more than this. */
const PAIRED = { guards: 32, cost: 2.1 };
/** A clause costs this much more if chance alone would let it hold, and nothing more if chance would break it so often. */
const CHANCE = { cost: 4, breaches: 1000 };
const COUNTING_STRIDE = 5;
/** Neighbouring rows are alike, so a false clause is refuted sooner when the rows are visited in strides. */
const TESTING_STRIDE = 37;

export interface Mined extends Clause {
  readonly cost: number;
}

/** A literal, and the lanes of each row in which it is false. Rows are added when the literal is wanted. */
interface Column {
  readonly index: number;
  readonly template: Template;
  readonly test: Test;
  falseIn: Int32Array;
}

/** The samples in which some guards are all false: a row's number and then its lanes, for each row that has any. */
type Uncovered = readonly number[];

export class Miner {
  readonly #columns: Column[];
  readonly #rows: Row[] = [];
  /** They only rank clauses, so they are not brought up to date when samples are added. */
  readonly #counts = new Map<string, number>();

  /** `samples` may grow. */
  constructor(
    private readonly scope: Scope,
    templates: readonly Template[],
    private readonly samples: readonly Block[],
    layout: Layout,
  ) {
    this.#columns = templates.map((template, index) => {
      const holds = layout.test(template.atom);
      return {
        index,
        template,
        test: template.negated ? holds : (row) => ~holds(row),
        falseIn: new Int32Array(),
      };
    });
  }

  /** The clauses that rule out one lane of a block. None of them has a literal to spare. */
  *excluding(block: Block, lane: number): Slices<Mined[]> {
    const { scope, samples } = this;
    for (const row of rowsOf(scope, samples.slice(this.#rows.length / scope.instances))) this.#rows.push(row);
    const found: Mined[] = [];
    for (const state of rowsOf(scope, [block])) {
      const columns = this.#columns.filter(({ test }) => test(state) >>> lane & 1);
      for (const column of columns) {
        this.#fill(column);
        yield;
      }
      yield* this.#mine(columns, found);
    }
    return found;
  }

  #fill(column: Column): void {
    if (column.falseIn.length === this.#rows.length) return;
    const falseIn = new Int32Array(this.#rows.length);
    falseIn.set(column.falseIn);
    for (let row = column.falseIn.length; row < falseIn.length; row++) {
      falseIn[row] = column.test(this.#rows[row]);
    }
    column.falseIn = falseIn;
  }

  *#mine(columns: readonly Column[], found: Mined[]): Slices<void> {
    const everything = this.#everything();
    const open = this.#complete([], everything, columns, found);
    const guards = open.filter(({ template }) => template.isGuard);
    const singles = [];
    for (const guard of guards) {
      const uncovered = narrowed(everything, guard);
      const bodies = open.filter(({ template, index }) => !template.isGuard || index > guard.index);
      const left = this.#complete([guard], uncovered, bodies, found)
        .filter(({ template }) => template.cost <= PAIRED.cost);
      const isLeft = new Uint8Array(this.#columns.length);
      for (const { index } of left) isLeft[index] = 1;
      singles.push({ guard, uncovered, left, isLeft });
      yield;
    }
    const paired = singles.slice(0, PAIRED.guards);
    for (const { guard, uncovered, isLeft } of paired) {
      for (const second of paired.filter((other) => isLeft[other.guard.index])) {
        const bodies = second.left.filter(({ index }) => isLeft[index]);
        this.#complete([guard, second.guard], narrowed(uncovered, second.guard), bodies, found);
      }
      yield;
    }
  }

  #everything(): Uncovered {
    const uncovered = [];
    for (let start = 0; start < TESTING_STRIDE; start++) {
      for (let row = start; row < this.#rows.length; row += TESTING_STRIDE) {
        uncovered.push(row, this.#rows[row].lanes);
      }
    }
    return uncovered;
  }

  /** Adds a clause for each literal that is true wherever the guards are false. Gives the other literals. */
  #complete(
    guards: readonly Column[],
    uncovered: Uncovered,
    bodies: readonly Column[],
    found: Mined[],
  ): Column[] {
    const left: Column[] = [];
    // The members of a family stand together.
    let settled: object | undefined;
    for (const body of bodies) {
      if (settled && body.template.family === settled) continue;
      if (!covers(body, uncovered)) {
        left.push(body);
        continue;
      }
      settled = body.template.family;
      const literals = [...guards, body].map(({ template }) => template);
      const cost = literals.reduce((sum, { cost }) => sum + cost, this.#doubt([...guards, body]));
      found.push({ scope: this.scope, literals, cost });
    }
    return left;
  }

  /** Grows as the samples test a clause less: as fewer would break it, were one literal independent of the others. */
  #doubt(columns: readonly Column[]): number {
    if (columns.length === 1) return 0;
    const breaches = columns.map((column) =>
      this.#count(columns.filter((other) => other !== column)) * this.#count([column]) / (this.#count([]) + 1)
    );
    return CHANCE.cost * Math.max(0, 1 - Math.log1p(Math.min(...breaches)) / Math.log1p(CHANCE.breaches));
  }

  /** About how many samples make all of these false. */
  #count(columns: readonly Column[]): number {
    const key = columns.map(({ index }) => index).join();
    if (!this.#counts.has(key)) {
      let total = 0;
      for (let row = 0; row < this.#rows.length; row += COUNTING_STRIDE) {
        let { lanes } = this.#rows[row];
        for (const { falseIn } of columns) lanes &= falseIn[row];
        total += laneCount(lanes);
      }
      this.#counts.set(key, total * COUNTING_STRIDE);
    }
    return this.#counts.get(key)!;
  }
}

function covers({ falseIn }: Column, uncovered: Uncovered): boolean {
  for (let at = 0; at < uncovered.length; at += 2) {
    if (falseIn[uncovered[at]] & uncovered[at + 1]) return false;
  }
  return true;
}

function narrowed(before: Uncovered, { falseIn }: Column): Uncovered {
  const uncovered = [];
  for (let at = 0; at < before.length; at += 2) {
    const lanes = before[at + 1] & falseIn[before[at]];
    if (lanes) uncovered.push(before[at], lanes);
  }
  return uncovered;
}
