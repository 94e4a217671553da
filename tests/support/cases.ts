/** Runs tables of `.sby` cases in this process. tests/cases/README.md describes the tables. */
import { join } from "node:path";
import { readTasks, runTasks } from "../../api.ts";
import { parseArguments } from "../../cli/arguments.ts";
import { SHARED_FLAGS } from "../../cli/running/flags.ts";
import { settingsOf } from "../../cli/running/settings.ts";
import { scratch } from "./environment.ts";

const STRICT_EXIT_BIT = 64;

/** The rows of a table. A cell that is empty or `-` is left out. */
export function readCases(text) {
  const [columns, ...rows] = text.split(/\r?\n/).filter((line) => line.trim() && !line.startsWith("#"))
    .map((line) => line.split("\t"));
  return rows.map((cells) =>
    Object.fromEntries(
      cells.map((cell, i) => [columns[i], cell]).filter(([, cell]) => cell && cell !== "-"),
    )
  );
}

/** Runs the rows of one folder, and returns a paragraph on each that comes out wrong. */
export async function wrongCases(folder, rows, tools) {
  const wrong = [];
  // Tasks that run together share their elaborated designs.
  for (const group of Map.groupBy(rows, ({ file, flags }) => `${file} ${flags}`).values()) {
    using work = scratch();
    const { flags } = parseArguments(group[0].flags?.split(" ") ?? [], SHARED_FLAGS);
    const { read, run } = settingsOf({ ...flags, "no-cache": true }, {});
    const names = group.flatMap(({ task }) => task ?? []);
    const tasks = await readTasks(join(folder, group[0].file), { ...read, names, tools, relativeTo: "file" });
    const placement = { prefix: work.at("case") };
    const { results } = await runTasks(tasks, { ...run, placement, tools, sequential: true });
    for (const row of group) {
      const [workdir, result] = [...results].find(([, { task }]) => !row.task || task === row.task);
      const log = Deno.readTextFileSync(join(workdir, "logfile.txt"));
      const fault = faultOf(row, result, log);
      if (fault) wrong.push(`${row.file} ${row.task ?? ""}: ${fault}\n${log}`);
    }
  }
  return wrong;
}

function faultOf({ status, says }, result, log) {
  if (!status.split("|").includes(result.status)) return `${result.status}, not ${status}`;
  if (result.exitCode & STRICT_EXIT_BIT) return "it has a warning under --strict";
  const unmet = says?.split(" && ").find((pattern) =>
    pattern.startsWith("!") ? new RegExp(pattern.slice(1)).test(log) : !new RegExp(pattern).test(log)
  );
  return unmet && `the log does not meet ${unmet}`;
}
