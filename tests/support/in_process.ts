import { readTasks, runTasks } from "../../api.ts";

/** Runs every task of a task file's text in this process, and gives the results by task name. */
export async function runText(folder, text, options = {}) {
  folder.write("t.sby", text);
  const tasks = await readTasks(folder.at("t.sby"), { relativeTo: "file", all: true });
  const { results } = await runTasks(tasks, { force: true, jobs: 1, ...options });
  return Object.fromEntries([...results.values()].map((result) => [result.task, {
    ...result,
    codes: result.warnings.map(({ code }) => code),
    /** The labels of the properties with this status. */
    labels: (wanted) =>
      result.properties.filter(({ status }) => status === wanted).map(({ path }) => path.at(-1)).sort(),
  }]));
}

/** Interrupts a task at the first event for which `enough` is true. Gives what it knew, or nothing if it finished. */
export async function runUntil(folder, text, options, enough) {
  const stop = new AbortController();
  let known;
  const onEvent = (event) => {
    if (event.kind === "interrupted") known = event.known;
    else if (!stop.signal.aborted && enough(event)) stop.abort();
  };
  await runText(folder, text, { ...options, signal: stop.signal, onEvent });
  return known;
}
