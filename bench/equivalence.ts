/**
 * Proves designs equal to their own netlists, and checks that a swapped gate in each netlist is caught.
 * A file's top module must have the file's name. The Yosys on PATH, which needs ABC, makes the netlists.
 *
 *     deno run -A bench/equivalence.ts --liberty FILE.lib[.gz] [--seed N] [--ice40 FILE.v] [--keep DIR] FILE.v…
 *
 * `--seed` chooses the gate. `--keep` leaves the netlists and work directories in DIR, and reuses netlists found there.
 */
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { basename, join, resolve } from "path";
import { isFile } from "../core/frontend/script/statements.ts";
import { randomIntegers } from "../core/sim/random.ts";

const LIMIT_SECONDS = 120;
const ROOT = join(import.meta.dirname!, "..");
const ASSAY = [Deno.execPath(), "run", "-A", "--config", join(ROOT, "deno.json"), join(ROOT, "cli/main.ts")];

const { values: flags, positionals: designs } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    liberty: { type: "string" },
    seed: { type: "string", default: "0" },
    ice40: { type: "string", multiple: true, default: [] },
    keep: { type: "string" },
    timeout: { type: "string", default: String(LIMIT_SECONDS) },
  },
});
const folder = resolve(flags.keep ?? Deno.makeTempDirSync());
Deno.mkdirSync(folder, { recursive: true });

/** Runs a command in the folder. Gives the processor seconds of it and of its children, and its output. */
function run(command: readonly string[]): { seconds: number; success: boolean; output: string } {
  const args = ["-c", 'TIMEFORMAT="%U %S"; time "$@"', "bash", ...command];
  const { success, stdout, stderr } = new Deno.Command("bash", { args, cwd: folder, env: { LC_ALL: "C" } })
    .outputSync();
  const output = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("").trim();
  return {
    seconds: output.split(/\s/).slice(-2).reduce((sum, part) => sum + Number(part), 0),
    success,
    output,
  };
}

/** Copies a design into the folder, and gives the name of its top module. */
function take(file: string): string {
  Deno.copyFileSync(file, join(folder, basename(file)));
  return basename(file, ".v");
}

/** Yosys's usual synthesis, which recodes state machines, with every bus split into bits and aliases removed. */
function synthesise(top: string): string {
  const netlist = `${top}.gates.v`;
  if (isFile(join(folder, netlist))) return netlist;
  const script = `read_verilog ${top}.v; synth -flatten -top ${top}; dfflibmap -liberty cells.lib; ` +
    `abc -liberty cells.lib; splitnets; opt_clean -purge; write_verilog -noexpr ${netlist}`;
  const { success, output } = run(["yosys", "-q", "-p", script]);
  if (!success) throw new Error(output);
  return netlist;
}

/** Writes a copy of a netlist in which one two-input NAND is a NOR. */
function withSwappedGate(netlist: string): { file: string; instance: string } {
  const text = Deno.readTextFileSync(join(folder, netlist));
  const gates = [...text.matchAll(/(?<=__)nand2(?=_\d+ (\S+))/g)];
  const { index, 1: instance } = gates[(randomIntegers(Number(flags.seed))() >>> 0) % gates.length];
  const file = netlist.replace(".gates.", ".swapped.");
  Deno.writeTextFileSync(
    join(folder, file),
    `${text.slice(0, index)}nor2${text.slice(index + "nand2".length)}`,
  );
  return { file, instance };
}

/** Runs one task and prints its row. Returns whether it has the expected status. */
function check(
  name: string,
  expected: string,
  task: { options?: string; script: string; files: readonly string[] },
): boolean {
  const stem = name.replace(/\W+/g, "_");
  Deno.writeTextFileSync(
    join(folder, `${stem}.sby`),
    `[options]\nmode equiv\ntimeout ${flags.timeout}\n${
      task.options ?? ""
    }\n[script]\n${task.script}\n[files]\n${task.files.join("\n")}\n`,
  );
  const processor = run([...ASSAY, "-f", "--plain", "--no-cache", `${stem}.sby`]).seconds;
  const { status, seconds, notes, error } = JSON.parse(
    Deno.readTextFileSync(join(folder, stem, "result.json")),
  );
  const said = error ?? notes.findLast((note: string) => /^(The logic of|Register bits)/.test(note)) ?? "";
  console.log(`| ${name} | ${status} | ${seconds.toFixed(1)} | ${processor.toFixed(1)} | ${said} |`);
  return status === expected;
}

if (flags.liberty) {
  const bytes = Deno.readFileSync(flags.liberty);
  Deno.writeFileSync(join(folder, "cells.lib"), flags.liberty.endsWith(".gz") ? gunzipSync(bytes) : bytes);
} else if (designs.length > 0) throw new Error("--liberty must name the cell library");

console.log("| Task | Status | Seconds | Processor seconds | Note |\n| --- | --- | --- | --- | --- |");
const outcomes: boolean[] = [];
for (const top of designs.map(take)) {
  const against = (netlist: string) => ({
    options: `netlist ${netlist}\nlibrary cells.lib`,
    script: `read_verilog ${top}.v\nprep -top ${top}`,
    files: [`${top}.v`, netlist, "cells.lib"],
  });
  const netlist = synthesise(top);
  const swapped = withSwappedGate(netlist);
  outcomes.push(check(top, "PASS", against(netlist)));
  outcomes.push(check(`${top}, ${swapped.instance} swapped`, "FAIL", against(swapped.file)));
}
for (const top of flags.ice40.map(take)) {
  const script =
    `read_verilog ${top}.v\nprep -top ${top}\ndesign -save gold\nsynth_ice40 -top ${top}\nsplitnets\ndesign -stash gate`;
  outcomes.push(check(`${top}, iCE40`, "PASS", { script, files: [`${top}.v`] }));
}
if (!flags.keep) Deno.removeSync(folder, { recursive: true });
Deno.exit(outcomes.every(Boolean) ? 0 : 1);
