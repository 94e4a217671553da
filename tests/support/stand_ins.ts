/** Stand-ins for model checkers that no package has. Each really solves, and prints in its program's format. */
import { join } from "node:path";
import { ROOT } from "./environment.ts";

/** Has ABC solve the last argument; `pass` and `fail` print the answer, where `frames` prints the witness. */
function aroundAbc(command, pass, fail) {
  return `for file; do :; done
frames() { echo b0; sed 's/#.*//' "$file.aiw" | grep .; echo .; }
if berkeley-abc -q "read_aiger $file; ${command}; write_cex -a $file.aiw" | grep -q 'asserted in frame'
then ${fail}
else ${pass}
fi`;
}

const btor = (dialect) =>
  `exec "${Deno.execPath()}" run -A --no-config "${
    join(ROOT, "tests/support/btor_checker.ts")
  }" ${dialect} "$@"`;

/** rIC3 with flags alone. Like the real program, it refuses a flag that it does not have. */
const flatRic3 = (bound, verbosity) =>
  `case "$*" in
  --help) printf '  %s\\n' ${bound} ${verbosity.split(" ")[0]} --witness; exit ;;
  "${bound} $2 -e bmc ${verbosity}--witness "*) how="bmc3 -F $(($2 + 1))" safe=2 ;;
  "--witness "*) how=pdr safe=0 ;;
  *) exit 2 ;;
esac\n` + aroundAbc("$how", "echo $safe; exit 20", "echo 1; frames; exit 10");

/** rIC3 with subcommands, which panics if it is asked for a witness and its search ends without an answer. */
const ric3WithSubcommands = (flag) =>
  `case "$*" in
  --help) printf 'Commands:\\n  run  Run\\n  check  Verify\\n'; exit ;;
  "check --help") echo '  ${flag}'; exit ;;
  "check $2 bmc --end $5") how="bmc3 -F $(($5 + 1))" safe="echo UNKNOWN" bare=1; set -- "$2" ;;
  "check ${flag} $3 bmc --end $6") how="bmc3 -F $(($6 + 1))" safe="exit 101"; set -- "$3" ;;
  "check ${flag} $3 portfolio" | "check ${flag} $3 ic3 --rseed 1") how=pdr safe="echo UNSAT; echo 0"; set -- "$3" ;;
  *) exit 2 ;;
esac\n` + aroundAbc("$how", 'eval "$safe"', 'echo SAT; [ "$bare" ] || { echo 1; frames; }');

export const RIC3_VERSIONS = {
  "1.3": flatRic3("--bmc-max-k", "-v 0 "),
  "1.4.0": flatRic3("--bmc-max-k", ""),
  "1.5": flatRic3("--end", ""),
  "early 2026": ric3WithSubcommands("--witness"),
  "mid 2026": ric3WithSubcommands("--cex"),
};

export const STAND_INS = {
  suprove: aroundAbc("pdr", "echo 0", "echo 1; frames"),
  avy: aroundAbc("pdr", "echo 0; exit 1", "echo 1; frames"),
  rIC3: RIC3_VERSIONS["1.3"],
  aigbmc: aroundAbc("bmc3 -F $(($2 + 1))", `seq -f u%g 0 $2; echo 2`, "echo 1; frames"),
  "imctk-eqy-engine": aroundAbc(
    "pdr",
    `echo 'INFO done'; echo '{"status":"pass"}'`,
    `echo '{"status":"fail"}'; (echo 1; frames) | sed 's/.*/{"aiw":"&"}/'`,
  ),
  "itp-bmc": `bound=$1; set -- "$2"\n` +
    aroundAbc(
      "bmc3 -F $((bound + 1))",
      `echo "Safe up to bound $bound"`,
      `echo "Counterexample found at bound $bound"; exit 1`,
    ),
  btormc: btor("btormc"),
  pono: btor("pono"),
};

/** Puts shell scripts in `bin/` of a scratch folder, and gives the environment in which they come first on PATH. */
export function install(folder, scripts) {
  for (const [name, script] of Object.entries(scripts)) {
    folder.write(`bin/${name}`, `#!/bin/sh\n${script}\n`);
    Deno.chmodSync(folder.at("bin", name), 0o755);
  }
  return { PATH: `${folder.at("bin")}:${Deno.env.get("PATH")}` };
}
