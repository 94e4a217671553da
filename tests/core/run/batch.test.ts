import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { taskResultSchema } from "../../../core/result/result.ts";
import { exists, itWith, scratch } from "../../support/environment.ts";
import {
  COUNTER,
  hang,
  isAlive,
  lintTasks,
  pidIn,
  runFile,
  SCRIPT,
  statusIn,
  until,
} from "../../support/tasks.ts";

const statuses = ({ results }) => [...results.values()].map(({ status }) => status);

/** `slow` never ends by itself; `quick` is PASS. */
const hanging = (folder, sections) =>
  `[tasks]\nslow\nquick\n[options]\nmode bmc\ndepth 2\n${sections}\n${SCRIPT}slow: ${
    hang(folder.at("pid"))
  }\n[file top.sv]\n${COUNTER}`;

describe("a batch", () => {
  it("leaves each work directory as SBY does, and or-s the exit codes", async () => {
    using folder = scratch({
      "t.sby": lintTasks("good\nbad\nodd\nwrong", "odd: expect fail\nwrong: depth 3"),
    });
    const outcome = await runFile(folder, "t.sby");
    assert.deepEqual([statuses(outcome), outcome.exitCode], [["PASS", "FAIL", "PASS", "ERROR"], 2 | 1 | 16]);
    for (const [workdir, result] of outcome.results) {
      assert.equal(statusIn(workdir), result.status);
      const inside = `t_${result.task}`;
      assert.deepEqual(
        taskResultSchema.parse(folder.json(`${inside}/result.json`)),
        JSON.parse(JSON.stringify(result)),
      );
      assert.ok(
        folder.read(`${inside}/logfile.txt`).endsWith(`] DONE (${result.status}, rc=${result.exitCode})\n`),
      );
      assert.match(folder.read(`${inside}/config.sby`), /^\[options\]\nmode lint\n/);
      assert.ok(exists(folder.at(inside, `${inside}.xml`)));
    }
    assert.match(folder.read("t_wrong/ERROR"), /^ERROR: .*t.sby:10: option depth has no use in mode lint/);
    assert.deepEqual(folder.json("t_good/result.json").sources, {
      "n.v": { path: folder.at("t.sby"), lineOffset: 11 },
    });
  });

  it("gives exit code 0 for an error that is expected", async () => {
    using folder = scratch({ "t.sby": lintTasks("", "expect error\nnonsense 1") });
    const outcome = await runFile(folder, "t.sby");
    assert.deepEqual([statuses(outcome), outcome.exitCode], [["ERROR"], 0]);
  });

  it("fails on a warning only when strict, and keeps the status", async () => {
    using folder = scratch({
      "t.sby": lintTasks("a\nb").replace("[options]", "[cancelledby]\na:\n\n[options]"),
    });
    assert.equal((await runFile(folder, "t.sby")).exitCode, 0);
    const strict = await runFile(folder, "t.sby", { force: true, strict: true });
    assert.deepEqual([statuses(strict), strict.exitCode], [["PASS", "PASS"], 64]);
  });

  it("keeps to -j, and tells of each task in order", async () => {
    using folder = scratch({ "t.sby": lintTasks("a\nb\nc\nd\ne") });
    for (
      const [options, expected] of [[{ jobs: 1 }, 1], [{ jobs: 3 }, 3], [{ jobs: 3, sequential: true }, 1]]
    ) {
      let [running, most] = [0, 0];
      const kinds = [];
      const onEvent = ({ kind, workdir }) => {
        most = Math.max(most, running += { started: 1, finished: -1 }[kind] ?? 0);
        if (workdir.endsWith("_c") && kind !== "log") kinds.push(kind);
      };
      await runFile(folder, "t.sby", { ...options, force: true, onEvent });
      assert.deepEqual([most, kinds], [expected, ["queued", "started", "finished"]]);
    }
  });

  it("hands an executor the longest tasks first, as plain data, once it knows their times", async () => {
    using folder = scratch({ "t.sby": lintTasks("a\nb\nc") });
    const orders = [];
    const executor = {
      run(assignments, settings, { emit }) {
        assert.deepEqual(structuredClone(settings), settings);
        orders.push(JSON.parse(JSON.stringify(assignments)).map(({ task }) => task.name).join(""));
        for (const { workdir, task: { file, name } } of assignments) {
          emit({
            kind: "finished",
            workdir,
            result: { file, task: name, exitCode: 0, seconds: { a: 0.1, b: 5, c: 9 }[name] },
          });
        }
      },
    };
    const options = { executor, checks: { cacheDirectory: folder.at("cache") } };
    await runFile(folder, "t.sby", options);
    await runFile(folder, "t.sby", options);
    folder.write("cache/times.json", "[damaged");
    await runFile(folder, "t.sby", options);
    assert.deepEqual(orders, ["abc", "cba", "abc"]);
  });

  it("when aborted keeps finished results, and leaves no old status on the rest", async () => {
    using folder = scratch({ "t.sby": lintTasks("a\nb") });
    await runFile(folder, "t.sby");
    const stop = new AbortController();
    const onEvent = ({ kind }) => kind === "finished" && stop.abort();
    const outcome = await runFile(folder, "t.sby", { force: true, jobs: 1, signal: stop.signal, onEvent });
    assert.deepEqual([outcome.interrupted, statusIn(folder.at("t_a")), statusIn(folder.at("t_b"))], [
      true,
      "PASS",
      undefined,
    ]);
  });

  itWith(["yosys"], "ends a task at its timeout, with all that it started", async () => {
    using folder = scratch();
    folder.write("t.sby", hanging(folder, "slow: timeout 2"));
    const outcome = await runFile(folder, "t.sby", { names: ["slow"] });
    assert.deepEqual([statusIn(folder.at("t_slow")), outcome.exitCode], ["TIMEOUT", 8]);
    assert.match(folder.read("t_slow/logfile.txt"), /Reached TIMEOUT \(2 seconds\)/);
    const pid = await pidIn(folder.at("pid"));
    await until(() => !isAlive(pid));
  });

  itWith(["yosys"], "cancels a task when the one that it names ends, even with one slot", async () => {
    using folder = scratch();
    folder.write("t.sby", hanging(folder, "[cancelledby]\nslow: quick"));
    for (const jobs of [1, 2]) {
      const outcome = await runFile(folder, "t.sby", { jobs, force: true });
      assert.deepEqual([statuses(outcome), outcome.exitCode], [["CANCELLED", "PASS"], 32]);
      assert.match(folder.read("t_slow/logfile.txt"), /Cancelled by 'quick' task/);
    }
  });

  itWith(["yosys"], "cancels a running task on another run's result, with statusCancels", async () => {
    using folder = scratch();
    folder.write("t.sby", hanging(folder, "[cancelledby]\nslow: quick"));
    const slow = runFile(folder, "t.sby", { names: ["slow"], statusCancels: true });
    await pidIn(folder.at("pid"));
    await runFile(folder, "t.sby", { names: ["quick"], force: true });
    assert.deepEqual(statuses(await slow), ["CANCELLED"]);
  });

  itWith(
    ["yosys", "python3"],
    "makes a task that passes its memory limit an ERROR that says so",
    async () => {
      const greedy = `!python3 -c "import time; x = b'x' * 2 ** 28; time.sleep(600)"`;
      using folder = scratch({ "t.sby": `[options]\nmode bmc\n[script]\n${greedy}\n` });
      const [result] = (await runFile(folder, "t.sby", { memoryLimit: 100 * 2 ** 20 })).results.values();
      assert.equal(result.status, "ERROR");
      assert.match(result.error, /over the memory limit of 100 MB/);
    },
  );
});
