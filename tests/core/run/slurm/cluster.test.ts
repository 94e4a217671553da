import assert from "node:assert/strict";
import { it } from "bdd";
import { run, scratch } from "../../../support/environment.ts";
import { install } from "../../../support/stand_ins.ts";

const source = (path) => JSON.stringify(import.meta.resolve(`../../../../${path}`));

it("Slurm's commands see none of the user's filters, and follow the jobs to their cluster", async () => {
  using folder = scratch({
    "use.ts": `import { Cluster } from ${source("core/run/slurm/cluster.ts")};
      import { openToolchain } from ${source("core/tools/open.ts")};
      await using tools = openToolchain();
      const cluster = await Cluster.open(tools, {});
      const array = await cluster.submit(["true"], 1, ".");
      await cluster.states([array]);
      await cluster.cancel([array]);`,
  });
  const note = `echo "\${0##*/} $1" $(env | grep -E '^S(QUEUE|CANCEL|CONTROL|BATCH)_' | sort) >> seen`;
  const path = install(folder, {
    sbatch: `${note}; echo '7;far'`,
    squeue: note,
    scancel: note,
    scontrol: note,
  });
  const names = "SQUEUE_USERS SCANCEL_STATE SCONTROL_LOCAL SBATCH_WAIT SBATCH_ERROR SBATCH_ACCOUNT".split(
    " ",
  );
  const env = { ...path, ...Object.fromEntries(names.map((name) => [name, "x"])) };
  const config = new URL("../../../../deno.json", import.meta.url).href;
  const { output } = await run(Deno.execPath(), ["run", "-A", "--import-map", config, "use.ts"], {
    cwd: folder.path,
    env,
  });
  assert.deepEqual(folder.read("seen").trim().split("\n"), [
    "scontrol show SBATCH_ACCOUNT=x",
    "sbatch --parsable SBATCH_ACCOUNT=x",
    "squeue --clusters=far SBATCH_ACCOUNT=x",
    "scancel --clusters=far SBATCH_ACCOUNT=x",
  ], output);
});
