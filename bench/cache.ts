/** `deno run -A bench/cache.ts SEEDS EDITS [system|embedded]`: the test of random edits, at any length. */
import { compareAfterEdits } from "../tests/support/cache_edits.ts";

const [seeds = "20", edits = "50", toolchain = "system"] = Deno.args;
for (let seed = 0; seed < Number(seeds); seed++) {
  const { whole, partly, statuses } = await compareAfterEdits(seed, Number(edits), toolchain);
  const seen = [...statuses].sort().join(" ");
  console.log(`seed ${seed}: ${edits} edits agree; ${whole} cached whole, ${partly} in part; ${seen}`);
}
