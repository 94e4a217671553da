import { duration, runVerdict } from "../../core/report/view/wording.ts";
import { logLine } from "../../core/run/workdir/logfile.ts";
import type { RunEvent, RunOutcome } from "../../api.ts";
import { paint, print, withoutControlCharacters } from "../terminal.ts";

/** Shows the progress of a run. */
export interface View extends Disposable {
  show(event: RunEvent): void;
  /** The last lines, once every task has ended. */
  conclude(outcome: RunOutcome, seconds: number): void;
}

/** The view that prints every log line, for CI and for scripts that were written for SBY. */
export function plainView(): View {
  return {
    show(event) {
      if (event.kind === "log") print(withoutControlCharacters(event.line));
    },
    conclude(outcome, seconds) {
      const results = [...outcome.results.values()];
      const oneFile = results.every(({ file }) => file === results[0].file);
      const failed = [...outcome.results].filter(([, { exitCode }]) => exitCode !== 0)
        .map(([workdir, { task }]) => oneFile ? task : workdir);
      if (failed.some(Boolean)) {
        print(
          logLine(
            undefined,
            `The following tasks failed: [${
              failed.map((name) => `'${withoutControlCharacters(name)}'`).join(", ")
            }]`,
          ),
        );
      }
      if (results.length > 1 || outcome.interrupted) print(verdictLine(outcome, seconds));
    },
    [Symbol.dispose]() {},
  };
}

export function verdictLine({ results, exitCode, interrupted }: RunOutcome, seconds: number): string {
  if (interrupted) return paint("warning", `Interrupted; tasks that had finished: ${results.size}`);
  const all = [...results.values()];
  const cached = all.filter((result) => result.cached).length;
  const warned = all.filter((result) => result.warnings.length > 0).length;
  const details = [
    duration(seconds),
    cached > 0 && `${cached} from the cache`,
    warned > 0 && `${warned} with warnings`,
  ];
  return `${paint(exitCode === 0 ? "good" : "bad", runVerdict(all).word)} (${
    details.filter(Boolean).join(", ")
  })`;
}
