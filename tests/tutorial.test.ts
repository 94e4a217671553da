import assert from "node:assert/strict";
import { join } from "node:path";
import { ASSAY, itWith, ROOT, run, scratch } from "./support/environment.ts";

/** Makes a diff's change in the one file that has its old lines. */
function patch(folder, diff) {
  const side = (sign) =>
    diff.split("\n").filter((line) => line[0] === " " || line[0] === sign).map((line) => `${line.slice(1)}\n`)
      .join("");
  const files = ["credits.sv", "credits.sby"].filter((file) => folder.read(file).includes(side("-")));
  assert.equal(files.length, 1, diff);
  folder.write(files[0], folder.read(files[0]).replace(side("-"), () => side("+")));
}

/** Runs the command line on a terminal, as the reader does. */
function onTerminal(args, folder) {
  const command = [...ASSAY, ...args].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  const env = { NO_COLOR: "1", CI: "", MAKEFLAGS: "", TERM: "xterm", ASSAY_CACHE_DIR: folder.at(".cache") };
  return run("script", ["-qec", command, "/dev/null"], { cwd: folder.path, env });
}

itWith(["script"], "the tutorial's commands print what it says they do", async () => {
  using folder = scratch();
  const page = Deno.readTextFileSync(join(ROOT, "docs/tutorial.md"));
  const [_setUp, ...blocks] = page.matchAll(/^```(\w+)\n([^]*?)\n```/gm);
  let output = "";
  for (const [, kind, text] of blocks) {
    if (kind === "systemverilog") folder.write("credits.sv", `${text}\n`);
    else if (kind === "diff") patch(folder, text);
    else {
      for (const line of text.split("\n")) {
        if (kind === "sh") ({ output } = await onTerminal(line.split(" ").slice(1), folder));
        else assert.ok(output.includes(line), `${line} in\n${output}`);
      }
    }
  }
  const statuses = ["bmc", "prove", "cover"].map((task) => folder.json(`credits_${task}/result.json`).status);
  assert.deepEqual(statuses, ["PASS", "PASS", "PASS"]);
});
