/** What to do about Yosys's complaints. */

const GET_GHDL =
  "VHDL needs a Yosys on PATH that has the GHDL plugin, and the embedded Yosys cannot load plugins. The OSS CAD " +
  "Suite has both, or build github.com/ghdl/ghdl-yosys-plugin for your Yosys. docs/vhdl.md has the steps.";

/** Commands that current Yosys no longer has, and those that took their place. */
const REPLACED: ReadonlyMap<string, string> = new Map([
  ["read_ilang", "read_rtlil"],
  ["write_ilang", "write_rtlil"],
  ...["opt_rmdff", "dff2dffe", "dff2dffs", "dffsr2dff"].map((name) => [name, "opt_dff"] as const),
]);

const HINTS: readonly [RegExp, string][] = [
  [
    /Can't open input file|File `.*' not found|^cannot open \S+$/,
    "Yosys runs in src/, which holds what [files] and [file] sections name.",
  ],
  [/Can't load module `[^']*ghdl/, GET_GHDL],
  [/cannot find "std" library/, "Set GHDL_PREFIX to the library prefix that `ghdl --disp-config` prints."],
  [/GHDL crashed/, "That is a bug in GHDL, whose report is in logfile.txt. A newer GHDL may not have it."],
  [/Design has no top module/, "Name it in the script, as in `prep -top NAME`."],
  [/clk2fflogic/, "Add `multiclock on` to [options]."],
  [
    /blackbox\/whitebox module/,
    "Read that module's source, or add `cutpoint -blackbox` to leave its outputs free.",
  ],
];

/** `embedded` says that the Yosys which complained is the one that comes with assay. */
export function hintFor(reason: string, embedded: boolean): string {
  const command = /No such command: (\S+)/.exec(reason)?.[1];
  if (command) return unknownCommandHint(command, embedded);
  const hint = HINTS.find(([pattern]) => pattern.test(reason))?.[1];
  if (hint) return hint;
  if (embedded && /Can't load module/.test(reason)) {
    return "The embedded Yosys cannot load plugins; install Yosys to use this one.";
  }
  return !embedded && /internal cell .*\$check|Unknown option/.test(reason)
    ? "A newer Yosys may know it: try --toolchain embedded."
    : "model/design.log has Yosys's whole log.";
}

function unknownCommandHint(command: string, embedded: boolean): string {
  if (command === "ghdl") {
    return embedded
      ? GET_GHDL
      : `--no-exec loads no plugin unless you name it: --yosys "yosys -m ghdl". ${GET_GHDL}`;
  }
  if (REPLACED.has(command)) return `Yosys has replaced ${command} with ${REPLACED.get(command)}.`;
  if (/^read_(systemverilog|uhdm)$/.test(command)) {
    return "That command comes from the Synlig plugin. `read -formal` reads SystemVerilog without it.";
  }
  if (!embedded) {
    return "If it is spelt right, it comes from a plugin or from a newer Yosys, such as that of --toolchain embedded.";
  }
  return /^(sim|exec|tcl)$/.test(command)
    ? "The embedded Yosys lacks this command; install Yosys to use it."
    : "If it is spelt right, it comes from a plugin or from another version of Yosys; install that to use it.";
}
