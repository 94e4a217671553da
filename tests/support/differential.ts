import { assay, scratch } from "./environment.ts";
import { disagreement, randomDesign, runsWith, taskFileFor, wronglySafe } from "./random_design.ts";

/** Runs random designs on every mode and engine. Returns each difference from exhaustive search, a count by status, and how many UNKNOWN tasks proved an assertion. */
export async function compareWithSearch(seeds, toolchain, solvers) {
  const runs = runsWith(solvers);
  const designs = seeds.map(randomDesign);
  using folder = scratch(
    Object.fromEntries(designs.map((design, i) => [`d${seeds[i]}.sby`, taskFileFor(design, runs)])),
  );
  await assay(["run", ".", "--toolchain", toolchain, "--engines-as-written", "--no-cache"], {
    cwd: folder.path,
  });
  const [differences, statuses] = [[], {}];
  let partlyProved = 0;
  for (const [i, design] of designs.entries()) {
    const results = runs.map((_, task) => folder.json(`d${seeds[i]}_t${task}/result.json`));
    for (const [task, result] of results.entries()) {
      const key = `${result.mode} ${result.status}`;
      statuses[key] = (statuses[key] ?? 0) + 1;
      const difference = disagreement(design, runs[task], result);
      if (difference) differences.push(`seed ${seeds[i]}: ${difference}`);
      for (const name of wronglySafe(design, result)) {
        differences.push(`seed ${seeds[i]}: ${runs[task]} calls ${name} safe`);
      }
      if (result.status === "UNKNOWN" && result.properties.some(({ method }) => method)) partlyProved++;
    }
    const inductions = results.filter(({ status }, task) =>
      /^prove,.*(smtbmc|ind)/.test(runs[task]) && status !== "ERROR"
    );
    if (new Set(inductions.map(({ status }) => status)).size > 1) {
      differences.push(`seed ${seeds[i]}: the inductions differ`);
    }
  }
  return { differences, statuses, partlyProved };
}
