/** What to try when Yosys cannot read a design: latches allowed, a newer Yosys, or slang. */
import { InputError, type Place } from "../files/error.ts";
import type { Job } from "../job/job.ts";
import { textOf } from "../verilog/tokens.ts";
import { type Attempt, type Failure, jobFor, UnreadableSource } from "./attempt.ts";
import { latchNote, refusedLatch } from "./latches.ts";
import { sourceRequest } from "./reading.ts";
import { SlangError } from "./slang/diagnostics.ts";
import { followScript } from "./sources.ts";
import { YosysError } from "./yosys/errors.ts";
import { releaseOf } from "./yosys/version.ts";

/** What a Yosys says of a command, an option, a cell or a file format that is newer than itself. */
const TOO_OLD = new RegExp(
  "No such (?:command|frontend|backend)|Unknown option|Command syntax error|internal cell|Parser error in line|" +
    "Module `\\$\\w+' referenced|Unsupported cell type|Assert `.*' failed|^Yosys failed",
);
/** No other reader would find these. */
const ABSENT =
  /Can't open (?:input|include) file|File `.*' not found|is not part of the design|Module `.*' not found/;
const READING_PASS = /Verilog|AST frontend|RTLIL frontend|JSON frontend/;

/** A command that changes one of the predefined macros, and what to say if it changes the line of an error. */
const MACRO_HINTS = [
  [
    "read -undef YOSYS",
    "This line depends on the macro YOSYS. To take the branch for other tools, start the script with `read -undef YOSYS`.",
  ],
  ["read -undef FORMAL", "This line is read because -formal defines the macro FORMAL; `read -sv` does not."],
  [
    "slang_defaults -add -D SYNTHESIS",
    "To leave out code that is only for simulation, give read_slang `-D SYNTHESIS`.",
  ],
  [
    "read -define SYNTHESIS",
    "To leave out code that is only for simulation, start the script with `read -define SYNTHESIS`.",
  ],
];

const SLANG_MACROS = [
  {
    options: "-D SYNTHESIS",
    chosenByUser: /SYNTHESIS\b|--no-synthesis-define/,
    effect: "with SYNTHESIS defined",
  },
  { options: "-U FORMAL", chosenByUser: /FORMAL\b/, effect: "without FORMAL defined" },
];

/** The next way to read the design, or `undefined` if there is none worth a try. */
export async function nextAttempt(job: Job, failures: readonly Failure[]): Promise<Attempt | undefined> {
  const { attempt, error } = failures.at(-1)!;
  const latch = refusedLatch(error);
  if (latch && !attempt.latches) {
    return { ...attempt, latches: true, notes: [...attempt.notes, latchNote(latch)] };
  }
  if (!attempt.embedded && mayBeTooOld(error) && await hasNewerYosys(job)) {
    const version = (await (await job.tools.require("yosys")).version()).split(" ").slice(0, 2).join(" ");
    const note = `${version} from PATH is too old for this input (${
      summary(error)
    }), so the embedded Yosys ran.`;
    return { ...attempt, embedded: true, notes: [...attempt.notes, note] };
  }
  const withMacros = await withSlangsOwnMacros(job, failures.at(-1)!);
  if (
    attempt.slang || withMacros || (job.task.options.frontend ?? "auto") !== "auto" || !isReadingError(error)
  ) {
    const skipping = job.task.options.unsupported === "skip" && withoutRefusedLines(failures.at(-1)!);
    return skipping || withMacros;
  }
  // The embedded Yosys stays only if more than the reader was too old.
  const embedded = failures.some(({ error }) => TOO_OLD.test(error.reason)) && attempt.embedded;
  const note = `slang read the sources, because Yosys's own reader cannot (${summary(error)}).`;
  return { slang: true, embedded, latches: false, notes: [...embedded ? attempt.notes : [], note] };
}

/**
 * Without assay, `read_slang` defines SYNTHESIS and not FORMAL, and a script may rely on that to hide code that is
 * only for simulation. A property that cannot be lowered is no such code, and its error stands.
 */
async function withSlangsOwnMacros(job: Job, { attempt, error }: Failure): Promise<Attempt | undefined> {
  const script = job.task.script.map(({ text }) => text).join("\n");
  if (!/\bread_slang\b/.test(script) || error.hint?.includes("unsupported skip")) return undefined;
  const own = await jobFor(job, attempt);
  for (const { options, chosenByUser, effect } of SLANG_MACROS) {
    if (chosenByUser.test(script) || attempt.slangMacros?.includes(options)) continue;
    if (!await changesLine(own, `slang_defaults -add ${options}`, error.place)) continue;
    const note = `slang read the sources ${effect}, because it cannot otherwise (${summary(error)}).`;
    const slangMacros = `${attempt.slangMacros ?? ""} ${options}`;
    return { ...attempt, slangMacros, notes: [...attempt.notes, note] };
  }
  return undefined;
}

