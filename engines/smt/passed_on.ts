import { InputError } from "../../core/files/error.ts";
import { didYouMean } from "../../core/files/suggest.ts";

/**
 * The options of yosys-smtbmc that affect how it solves but not the answer, and whether each takes a value.
 */
const FORWARDED: Readonly<Record<string, boolean>> = {
  "-v": false,
  "-S": true,
  "--unroll": false,
  "--noincr": false,
  "--noprogress": false,
  "--nocomments": false,
  "--binary": false,
  "--detect-loops": false,
  "--track-assumes": false,
  "--minimize-assumes": false,
  "--timeout": true,
  "--logic": true,
  "--info": true,
  "--smt2-option": true,
  "--dump-smt2": true,
};

/** assay does these itself, or they only trim yosys-smtbmc's own log. */
const WITHOUT_EFFECT = ["--presat", "--noinfo"];

/** Advice for each option that is refused because it would change the question that yosys-smtbmc answers. */
const INSTEAD: readonly (readonly [RegExp, string])[] = [
  [/^(-t|--append)$/, "Set depth, skip and append in [options]."],
  [/^-[icg]$/, "Set the mode in [options], or put --induction before the solver."],
  [/^-s$/, "Name the solver before the --."],
  [/^(-m|--vlogtb-top)$/, "Choose the top module in [script], and the test bench's with the option tbtop."],
  [
    /^--(dump-(vcd|yw|vlogtb|smtc|all)|smtc-init|smtc-top)$/,
    "Every trace is written in all of those formats.",
  ],
  [/^--(cex|aig|aig-noheader|yw|btorwit|check-witness)$/, "Give the run as a constraint file, with --smtc."],
  [
    /^--(noinit|final-only|assume-skipped|incremental|dummy)$/,
    "Run yosys-smtbmc yourself, on `make_model smt2`.",
  ],
];

export interface PassedOn {
  /** For yosys-smtbmc. */
  readonly args: readonly string[];
  /** These become part of the model, so that every solver honours them and the replay checks them. */
  readonly constraintFiles: readonly string[];
  readonly keepGoing: boolean;
}

/** Classifies the options after the `--` of an smtbmc line. */
export function readPassedOn(words: readonly string[]): PassedOn {
  const rest = words.flatMap((word) => /^(--[\w-]+)=(.*)$/.exec(word)?.slice(1) ?? word);
  const [args, constraintFiles]: [string[], string[]] = [[], []];
  for (let option = rest.shift(); option !== undefined; option = rest.shift()) {
    if (WITHOUT_EFFECT.includes(option) || option === "--keep-going") continue;
    if (option !== "--smtc" && !Object.hasOwn(FORWARDED, option)) throw refusal(option);
    const value = option === "--smtc" || FORWARDED[option] ? [rest.shift() ?? ""] : [];
    if (value[0] === "") throw new InputError(`${option} needs a value`);
    if (option === "--smtc") constraintFiles.push(value[0]);
    else args.push(option, ...value);
  }
  return { args, constraintFiles, keepGoing: words.includes("--keep-going") };
}

function refusal(option: string): InputError {
  const instead = INSTEAD.find(([pattern]) => pattern.test(option))?.[1];
  if (instead) return new InputError(`yosys-smtbmc's option ${option} is not supported`, undefined, instead);
  const hint = didYouMean(option, ["--smtc", ...Object.keys(FORWARDED)]).trim();
  return new InputError(`unknown yosys-smtbmc option ${option}`, undefined, hint);
}
