/**
 * Times one small task on several checkouts of assay, in turns, so that a busy machine slows all of them alike.
 *
 *   deno run -A bench/turns.ts CHECKOUT CHECKOUT… [--rounds N] [--task FILE.sby] [--toolchain KIND]
 *     [--no-cache | --used-cache]
 *
 * Each figure is a median. A change is the median, over the rounds, of the ratio to the first checkout's time in
 * the same round. Processor time includes the programs that assay starts.
 */
import { join, resolve } from "path";
import { parseArguments } from "../cli/arguments.ts";

const SMALLEST_TASK = `[options]
mode bmc
depth 2
[engines]
abc bmc3
[script]
read -formal top.sv
prep -top top
[file top.sv]
module top(input clk);
  reg [1:0] n = 0;
  always @(posedge clk) n <= n + 1;
  always @* assert (n != 3);
endmodule
`;

/** These rounds fill Deno's caches of compiled code, and are not counted. */
const WARMING_ROUNDS = 2;

interface Milliseconds {
  readonly processor: number;
  readonly elapsed: number;
}

function timeOnce(checkout: string, args: readonly string[], cache: string): Milliseconds {
  const command = [Deno.execPath(), "run", "-A", join(checkout, "cli/main.ts"), ...args];
  const { success, stderr } = new Deno.Command("bash", {
    args: ["-c", 'TIMEFORMAT="%3U %3S %3R"; time "$@"', "-", ...command],
    env: { ASSAY_CACHE_DIR: cache, LC_ALL: "C" },
  }).outputSync();
  const text = new TextDecoder().decode(stderr);
  if (!success) throw new Error(`the task did not give its expected status in ${checkout}\n${text}`);
  const [user, system, real] = text.trim().split("\n").at(-1)!.split(" ").map(Number);
  return { processor: (user + system) * 1000, elapsed: real * 1000 };
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function describe(rounds: readonly Milliseconds[][], column: number, kind: keyof Milliseconds): string {
  const change = median(rounds.map((round) => round[column][kind] / round[0][kind])) * 100 - 100;
  return `${median(rounds.map((round) => round[column][kind])).toFixed(0)} | ${change.toFixed(1)}%`;
}

const { flags, words } = parseArguments(Deno.args, {
  rounds: { value: "N", help: "How often each checkout runs the task (default 21)" },
  task: { value: "FILE", help: "A file with one task, instead of the smallest task" },
  toolchain: { value: "KIND", help: "As for assay" },
  "no-cache": { help: "Turn the cache off. Otherwise each run starts with an empty one" },
  "used-cache": {
    help: "Keep each checkout's cache, and change the smallest task in each round, as an edit does",
  },
});
const checkouts = words.map((word) => resolve(word));
const folder = Deno.makeTempDirSync({ prefix: "assay-bench-" });
try {
  const smallest = join(folder, "smallest.sby");
  const newCache = () => Deno.makeTempDirSync({ dir: folder });
  const caches = new Map(checkouts.map((checkout) => [checkout, newCache()]));
  const args = [
    "-f",
    "-d",
    join(folder, "work"),
    "--toolchain",
    flags.toolchain ?? "auto",
    ...flags["no-cache"] ? ["--no-cache"] : [],
    flags.task ?? smallest,
  ];
  const rounds = Array.from({ length: WARMING_ROUNDS + Number(flags.rounds ?? 21) }, (_, round) => {
    Deno.writeTextFileSync(smallest, SMALLEST_TASK.replace("n != 3", `n + ${round} != ${round + 3}`));
    const cacheOf = (checkout: string) => flags["used-cache"] ? caches.get(checkout)! : newCache();
    const inOrder = <T>(items: T[]) => round % 2 ? items.toReversed() : items;
    return inOrder(inOrder(checkouts).map((checkout) => timeOnce(checkout, args, cacheOf(checkout))));
  }).slice(WARMING_ROUNDS);
  console.log(
    "| Checkout | Processor, ms | Change | Elapsed, ms | Change |\n| --- | --: | --: | --: | --: |",
  );
  for (const [column, name] of words.entries()) {
    console.log(
      `| ${name} | ${describe(rounds, column, "processor")} | ${describe(rounds, column, "elapsed")} |`,
    );
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