/** A try without the properties on the lines of an error. If a line has none, the error comes again and stands. */
function withoutRefusedLines({ attempt, error }: Failure): Attempt | undefined {
  const { refused = [] } = attempt;
  const places = error instanceof SlangError
    ? error.places
    : error instanceof YosysError
    ? [error.place]
    : [];
  if (places.some((place) => !place?.line || refused.some((known) => samePlace(known, place)))) {
    return undefined;
  }
  const added = places.map((place) => ({
    file: place!.file.replace(/^.*:\d+: /, ""),
    line: place!.line,
    reason: samePlace(place, error.place) ? error.reason : "slang cannot read it",
  }));
  return added.length > 0 ? { ...attempt, refused: [...refused, ...added] } : undefined;
}

function summary({ reason, place }: InputError): string {
  const where = place?.line === undefined ? "" : `${place.file.replace(/^.*:\d+: /, "")}:${place.line}: `;
  const words = reason.replace(/^Yosys: |\.$| \(type 'help'.*/g, "").replace(/, expecting .*/, "");
  return where + (words.length > 120 ? `${words.slice(0, 120)}…` : words);
}

function mayBeTooOld(error: InputError): boolean {
  return error instanceof YosysError && (TOO_OLD.test(error.reason) || isReadingError(error));
}

/** An error of Yosys's reader, or one that assay found in a source while it prepared it for that reader. */
function isReadingError(error: InputError): boolean {
  if (!(error instanceof YosysError)) return error instanceof UnreadableSource;
  if (ABSENT.test(error.reason)) return false;
  return error.inSource || READING_PASS.test(error.pass) || /interface|modport/i.test(error.reason);
}

async function hasNewerYosys({ tools }: Job): Promise<boolean> {
  const yosys = await tools.require("yosys");
  if (!yosys.path || !tools.mayReplace("yosys")) return false;
  // Without a network, the embedded Yosys may not be there to be had.
  const embedded = await tools.embedded("yosys").catch(() => undefined);
  return embedded !== undefined && releaseOf(await yosys.version()) < releaseOf(await embedded.version());
}

/** The failure to report: a later one only if it got past the trouble of the one before. */
export async function finalFailure(job: Job, failures: readonly Failure[]): Promise<Failure> {
  const chosen = failures.reduce((earlier, later) =>
    getsFurther(later.error, earlier.error) ? later : earlier
  );
  const { error, attempt } = chosen;
  const reader = await followScript(sourceRequest(await jobFor(job, attempt))).catch(() => undefined);
  const [missing] = reader?.missing ?? [];
  if (missing && !(error instanceof YosysError)) {
    const hint = "Yosys runs in src/, which holds what [files] and [file] sections name.";
    return { ...chosen, error: new InputError(`${missing.name} cannot be opened`, missing.place, hint) };
  }
  const hints = [
    error.hint,
    ...attempt.slang || attempt.embedded
      ? attempt.notes.map((note) => note.replace("read the sources", "was tried"))
      : [],
    await macroHint(job, error.place),
  ];
  return { ...chosen, error: new InputError(error.reason, error.place, hints.filter(Boolean).join("\n")) };
}

function getsFurther(later: InputError, earlier: InputError): boolean {
  if (later.reason === earlier.reason || /No such command/.test(later.reason)) return false;
  if (TOO_OLD.test(earlier.reason)) return true;
  if (!later.place) return false;
  const places = later instanceof SlangError ? later.places : [later.place];
  if (!places.some((place) => samePlace(place, earlier.place))) return true;
  // Both stop at one line. If slang could parse it, the first error blames text that is in order.
  return later instanceof SlangError && !later.reason.startsWith("slang: expected") &&
    /syntax error|cannot resolve|non-constant value/.test(earlier.reason);
}

function samePlace(one: Place | undefined, other: Place | undefined): boolean {
  const name = (place?: Place) => place?.file.replace(/^.*:\d+: /, "");
  return one?.line === other?.line && name(one) === name(other);
}

/** A hint if a macro that the user never defined decides what the line says. */
async function macroHint(job: Job, place: Place | undefined): Promise<string | undefined> {
  for (const [command, hint] of MACRO_HINTS) {
    if (await changesLine(job, command, place)) return hint;
  }
  return undefined;
}

/** Whether a line of a source would read otherwise if the script began with a command. */
async function changesLine(job: Job, command: string, place: Place | undefined): Promise<boolean> {
  if (place?.line === undefined) return false;
  const request = sourceRequest(job);
  const textAfter = async (...first: string[]) => {
    const script = [...first.map((text) => ({ text, line: 0 })), ...request.script];
    const reader = await followScript({ ...request, script }).catch(() => undefined);
    return reader &&
      textOf(reader.sources.flatMap(({ tokens }) => tokens.filter((one) => samePlace(one, place))));
  };
  const text = await textAfter();
  return Boolean(text) && (await textAfter(command) ?? text) !== text;
}
