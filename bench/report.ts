/**
 * How the report scales: `deno run -A bench/report.ts`. It builds reports of synthetic work directories with
 * `assay report`, at full size and at a tenth, and opens each page in Chromium.
 */
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import type { Signal } from "../core/sim/waveform.ts";
import { vcdText } from "../core/trace/vcd.ts";
import { launch } from "../tests/support/browser.ts";
import { assay, ROOT, run, scratch } from "../tests/support/environment.ts";
import { property, trace, workdir } from "../tests/support/report.ts";

type Folder = ReturnType<typeof scratch>;

/** A page, and an element that shows that it is ready for use. */
type Page = readonly [name: string, fragment: string, ready: string];

const REPEATS = 3;
const STEPS = 2000;

/** Twenty properties a task, ten tasks a file, and one task in ten fails. */
function writeTasks(folder: Folder, tasks: number): void {
  for (let index = 0; index < tasks; index++) {
    const [file, fails] = [Math.floor(index / 10), index % 10 === 0];
    const tags = [`host${index % 2}`, `device${index % 5}`];
    const lines = Array.from(
      { length: 400 },
      (_, line) => `  always @* p${line}: assert (s${line} != ${file});`,
    );
    const properties = Array.from(
      { length: 20 },
      (_, line) =>
        property(`top.p${line}`, fails && line === 0 ? "FAIL" : "PASS", {
          source: { file: "top.sv", line: line + 1 },
          ...fails && line === 0
            ? { step: 19, trace: "engine_0/trace", cone: ["top.s0"] }
            : { method: "pdr" },
        }),
    );
    workdir(folder, `runs/t${index}`, {
      file: `block${file}.sby`,
      task: `t${index}`,
      tags,
      status: fails ? "FAIL" : "PASS",
      properties,
      traces: fails ? [trace({ steps: 20, step: 19 })] : [],
      sources: { "top.sv": { path: `block${file}.sv`, lineOffset: 0 } },
    }, {
      "src/top.sv": lines.join("\n"),
      "logfile.txt": `SBY 10:00:00 [t${index}] engine_0: checking\n`.repeat(100),
      ...fails && { "engine_0/trace.wave.json": { steps: 20, signals: randomSignals(50, 20) } },
    });
  }
}

function writeTrace(folder: Folder, count: number): void {
  const waveform = { steps: STEPS, signals: randomSignals(count, STEPS) };
  const cone = Array.from({ length: 20 }, (_, index) => waveform.signals[index * count / 20].path.join("."));
  const files = { wave: "engine_0/trace.wave.json", vcd: "engine_0/trace.vcd" };
  workdir(folder, "runs/long", {
    status: "FAIL",
    properties: [property("top.p", "FAIL", { step: STEPS - 1, trace: "engine_0/trace", cone })],
    traces: [trace({ steps: STEPS, step: STEPS - 1, files })],
  }, { [files.wave]: waveform, [files.vcd]: vcdText(waveform, { cycleWidth: 10 }) });
}

/** Seeded. Widths of 1, 8 and 32 bits; each signal changes in a quarter of the steps. */
function randomSignals(count: number, steps: number): Signal[] {
  let state = 1;
  const random = () => (state = Math.imul(state, 1664525) + 1013904223 >>> 0) / 2 ** 32;
  return Array.from({ length: count }, (_, index) => {
    const width = [1, 8, 32][index % 3];
    const changes = [...Array(steps).keys()].filter((step) => step === 0 || random() < 0.25);
    const values = changes.map((_, at) =>
      (width === 1 ? at % 2 : Math.floor(random() * 2 ** width)).toString(16)
    );
    const path = index < 50 ? ["top", `s${index}`] : ["top", `unit${Math.floor(index / 50)}`, `s${index}`];
    return { path, width, kind: "wire", changes, values };
  });
}

const BUILD = `
  import { main } from ${JSON.stringify(pathToFileURL(`${ROOT}/cli/report.ts`).href)};
  const start = performance.now();
  await main(["runs", "-o", "out", "--no-github"]);
  console.log(JSON.stringify([(performance.now() - start) / 1000, process.resourceUsage().maxRSS / 1024]));`;

