import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { suggest as suggestAmong } from "../../cli/completions/suggest.ts";
import { SUBCOMMANDS } from "../../cli/subcommands.ts";
import { assay, exists, itWith, run, scratch } from "../support/environment.ts";
import { ASSAY_IN_SHELL } from "../support/process.ts";

const suggest = (words) => suggestAmong(words, SUBCOMMANDS);

const TASKS = "[tasks]\nprove_all slow\nprove_one\ncover\n$(date)\n[options]\nmode bmc\n";

/** What is typed, and what one press of Tab makes of it. */
const TYPED = {
  "assay doc": "assay doctor",
  "assay fif": "assay fifo.sby",
  "assay -f fifo.sby cov": "assay -f fifo.sby cover",
  "assay run --shar": "assay run --shard",
  "assay --toolchain=emb": "assay --toolchain=embedded",
  "assay run fifo.sby:cov": "assay run fifo.sby:cover",
};

/** A folder with a task file, and the options that run a shell there with `assay` on its PATH. */
function project() {
  const folder = scratch({ "fifo.sby": TASKS, "bin/assay": `#!/bin/sh\nexec ${ASSAY_IN_SHELL} "$@"\n` });
  Deno.chmodSync(folder.at("bin/assay"), 0o755);
  const env = { PATH: `${folder.at("bin")}:${Deno.env.get("PATH")}`, HISTFILE: "", TERM: "xterm" };
  return { ...folder, options: { cwd: folder.path, env } };
}

/** Types each line into a real shell on a terminal, presses Tab, and has the shell echo the line. */
async function completedBy(shell, setup) {
  using folder = project();
  const lines = Object.keys(TYPED).map((line) => `${line}\t\x01echo >>lines \n`);
  const input = `${setup}\n${lines.join("")}exit\n`;
  await run("timeout", ["60", "script", "-qec", shell, "/dev/null"], { ...folder.options, input });
  return folder.read("lines").trim().split("\n");
}

describe("assay completions", () => {
  for (
    const [shell, setup] of [
      ["bash --norc", 'eval "$(assay completions bash)"'],
      ["zsh -f", 'bindkey -e; autoload compinit; compinit -u; eval "$(assay completions zsh)"'],
    ]
  ) {
    const [name] = shell.split(" ");
    itWith(
      [name, "script", "timeout"],
      `completes commands, files, tasks, flags and values in ${name}`,
      async () => {
        assert.deepEqual(await completedBy(shell, setup), Object.values(TYPED));
      },
    );
  }

  itWith(["fish"], "completes the same in fish", async () => {
    using folder = project();
    const asks = Object.keys(TYPED).map((line) => `complete -C '${line}'`);
    const { stdout } = await run("fish", [
      "--no-config",
      "-c",
      ["assay completions fish | source", ...asks].join("\n"),
    ], folder.options);
    const words = stdout.trim().split("\n").map((line) => line.split("\t")[0]);
    assert.deepEqual(words, Object.values(TYPED).map((line) => line.split(" ").at(-1)));
  });

  it("offers what may stand at each place", async () => {
    using folder = scratch({ "t.sby": TASKS });
    for (
      const [line, expected] of [
        ["FILE ", "prove_all prove_one cover"],
        ["FILE cover -j 2 ", "prove_all prove_one"],
        ["FILE -fT prove_o", "prove_one"],
        ["FILE -d ", ":files"],
        ["FILE -j ", ""],
        ["FILE --executor ", "local slurm"],
        ["run FILE --tag s", "slow"],
        ["scan app", "apply-config"],
        ["netlist stats --j", "--json"],
        ["completions ", "bash zsh fish"],
        ["absent.sby ", ""],
      ]
    ) {
      const { candidates, files } = await suggest(
        line.split(" ").map((word) => word.replace("FILE", folder.at("t.sby"))),
      );
      assert.equal(
        [...candidates.map(({ word }) => word), ...(files ? [":files"] : [])].join(" "),
        expected,
        line,
      );
    }
    for (const name of Object.keys(SUBCOMMANDS)) {
      assert.deepEqual((await suggest([name, "--hel"])).candidates.map(({ word }) => word), ["--help"], name);
    }
  });

  it("runs no pycode", async () => {
    using folder = scratch();
    const code = `--pycode-begin--\nopen("${folder.at("ran")}", "w")\n--pycode-end--\n`;
    folder.write("t.sby", `[tasks]\nfirst\n[options]\n${code}`);
    const { candidates } = await suggest([folder.at("t.sby"), ""]);
    assert.deepEqual([candidates, exists(folder.at("ran"))], [[{ word: "first" }], false]);
  });

  it("names the shells that it knows", async () => {
    const { code, stderr } = await assay(["completions", "tcsh"]);
    assert.deepEqual([code, /scripts for bash, zsh, fish/.test(stderr)], [1, true]);
  });
});
