import { summarize, type SummaryLine } from "../../core/report/summary.ts";
import { duration, taskMark, taskOutcome } from "../../core/report/view/wording.ts";
import type { RunEvent, RunOutcome, TaskResult } from "../../api.ts";
import { paint, print, withoutControlCharacters, write } from "../terminal.ts";
import { verdictLine, type View } from "./views.ts";

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;

/** In a run of more tasks than this, one that passes without a warning gets a single line. */
const FEW_TASKS = 4;

/**
 * The view for a terminal. It redraws one line for each running task, and prints each result above those
 * lines.
 */
export class LiveView implements View {
  readonly #labels = new Map<string, string>();
  readonly #running = new Map<string, { readonly since: number; text: string }>();
  readonly #timer = setInterval(() => this.#draw(), FRAME_MS);
  /** The latest message from each task that is waiting in an executor's queue. */
  readonly #waiting = new Map<string, string>();
  #finished = 0;
  #drawn = 0;

  show(event: RunEvent): void {
    const { workdir } = event;
    if (event.kind === "started" || event.kind === "finished") this.#waiting.delete(workdir);
    if (event.kind === "queued") {
      this.#labels.set(workdir, withoutControlCharacters(`${event.file} ${event.task ?? ""}`.trim()));
    } else if (event.kind === "started") this.#running.set(workdir, { since: performance.now(), text: "" });
    else if (event.kind === "progress" && this.#running.has(workdir)) {
      this.#running.get(workdir)!.text = event.text;
    } else if (event.kind === "progress") this.#waiting.set(workdir, event.text);
    else if (event.kind === "finished") {
      this.#running.delete(workdir);
      this.#finished++;
      this.#draw(this.#describe(workdir, event.result));
    } else if (event.kind === "interrupted") {
      this.#running.delete(workdir);
      const head = `${paint("warning", "Interrupted")}  ${paint("strong", this.#labels.get(workdir)!)}`;
      this.#draw([head, ...indented(summarize(event.known, { workdir }))]);
    }
  }

  conclude(outcome: RunOutcome, seconds: number): void {
    this[Symbol.dispose]();
    if (this.#labels.size === 1 && !outcome.interrupted) return;
    print(`\n${verdictLine(outcome, seconds)}`);
    const failed = [...outcome.results].filter(([, { exitCode }]) => exitCode !== 0);
    if (this.#labels.size <= FEW_TASKS) return;
    for (const [workdir, result] of failed) print(`  ${taskMark(result).word}  ${this.#labels.get(workdir)}`);
  }

  #describe(workdir: string, result: TaskResult): string[] {
    const fine = result.exitCode === 0;
    const mark = paint(fine ? "good" : "bad", `${fine ? "✓" : "✗"} ${taskMark(result).word}`);
    const time = paint("faint", duration(result.seconds) + (result.cached ? ", cached" : ""));
    const head = `${mark}  ${paint("strong", this.#labels.get(workdir)!)}  ${time}`;
    if (
      fine && result.warnings.length === 0 && !result.waived && !result.mutation &&
      this.#labels.size > FEW_TASKS
    ) {
      return [`${head}  ${withoutControlCharacters(taskOutcome(result))}`];
    }
    const error = (result.error?.split("\n") ?? []).map((text) => ({ text, tone: "bad" as const }));
    const lines = [...error, ...summarize(result, { workdir })];
    return [head, ...indented(lines)];
  }

  /** Prints the `lasting` lines permanently, and then redraws the lines of the running tasks. */
  #draw(lasting: readonly string[] = []): void {
    const { columns, rows } = screenSize();
    const now = performance.now();
    const frame = FRAMES[Math.floor(now / FRAME_MS) % FRAMES.length];
    const lines = [...this.#running].slice(0, Math.max(1, rows - 3)).map(([workdir, { since, text }]) =>
      `${frame} ${this.#labels.get(workdir)}  ${Math.floor((now - since) / 1000)} s  ${
        withoutControlCharacters(text).replace(/\s/g, " ")
      }`
    );
    const [next] = this.#waiting.values();
    if (next !== undefined || (lines.length > 0 && this.#labels.size > 1)) {
      const waiting = next === undefined
        ? ""
        : `, ${this.#waiting.size} queued. ${withoutControlCharacters(next)}`;
      lines.push(`  ${this.#finished} of ${this.#labels.size} done${waiting}`);
    }
    const erase = this.#drawn > 0 ? `\r\x1b[${this.#drawn}A\x1b[J` : "";
    // With wrapping off, each line takes one row even if it has wide characters.
    const passing = lines.map((line) => `\x1b[?7l${paint("faint", line.slice(0, columns - 1))}\x1b[?7h`);
    write(erase + [...lasting, ...passing].map((line) => `${line}\n`).join(""));
    this.#drawn = lines.length;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.#running.clear();
    this.#waiting.clear();
    this.#draw();
  }
}

function indented(lines: readonly SummaryLine[]): string[] {
  return lines.map(({ text, tone }) => `    ${paint(tone, withoutControlCharacters(text))}`);
}

function screenSize(): { columns: number; rows: number } {
  try {
    const { columns, rows } = Deno.consoleSize();
    return { columns: columns || 80, rows: rows || 24 };
  } catch {
    return { columns: 80, rows: 24 };
  }
}
