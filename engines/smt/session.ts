import { parseValues } from "../../core/model/smt/expression.ts";
import { startReading } from "../../core/tools/lines.ts";
import type { Program, Running } from "../../core/tools/toolchain.ts";

/** A session with an SMT solver process. Any unexpected output is an error. */
export class Session implements Disposable {
  readonly #running: Running;
  readonly #lines: AsyncIterator<string>;
  #unsent = "";
  #questions = 0;
  /** The command that retracts the last query. It is sent once that query's model is no longer needed. */
  #withdrawal = "";

  /** `transcript` is a file for everything that is sent. With `scopes`, each question is pushed and then popped. */
  constructor(
    program: Program,
    args: readonly string[],
    signal: AbortSignal,
    private readonly transcript?: string,
    private readonly scopes = false,
  ) {
    const running = startReading(program, args, { interactive: true, signal });
    this.#running = running;
    this.#lines = running.lines[Symbol.asyncIterator]();
  }

  say(commands: string): void {
    this.#unsent += this.#withdrawal + commands;
    this.#withdrawal = "";
  }

  /** Whether a formula can hold together with all that has been asserted. It is not asserted itself. */
  async satisfiable(formula: string): Promise<boolean> {
    const name = `q${this.#questions++}`;
    this.say(
      this.scopes
        ? `(push 1)\n(assert ${formula})\n`
        : `(declare-fun ${name} () Bool)\n(assert (= ${name} ${formula}))\n`,
    );
    this.#send(this.scopes ? "(check-sat)\n" : `(check-sat-assuming (${name}))\n`);
    if (this.scopes) this.#withdrawal = "(pop 1)\n";
    const answer = (await this.#line()).trim();
    if (answer !== "sat" && answer !== "unsat") throw unexpected(answer);
    return answer === "sat";
  }

  /** The values of named terms in the last satisfying assignment. */
  async values(names: readonly string[]): Promise<Map<string, bigint>> {
    if (names.length === 0) return new Map();
    this.#send(`(get-value (${names.join(" ")}))\n`);
    const lines: string[] = [];
    let open = 0;
    do {
      const line = await this.#line();
      if (lines.length === 0 && !/^\s*\(\s*(\(|$)/.test(line)) throw unexpected(line);
      lines.push(line);
      for (let i = 0; i < line.length; i++) open += line[i] === "(" ? 1 : line[i] === ")" ? -1 : 0;
    } while (open > 0);
    return parseValues(lines.join(" "));
  }

  #send(commands: string): void {
    const text = this.#unsent + commands;
    this.#unsent = "";
    if (this.transcript) Deno.writeTextFileSync(this.transcript, text, { append: true });
    this.#running.write(text);
  }

  async #line(): Promise<string> {
    const { done, value } = await this.#lines.next();
    if (done) throw new Error("it ended without an answer");
    return value.trim() === "" ? this.#line() : value;
  }

  [Symbol.dispose](): void {
    this.#running.end();
  }
}

function unexpected(answer: string): Error {
  return new Error(`it answered ${JSON.stringify(answer.slice(0, 200))}`);
}
