/**
 * Takes passing prove tasks, the quickest first, and removes one assertion at a time until smtbmc leaves enough
 * variants UNKNOWN. Counts those that `auto` proves, and those that SBY passes once smtbmc's suggestions are pasted.
 *
 *     deno run -A bench/invariants.ts LIST.tsv --checkouts DIR --sby COMMAND [--keep DIR] [--count N] [--part PART]
 *
 * The list has the columns repo, file, task, status and seconds. `--keep` leaves the variants in DIR, and reuses
 * those found there. `--part` is `pasted` or `auto`, to measure only that. Yosys and Yices must be on PATH.
 */
import { parseArgs } from "node:util";
import { basename, join, resolve } from "path";
import { isBroken, readTasks, runTasks, type TaskResult } from "../api.ts";
import { exists } from "../core/files/exists.ts";
import { writeVariants } from "./invariants/variants.ts";

const LIMIT_SECONDS = 60;

const { values: flags, positionals: [list] } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    checkouts: { type: "string", default: "." },
    sby: { type: "string", default: "sby" },
    keep: { type: "string" },
    count: { type: "string", default: "30" },
    part: { type: "string", multiple: true, default: ["pasted", "auto"] },
  },
});
const folder = resolve(flags.keep ?? Deno.makeTempDirSync());

function sbyPasses(file: string, ...tasks: string[]): boolean {
  const [program, ...words] = flags.sby.split(" ");
  const workdir = Deno.makeTempDirSync();
  const args = [...words, "-f", "-d", join(workdir, "work"), basename(file), ...tasks];
  new Deno.Command(program, { args, cwd: resolve(file, "..") }).outputSync();
  const passed = exists(join(workdir, "work", "PASS"));
  Deno.removeSync(workdir, { recursive: true });
  return passed;
}

/** A task that SBY does not pass as it stands has none, since no suggestion could make it pass. */
async function variantsOf(file: string, name: string, most: number): Promise<string[]> {
  const record = join(folder, `${basename(file, ".sby")}_${name}.txt`);
  if (!exists(record)) {
    const [task] = await readTasks(file, { names: [name] });
    const suits = !isBroken(task) && task.options.mode === "prove" && sbyPasses(file, name);
    Deno.writeTextFileSync(record, (suits ? await writeVariants(file, name, folder, most) : []).join("\n"));
  }
  return Deno.readTextFileSync(record).split("\n").filter(Boolean).slice(0, most);
}

async function findVariants(count: number): Promise<string[]> {
  const rows = Deno.readTextFileSync(list).trim().split("\n").slice(1).map((line) => line.split("\t"))
    .filter(([, , , status]) => status === "PASS").sort((a, b) => Number(a[4]) - Number(b[4]));
  const variants: string[] = [];
  Deno.mkdirSync(folder, { recursive: true });
  for (const [repo, file, task] of rows) {
    if (variants.length === count) break;
    variants.push(
      ...await variantsOf(join(flags.checkouts, basename(repo), file), task, count - variants.length),
    );
  }
  return variants;
}

async function runWith(variant: string, engine: string): Promise<TaskResult> {
  const file = join(folder, variant, `${engine}.sby`);
  const text = Deno.readTextFileSync(join(folder, variant, "task.sby"))
    .replace(/^\[engines\][^[]*/m, `[engines]\n${engine}\n`);
  const limited = text.replace("[options]", `[options]\ntimeout ${LIMIT_SECONDS}`);
  Deno.writeTextFileSync(file, engine === "auto" ? limited : text);
  const { results } = await runTasks(await readTasks(file, { relativeTo: "file" }), { force: true });
  return [...results.values()][0];
}

/** Copies a variant with each suggestion before the end of its module, and gives the copy's task file. */
function paste(variant: string, { helperInvariants = [] }: TaskResult): string {
  const copy = join(folder, variant, "pasted");
  Deno.mkdirSync(copy, { recursive: true });
  for (const { name } of [...Deno.readDirSync(join(folder, variant))].filter(({ isFile }) => isFile)) {
    let text = Deno.readTextFileSync(join(folder, variant, name));
    for (const { module, assertion } of helperInvariants) {
      const body = new RegExp(`^\\s*module\\s+${module}\\b[^]*?(?=^endmodule)`, "m");
      text = text.replace(body, (found) => `${found}${assertion}\n`);
    }
    Deno.writeTextFileSync(join(copy, name), text);
  }
  return join(copy, "task.sby");
}

async function passesWhenPasted(variant: string): Promise<boolean> {
  const result = await runWith(variant, "smtbmc");
  const { status, seconds, helperInvariants = [] } = result;
  const passes = status === "UNKNOWN" && helperInvariants.length > 0 && sbyPasses(paste(variant, result));
  console.log(
    `${variant}: smtbmc ${status} in ${seconds.toFixed(1)} s; SBY ${passes ? "passes" : "does not pass"}`,
  );
  for (const { module, assertion } of helperInvariants) console.log(`    ${module}: ${assertion}`);
  return passes;
}

async function isProvedByAuto(variant: string): Promise<boolean> {
  const { status, seconds, properties } = await runWith(variant, "auto");
  const methods = new Set(properties.flatMap(({ method }) => method ?? []));
  console.log(`${variant}: auto ${status} in ${seconds.toFixed(1)} s (${[...methods].join(", ")})`);
  return status === "PASS" && seconds <= LIMIT_SECONDS;
}

const variants = await findVariants(Number(flags.count));
const parts = [
  ["pasted", passesWhenPasted, "pass under SBY with the suggestions"],
  ["auto", isProvedByAuto, `are proved by auto within ${LIMIT_SECONDS} s`],
] as const;
for (const [, succeeds, claim] of parts.filter(([name]) => flags.part.includes(name))) {
  let successes = 0;
  for (const variant of variants) successes += Number(await succeeds(variant));
  console.log(`${successes} of ${variants.length} variants ${claim}`);
}
