import { join } from "path";
import { listed } from "../../files/listed.ts";
import type { MiterContext } from "./context.ts";
import type { Point } from "./points.ts";

const POINTS_FILE = "points.tsv";
const MOST_IN_A_NOTE = 12;

const NOTES = {
  /** A register that starts with another value than its namesake. */
  "starts differently": "These registers do not start as their namesakes do",
  /** A register or output that parts from its namesake even in a state in which all the others agree. */
  "differs": "The logic of these points differs, in some state that may be unreachable",
  /** A register that depends on one of those, or on which the solvers gave up. */
  "open": "These points are left open",
} as const;

/** The points that have not been proved so far. A task that is stopped reports them as they stand. */
export class Mismatches {
  /** The points that are known to start or to move differently. */
  readonly causes: Point[] = [];
  /** The points that were assumed when those were found. */
  assumed: readonly Point[] = [];
  readonly #points = new Map<string, keyof typeof NOTES>();
  readonly #found = Promise.withResolvers<void>();

  /** Resolves when there is a first one. */
  get found(): Promise<void> {
    return this.#found.promise;
  }

  add(kind: keyof typeof NOTES, points: readonly Point[], outputs: readonly string[] = []): void {
    const named = points.filter(({ by }) => by === "name");
    const labels = [...named.map(({ label }) => label), ...outputs];
    if (kind !== "open") this.causes.push(...named);
    for (const label of labels) if (!this.#points.has(label)) this.#points.set(label, kind);
    if (labels.length > 0) this.#found.resolve();
  }

  /** Names the first few in notes, and all of them in a file of the work directory. */
  report({ job, journal }: MiterContext, proved: boolean): void {
    if (this.#points.size === 0) return;
    const rows = [...this.#points].map(([label, kind]) => `${label}\t${kind}\n`);
    Deno.mkdirSync(job.workdir, { recursive: true });
    Deno.writeTextFileSync(join(job.workdir, POINTS_FILE), rows.join(""));
    const names = (points: [string, string][]) =>
      listed(points.map(([label]) => label), MOST_IN_A_NOTE) +
      (points.length > MOST_IN_A_NOTE ? `; ${POINTS_FILE} lists them all.` : ".");
    if (proved) return journal.note(`A sequential proof was needed because of ${names([...this.#points])}`);
    for (const [kind, points] of Map.groupBy(this.#points, ([, kind]) => kind)) {
      journal.note(`${NOTES[kind]}: ${names(points)}`);
    }
  }
}
