import { join } from "path";
import type { Aiger } from "../../core/model/bits/aiger.ts";
import type { Witness } from "../../core/model/terms/term.ts";
import type { Finding, SolverContext } from "../../core/verify/engine.ts";
import { KNOWN_TOOLS } from "../../core/tools/catalog.ts";
import { startReading } from "../../core/tools/lines.ts";

/** Runs ABC on one circuit. Disposing of it removes its files and leaves ABC's output as a log. */
export class AbcSession implements Disposable {
  /** The file names to use in ABC's commands. ABC runs in the engine's folder. */
  readonly witnessFile: string;
  readonly invariantFile: string;
  readonly #circuitFile: string;
  readonly #log: string[] = [];

  constructor(private readonly aiger: Aiger, private readonly context: SolverContext) {
    [this.#circuitFile, this.witnessFile, this.invariantFile] = ["aig", "aiw", "pla"].map((ending) =>
      `${context.stem}.${ending}`
    );
    Deno.writeFileSync(this.#path(this.#circuitFile), aiger.bytes);
  }

  /** Runs commands on the circuit and yields the lines that ABC prints. */
  async *run(commands: string): AsyncGenerator<string> {
    const { program, directory, signal } = this.context;
    const script = `version; read_aiger ${this.#circuitFile}; ${commands}`;
    this.#log.push(`# ${script}`);
    for await (const line of startReading(program, ["-s", "-q", script], { cwd: directory, signal }).lines) {
      if (KNOWN_TOOLS.abc.banner!.test(line)) continue;
      this.#log.push(line);
      yield line;
    }
  }

  /** The error for a run that ended without reporting a result. */
  noAnswer(): Error {
    const said = this.#log.slice(1).filter((line) => line.trim()).slice(0, 3).join(" ").slice(0, 300);
    return new Error(`it ended without an answer${said && `, saying ${JSON.stringify(said)}`}`);
  }

  /**
   * Parses the output of `write_cex -a`. Each witness has a line of latch values, and then a line of inputs
   * for each step.
   */
  witnesses(): { witness: Witness; output?: number }[] {
    const [single, ...parts] = this.read(this.witnessFile).split(/^# CEX for output /m);
    return (parts.length > 0 ? parts : [single]).flatMap((part) => {
      // Some versions put "# DONE" straight after the last line.
      const lines = part.replace(/^#.*\n/gm, "").replace(/#.*/, "").trimEnd().split(/\r?\n/);
      const output = parts.length > 0 ? Number(lines.shift()) : undefined;
      return lines.length > 1 ? [{ witness: this.aiger.witness(lines.slice(1)), output }] : [];
    });
  }

  onlyWitness(): Finding {
    const [found] = this.witnesses();
    if (!found) throw this.noAnswer();
    return { kind: "witness", witness: found.witness, shortest: false };
  }

  /** A file that ABC wrote, or "". */
  read(name: string): string {
    try {
      return Deno.readTextFileSync(this.#path(name));
    } catch {
      return "";
    }
  }

  #path(name: string): string {
    return join(this.context.directory, name);
  }

  [Symbol.dispose](): void {
    const { stem } = this.context;
    const suffix = stem === "search" || stem === "proof" ? "" : `_${stem}`;
    Deno.writeTextFileSync(this.#path(`logfile${suffix}.txt`), `${this.#log.join("\n")}\n`, { append: true });
    for (const name of [this.#circuitFile, this.witnessFile, this.invariantFile]) {
      try {
        Deno.removeSync(this.#path(name));
      } catch { /* ABC wrote none */ }
    }
  }
}