/** Seconds, and the peak memory in MiB, of the quickest build. Each is a process of its own. */
async function build(folder: Folder): Promise<[number, number]> {
  const builds: [number, number][] = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const args = ["eval", "--config", `${ROOT}/deno.json`, BUILD];
    const { code, stdout, output } = await run(Deno.execPath(), args, { cwd: folder.path });
    if (code !== 0) throw new Error(output);
    builds.push(JSON.parse(stdout.trim().split("\n").at(-1)!));
  }
  return builds.sort(([a], [b]) => a - b)[0];
}

/** The median seconds from the start of navigation, in a new tab, until the page has painted its element. */
async function open(browser: Browser, folder: Folder, [, fragment, ready]: Page): Promise<number> {
  const times: number[] = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(folder.at("out/index.html")).href + fragment);
    await page.waitForFunction(`document.querySelector(${JSON.stringify(ready)})`);
    times.push(
      await page.evaluate(
        "new Promise((r) => requestAnimationFrame(() => setTimeout(() => r(performance.now()))))",
      ),
    );
    await page.close();
  }
  return times.sort((a, b) => a - b)[REPEATS >> 1] / 1000;
}

const CASES: readonly [string, number, typeof writeTasks, readonly Page[]][] = [
  ["tasks of 20 properties", 500, writeTasks, [
    ["overview", "", "#environment .copy"],
    ["search of all properties", "#q=top.p17", ".properties a"],
    ["task", "#task=block0:t0", "#properties tr"],
    ["property", "#task=block0:t0&property=top.p0", ".wave-row .lane path"],
    ["source", "#task=block0:t0&file=top.sv", ".source .line"],
  ]],
  [`signals by ${STEPS} steps`, 5000, writeTrace, [
    ["waveform", "#task=fifo:bmc&property=top.p", ".wave-rows:not(:has(.lane:empty)) .lane path"],
  ]],
];

const SMALL = `
  import { resolve } from "path";
  const [workdir, output] = [resolve("fifo_bug"), resolve(Deno.args[0])];
  const results = new Map([[workdir, JSON.parse(Deno.readTextFileSync(workdir + "/result.json"))]]);
  const now = () => (({ user, system }) => (user + system) / 1000)(process.cpuUsage());
  await import(${JSON.stringify(pathToFileURL(`${ROOT}/cli/running/session.ts`).href)});
  const start = now();
  const { writeReport } = await import(${JSON.stringify(pathToFileURL(`${ROOT}/core/report/site.ts`).href)});
  const loaded = now();
  await writeReport([workdir], { output, results });
  console.log(JSON.stringify([loaded - start, now() - loaded]));`;

/** What the report adds to a small run that fails, in new processes: the least CPU time of many. */
async function smallRun(): Promise<string> {
  const example = (name: string) => Deno.readTextFileSync(`${ROOT}/examples/fifo/${name}`);
  using folder = scratch({
    "fifo.sby": example("fifo.sby"),
    "fifo.sv": example("fifo.sv"),
    "small.ts": SMALL,
  });
  const cwd = folder.path;
  await assay(["fifo.sby", "bug"], { cwd });
  const times: number[][] = [];
  for (let repeat = 0; repeat < 20; repeat++) {
    const args = ["run", "-A", "--config", `${ROOT}/deno.json`, "small.ts", `out${repeat}`];
    times.push(JSON.parse((await run(Deno.execPath(), args, { cwd })).stdout));
  }
  const [load, write] = [0, 1].map((index) => Math.min(...times.map((pair) => pair[index])).toFixed(1));
  return `a small failing task: ${load} ms to load the code, ${write} ms to write the report (CPU)`;
}

console.log(await smallRun());
const browser = await launch();
for (const [unit, size, write, pages] of CASES) {
  const builds = [];
  for (const count of [size / 10, size]) {
    using folder = scratch();
    write(folder, count);
    const [seconds, memory] = await build(folder);
    builds.push([seconds, memory]);
    console.log(`${count} ${unit}: built in ${seconds.toFixed(2)} s, ${memory.toFixed(0)} MiB`);
    for (const page of count === size ? pages : []) {
      console.log(`  ${page[0]}: ${(await open(browser, folder, page)).toFixed(2)} s`);
    }
  }
  const [time, memory] = [0, 1].map((index) => (builds[1][index] / builds[0][index]).toFixed(1));
  console.log(`  ten times the size takes ${time} times the time and ${memory} times the memory`);
}
await browser.close();
