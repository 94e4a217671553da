/** Simulates the user's files on Icarus Verilog, for a source that neither of Yosys's front ends can read again. */
import { join } from "path";
import { InputError } from "../../files/error.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import { writeName } from "../../verilog/words.ts";
import { MAIN_FILE, type SourceCopies } from "./copies.ts";
import { withoutProperties } from "./edits.ts";
import { omissionsOf, parametersOf } from "./read.ts";

/** A signal below the top module, by the parts of its name. */
export interface BenchSignal {
  readonly path: readonly string[];
  readonly width: number;
}

/** What a test bench sets and prints in each step. */
export interface BenchSpec {
  readonly inputs: readonly BenchSignal[];
  /** The bits of the inputs that are inverted at the end of each step. */
  readonly clocks: readonly { readonly name: string; readonly offset: number }[];
  /** Each is forced to a value for the whole step. */
  readonly forced: readonly BenchSignal[];
  /** Each is given a value and then a mask of the bits that take it. */
  readonly loaded: readonly BenchSignal[];
  readonly printed: readonly BenchSignal[];
}

const PRAGMA =
  /\/(?:\/\s*\w+\s+(?:translate|synthesis)_(on|off).*|\*\s*\w+\s+(?:translate|synthesis)_(on|off)\s*\*\/)/g;
/** A source with a delay in an endless loop would keep the simulator for ever. */
const TIME_LIMIT_MS = 60_000;

export class IcarusBench {
  constructor(
    private readonly copies: SourceCopies,
    private readonly top: string,
    private readonly tools: Toolchain,
    private readonly signal: AbortSignal,
  ) {
    const omissions = { ...omissionsOf(copies, true), declarations: true, refused: () => true };
    copies.write((text) =>
      withoutProperties(text, omissions).replace(/\$(?:any|all)(?:const|seq)\b/g, "'bx")
        .replace(PRAGMA, (_, line, block) => (line ?? block) === "off" ? "`ifdef assay_never " : "`endif ")
    );
  }

  /** The signals that Icarus has, as the text of a VCD file. */
  async declarations(): Promise<string> {
    await this.#compile([], [], ['$dumpfile("assay_names.vcd");', "$dumpvars(0, top);"]);
    await this.#start("vvp", ["-n", "assay_bench.vvp"]);
    return Deno.readTextFileSync(join(this.copies.folder, "assay_names.vcd"));
  }

  async prepare({ inputs, clocks, forced, loaded, printed }: BenchSpec): Promise<void> {
    const read = (name: string) => `count = $fscanf(file, "%h", ${name});`;
    const driverOf = (name: string) => `input${inputs.findIndex(({ path }) => path[0] === name)}`;
    const widest = Math.max(1, ...[...forced, ...loaded].map(({ width }) => width));
    await this.#compile(
      [
        "integer file, count, step;",
        `reg [${widest - 1}:0] value, bits;`,
        ...inputs.map(({ width }, at) => `reg [${width - 1}:0] input${at};`),
        ...forced.map(({ width }, at) => `reg [${width - 1}:0] forced${at};`),
      ],
      inputs.map(({ path }, at) => `.${writeName(path[0])}(input${at})`),
      [
        'file = $fopen("assay_run.txt", "r");',
        '#1 while ($fscanf(file, "%h", step) == 1) begin',
        ...inputs.map((_, at) => read(`input${at}`)),
        ...forced.map((signal, at) => `${read(`forced${at}`)} force ${nameOf(signal)} = forced${at};`),
        "#1;",
        ...loaded.map(nameOf).map((name) =>
          `${read("value")} ${read("bits")} if (bits) ${name} = ${name} & ~bits | value & bits;`
        ),
        '#1 $write("\\n=");',
        ...printed.map((signal) => `$write(" %b", ${nameOf(signal)});`),
        "$display;",
        ...clocks.map(({ name, offset }) => `${driverOf(name)}[${offset}] = !${driverOf(name)}[${offset}];`),
        "#1;",
        "end",
      ],
    );
  }

  /** Takes each step's values in the order of the plan, and gives each step's printed signals in binary. */
  async run(steps: readonly (readonly bigint[])[]): Promise<string[][]> {
    const lines = steps.map((values) => `${[0n, ...values].map((value) => value.toString(16)).join(" ")}\n`);
    Deno.writeTextFileSync(join(this.copies.folder, "assay_run.txt"), lines.join(""));
    const output = await this.#start("vvp", ["-n", "assay_bench.vvp"]);
    return output.split("\n").filter((line) => /^=(?: [01xz]+)*\s*$/.test(line))
      .map((line) => line.trim().split(" ").slice(1));
  }

  /** The bench waits for milliseconds, so that the source's own delays have run out by then. */
  async #compile(declarations: string[], connections: string[], statements: string[]): Promise<void> {
    const { copies, top } = this;
    const parameters = parametersOf({ copies, top }).map(([name, value]) => `.${name}(${value})`).join(", ");
    const bench = [
      "`timescale 1ms/1ms",
      "module assay_bench;",
      ...declarations,
      `${writeName(top)} ${parameters && `#(${parameters})`} top (${connections.join(", ")});`,
      "initial begin",
      ...statements,
      "#1 $finish;",
      "end",
      "endmodule",
      "`timescale 1ns/1ps",
    ];
    Deno.writeTextFileSync(join(copies.folder, "assay_bench.sv"), `${bench.join("\n")}\n`);
    const folders = copies.includeFolders.map((folder) => `-I${folder}`);
    const flags = ["-g2012", "-grelative-include", "-s", "assay_bench", "-o", "assay_bench.vvp"];
    await this.#start("iverilog", [...flags, ...folders, "assay_bench.sv", MAIN_FILE]);
  }

  async #start(name: string, args: readonly string[]): Promise<string> {
    const program = await this.tools.find(name);
    if (!program) throw new InputError("it is not installed");
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(new InputError("it took over a minute")), TIME_LIMIT_MS);
    const options = { cwd: this.copies.folder, signal: AbortSignal.any([this.signal, stop.signal]) };
    const { code, stdout, stderr } = await program.start(args, options).exited.finally(() =>
      clearTimeout(timer)
    );
    if (code === 0) return stdout;
    const lines = `${stderr}\n${stdout}`.split("\n");
    throw new InputError((lines.find((line) => /error|sorry/i.test(line)) ?? lines[0]).replace(/^\.\//, ""));
  }
}

/** A scope such as `lane[0]` is an element of a generate loop, and no escaped name. */
function nameOf({ path }: BenchSignal): string {
  const written = (part: string, at: number) =>
    at < path.length - 1 && /^\w+\[\d+\]$/.test(part) ? part : writeName(part);
  return ["top", ...path.map(written)].join(".");
}
