/** slang's errors, at the places in the user's own files. */
import { normalize } from "path";
import { InputError, type Place } from "../../files/error.ts";

export interface Diagnostic {
  readonly place?: Place;
  readonly message: string;
}

/** An error of slang's, with the others that came with it. */
export class SlangError extends InputError {
  constructor(reason: string, place: Place, hint: string | undefined, readonly places: readonly Place[]) {
    super(reason, place, hint);
  }
}

const MOST_LISTED = 5;
const GENERATED = /\b(?:sva|assay)__\w*/;

const HINTS: readonly [RegExp, string][] = [
  [/^unknown (?:module|package|interface|class or package)/, "Add the file that declares it to the script."],
  [/No such file or directory/, "Yosys runs in src/, which holds what [files] and [file] sections name."],
  [
    /across preserved module boundary/,
    "A module is not flattened if it has an inout port, or if the script selects it.",
  ],
  [/^unknown macro/, "Include the file that defines it, or define it in the script."],
  [
    /^unsupported system task|unsynthesizable/,
    "If this code is only for simulation, define the macro that hides it.",
  ],
];

/** The errors in what slang printed. A copy's `line` directives have given them their original files and lines. */
export function errorsIn(log: string): Diagnostic[] {
  const lines = log.matchAll(/^(?:(.+?):(\d+):\d+: |yosys: |read_slang: )?(?:fatal )?error: (.*)/gm);
  const errors = Array.from(lines, ([, file, line, message]): Diagnostic => ({
    place: file === undefined ? undefined : { file: normalize(file), line: Number(line) },
    message: message.replace(/ \[-W[\w-]+\]$/, ""),
  }));
  // slang gives one of its notes on a place the text of an error about this option.
  const ownWords = errors.filter(({ place, message }) =>
    !GENERATED.test(message) && !(place && message.includes("--ignore-unknown-modules"))
  );
  const shown = ownWords.length > 0 ? ownWords : errors.map(({ place, message }) => ({
    place,
    message: `this cannot be modelled: ${message.replace(new RegExp(GENERATED, "g"), "…")}`,
  }));
  return [...new Map(shown.map((error) => [JSON.stringify(error), error])).values()];
}

/** The first warnings about the user's own text. slang quotes each one's line after it. */
export function warningsIn(log: string): string[] {
  const found = [...log.matchAll(/^(.+?:\d+):\d+: (warning: .*)\n(?: +in instance.*\n)?(.*)/gm)]
    .filter(([whole]) => !GENERATED.test(whole));
  const lines = [...new Set(found.map(([, place, message]) => `${place}: ${message}`))];
  return lines.length > MOST_LISTED
    ? [...lines.slice(0, MOST_LISTED), `… and ${lines.length - MOST_LISTED} more warnings`]
    : lines;
}

/** `command` is the place of an error that has none of its own. */
export function slangError(
  [first, ...others]: readonly Diagnostic[],
  command: Place,
  inSources: (place: Place) => Place,
): SlangError {
  const listed = others.slice(0, MOST_LISTED).map(({ place, message }) =>
    `${place ? `${place.file}:${place.line}: ` : ""}${message}`
  );
  if (others.length > MOST_LISTED) listed.push(`… and ${others.length - MOST_LISTED} more`);
  const hint = [
    ...HINTS.filter(([pattern]) => pattern.test(first.message)).map(([, text]) => text).slice(0, 1),
    ...listed.length > 0 ? ["slang's other errors:", ...listed.map((line) => `  ${line}`)] : [],
  ];
  const places = [first, ...others].flatMap(({ place }) => place ? inSources(place) : []);
  const place = first.place ? inSources(first.place) : command;
  return new SlangError(`slang: ${first.message}`, place, hint.join("\n") || undefined, places);
}
