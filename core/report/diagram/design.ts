import { dirname, join, resolve } from "path";
import { InputError } from "../../files/error.ts";
import { didYouMean } from "../../files/suggest.ts";
import { readText } from "../../files/text.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import { type Module, withDirections } from "./netlist.ts";

/** One module of a design as Yosys leaves it. */
export interface Design {
  readonly name: string;
  readonly module: Module;
  /** The text of each file, by the path that Yosys read. */
  readonly sources: ReadonlyMap<string, string>;
}

/** Where Yosys runs. Its scripts and outputs go in `scratch`. */
export interface Workspace {
  readonly tools: Toolchain;
  readonly scratch: string;
}

interface Input {
  readonly given: string;
  readonly path: string;
  readonly text: string;
  readonly reader: "read_verilog" | "read_rtlil" | "read_json";
}

/** Reads Verilog, RTLIL, Yosys JSON or Amaranth scripts, and runs these passes on the chosen module. */
export async function readDesign(
  files: readonly string[],
  top: string | undefined,
  passes: readonly string[],
  workspace: Workspace,
): Promise<Design> {
  const inputs: Input[] = [];
  for (const file of files) {
    inputs.push(await prepare(file, join(workspace.scratch, `input${inputs.length}`), workspace.tools));
  }
  const output = join(workspace.scratch, "design.json");
  const attempt = async (commands: readonly string[]): Promise<[string, Module][]> => {
    const run = (dialect: string) => {
      const reads = inputs.map(({ reader, path }) =>
        `${reader} ${reader === "read_verilog" ? `${dialect} -I. ` : ""}"${path}"`
      );
      return runYosys(
        [...reads, ...commands, `write_json "${output}"`],
        dirname(resolve(files[0])),
        workspace,
      );
    };
    const fault = await run("-sv");
    // Verilog-2005 may use names that SystemVerilog reserves, such as `do`.
    if (fault !== undefined && (!fault.includes("syntax error") || await run("") !== undefined)) {
      throw explained(fault, inputs);
    }
    return Object.entries(JSON.parse(Deno.readTextFileSync(output)).modules);
  };
  if (top !== undefined) {
    const names = (await attempt(["proc"])).map(([name]) => name);
    if (!names.includes(top) || /[\s"]|^#|;$/.test(top)) {
      const hint = `${didYouMean(top, names)}Its modules: ${names.slice(0, 30).join(", ") || "none"}.`;
      throw new InputError(`no module "${top}" to draw`, { file: files[0] }, hint);
    }
  }
  const modules = await attempt([
    top === undefined ? "hierarchy -auto-top" : `hierarchy -top \\${top}`,
    ...passes,
  ]);
  const [name, module] = modules.find(([, { attributes }]) => Number(attributes?.top) === 1) ?? modules[0] ??
    [];
  if (!module) throw new InputError("no module to draw", { file: files[0] });
  return {
    name,
    module: withDirections(module),
    sources: new Map(inputs.map(({ path, text }) => [path, text])),
  };
}

/** Runs Yosys. Returns its error message, or `undefined` if it succeeds. */
export async function runYosys(
  commands: readonly string[],
  cwd: string,
  { tools, scratch }: Workspace,
): Promise<string | undefined> {
  const script = join(scratch, "diagram.ys");
  Deno.writeTextFileSync(script, `${commands.join("\n")}\n`);
  const { code, stdout, stderr } = await (await tools.require("yosys")).start(["-q", "-s", script], { cwd })
    .exited;
  if (code === 0) return undefined;
  return /^.*ERROR: .*/m.exec(`${stderr}\n${stdout}`)?.[0] ??
    `Yosys ended with code ${code}. ${stderr.trim()}`;
}

async function prepare(given: string, copy: string, tools: Toolchain): Promise<Input> {
  const source = await readText(given);
  const isScript = /\.py$/i.test(given);
  const text = isScript ? await runScript(given, tools) : source;
  const reader = isScript || /\.(il|rtlil|ilang)(\.gz)?$/i.test(given)
    ? "read_rtlil"
    : /\.json(\.gz)?$/i.test(given)
    ? "read_json"
    : "read_verilog";
  // Yosys reads the file itself where it can, so that includes beside it are found.
  const path = resolve(given);
  const isPlain = /^[ -~]*$/.test(path) && !/["*?[#;]/.test(path) &&
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(Deno.readFileSync(path)).replaceAll("\r\n", "\n") ===
      text;
  if (!isPlain) Deno.writeTextFileSync(copy, `${text}\n`);
  return { given, path: isPlain ? path : copy, text, reader };
}

async function runScript(file: string, tools: Toolchain): Promise<string> {
  const { code, stdout, stderr } = await (await tools.require("python3")).start([resolve(file)]).exited;
  if (code !== 0) {
    throw new InputError("the script failed", { file }, stderr.trim().split("\n").slice(-12).join("\n"));
  }
  if (!/^\s*module [\\$]/m.test(stdout)) {
    throw new InputError(
      "the script printed no RTLIL",
      { file },
      "End it with print(rtlil.convert(design, ports=[…])).",
    );
  }
  return stdout;
}

function explained(fault: string, inputs: readonly Input[]): InputError {
  const [, path, line, reason] = /^(?:(.*?):(\d+)[\d.-]*: )?ERROR: (.*)/.exec(fault) ?? [];
  const input = inputs.find((input) => input.path === path);
  if (path === undefined) return new InputError(reason ?? fault, { file: inputs[0].given });
  return new InputError(reason, {
    file: input?.given ?? path,
    line: Number(line),
    text: input?.text.split("\n")[Number(line) - 1],
  });
}
