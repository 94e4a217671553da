/** What assay knows about finding one program. */
export interface KnownTool {
  /** Its names on PATH, best first. */
  readonly commands: readonly string[];
  /** The environment variable that names it, as in SBY. */
  readonly variable?: string;
  readonly versionArgs?: readonly string[];
  /**
   * Matches the version line that the program prints in ordinary runs, which saves an extra run to ask for
   * the version.
   */
  readonly banner?: RegExp;
  readonly purpose: string;
}

export const OLDEST_YOSYS = [0, 23] as const;

export const KNOWN_TOOLS: Readonly<Record<string, KnownTool>> = {
  yosys: { commands: ["yosys"], variable: "YOSYS", versionArgs: ["-V"], purpose: "reads designs" },
  abc: {
    commands: ["yosys-abc", "berkeley-abc", "abc"],
    variable: "ABC",
    versionArgs: ["-s", "-q", "version"],
    banner: /^UC Berkeley, ABC /,
    purpose: "bit-level engines",
  },
  yices: { commands: ["yices-smt2"], purpose: "SMT solver" },
  z3: { commands: ["z3"], purpose: "SMT solver" },
  bitwuzla: { commands: ["bitwuzla"], purpose: "SMT solver" },
  boolector: { commands: ["boolector"], purpose: "SMT solver" },
  cvc5: { commands: ["cvc5"], purpose: "SMT solver" },
  cvc4: { commands: ["cvc4"], purpose: "SMT solver" },
  mathsat: { commands: ["mathsat"], versionArgs: ["-version"], purpose: "SMT solver" },
  smtbmc: {
    commands: ["yosys-smtbmc"],
    variable: "SMTBMC",
    versionArgs: [],
    purpose: "smtbmc options after --",
  },
  suprove: { commands: ["suprove"], variable: "SUPROVE", versionArgs: [], purpose: "aiger engine" },
  avy: { commands: ["avy"], variable: "AVY", versionArgs: [], purpose: "aiger engine" },
  rIC3: { commands: ["rIC3", "ric3"], variable: "RIC3", purpose: "aiger engine" },
  aigbmc: { commands: ["aigbmc"], variable: "AIGBMC", versionArgs: [], purpose: "aiger engine" },
  "imctk-eqy-engine": {
    commands: ["imctk-eqy-engine"],
    variable: "IMCTK_EQY_ENGINE",
    versionArgs: [],
    purpose: "aiger engine",
  },
  btormc: { commands: ["btormc"], variable: "BTORMC", purpose: "btor engine" },
  pono: { commands: ["pono"], variable: "PONO", versionArgs: [], purpose: "btor engine" },
  "itp-bmc": { commands: ["itp-bmc"], variable: "ITP_BMC", versionArgs: [], purpose: "itp engine" },
  python3: { commands: ["python3"], purpose: "pycode blocks" },
  iverilog: { commands: ["iverilog"], versionArgs: ["-V"], purpose: "--cross-check icarus" },
  "c++": { commands: ["c++", "g++", "clang++"], variable: "CXX", purpose: "--cross-check cxxrtl" },
};
