import { MODES } from "../result/modes.ts";
import { InputError } from "../files/error.ts";
import { didYouMean } from "../files/suggest.ts";
import { checkWarningCode, type Waiver } from "../result/waivers.ts";
import type { Line } from "./task.ts";

/** A line of the form `NAME VALUE`. */
export interface Setting extends Line {
  readonly value: string;
}

/** The sections of an expanded task file, split but not yet checked. */
export interface Sections {
  readonly options: Map<string, Setting>;
  /** By the mode in the header; "" for a plain [engines]. */
  readonly engines: Map<string, Line[]>;
  readonly script: Line[];
  readonly files: (Line & { readonly name?: string; readonly source: string })[];
  readonly inlineFiles: Map<string, { readonly header: Line; readonly lines: Line[] }>;
  readonly cancelledBy: string[];
  readonly autotune: Line[];
  readonly waivers: Waiver[];
  /** The first fault. The lines after it are still read, so that `expect error` is found. */
  error?: InputError;
}

type Reader = (line: Line) => void;

const SECTIONS = ["tasks", "options", "engines", "script", "files", "file", "autotune", "cancelledby"];
const ENGINE_MODES = Object.entries(MODES).flatMap(([name, { checks }]) => checks ? [name] : []);
/** A waiver is a comment, so that SBY still accepts the file. */
const WAIVER = /^\s*#\s*assay:\s*waive\b(.*)/;

export function readSections(lines: readonly Line[], file: string): Sections {
  const sections: Sections = {
    options: new Map(),
    engines: new Map(),
    script: [],
    files: [],
    inlineFiles: new Map(),
    cancelledBy: [],
    autotune: [],
    waivers: [],
  };
  let read = uncommented(() => {
    throw new InputError("this line is in no section", undefined, "Start with a header such as [options].");
  });
  // One `output` of pycode may hold several lines.
  for (const line of lines.flatMap(({ text, line }) => text.split("\n").map((text) => ({ text, line })))) {
    try {
      const verbatim = "verbatim" in read;
      const header = /^\[(.*)\]$/.exec((verbatim ? line.text : withoutComment(line.text)).trim());
      const waiver = "fileContent" in read ? null : WAIVER.exec(line.text);
      if (waiver) sections.waivers.push(readWaiver(waiver[1], `${file}:${line.line}`));
      else if (!header) read(line);
      else {
        read = () => {};
        read = openSection(sections, wordsOf(header[1]), line);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      sections.error ??= new InputError(error.reason, { file, ...line }, error.hint);
    }
  }
  return sections;
}

/** Reads `CODE [PROPERTY…] [-- REASON]`. */
function readWaiver(text: string, origin: string): Waiver {
  const [, head, reason] = /^(.*?)(?:\s--(?:\s+(.*))?)?$/.exec(text.trimEnd())!;
  const [code, ...properties] = wordsOf(head);
  if (!code) {
    throw new InputError(
      "a waiver needs a warning code",
      undefined,
      "Write # assay: waive CODE [PROPERTY…] [-- REASON]",
    );
  }
  checkWarningCode(code);
  return { code, properties: properties.length > 0 ? properties : undefined, reason, origin };
}

export function withoutComment(text: string): string {
  const start = text.search(/(^|\s)#/);
  return (start < 0 ? text : text.slice(0, start)).trim();
}

export function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** Splits `NAME VALUE`. */
export function splitSetting(text: string): [string, string] {
  const [name] = wordsOf(text);
  const value = text.slice(name.length).trim();
  if (!value) throw new InputError(`${name} needs a value`);
  return [name, value];
}

function uncommented(read: Reader): Reader {
  return ({ text, line }) => {
    const bare = withoutComment(text);
    if (bare) read({ text: bare, line });
  };
}

function verbatim(read: Reader): Reader {
  return Object.assign(read, { verbatim: true });
}

function openSection(sections: Sections, [name = "", ...args]: string[], header: Line): Reader {
  if (name === "setup" || name === "stage") {
    throw new InputError(`the [${name}] section is reserved, and not yet supported by SBY or assay`);
  }
  if (!SECTIONS.includes(name)) {
    const hint = `${didYouMean(name, SECTIONS)}The sections are ${SECTIONS.join(", ")}.`;
    throw new InputError(`unknown section [${name}]`, undefined, hint);
  }
  if (name === "engines") return openEngines(sections, args);
  if (name === "file") return openFile(sections, args, header);
  if (args.length > 0) throw new InputError(`[${name}] takes no argument`);
  const repeated = {
    options: sections.options.size,
    script: sections.script.length,
    autotune: sections.autotune.length,
  };
  if (repeated[name as keyof typeof repeated]) throw new InputError(`a second [${name}] section`);
  switch (name) {
    case "options":
      return uncommented((line) => {
        const [option, value] = splitSetting(line.text);
        sections.options.set(option, { ...line, value });
      });
    case "script":
      return verbatim(({ text, line }) => sections.script.push({ text: text.trimEnd(), line }));
    case "files":
      return uncommented((line) => {
        const words = (line.text.match(/"[^"]+"(?=\s|$)|\S+/g) ?? []).map((word) =>
          word.replace(/^"(.+)"$/, "$1")
        );
        if (words.length > 2) {
          const hint =
            'Write "PATH" or "NAME PATH". Put a path with spaces in double quotes, or in a variable: $RTL/top.v';
          throw new InputError(`a line of [files] has ${words.length} words`, undefined, hint);
        }
        sections.files.push({ ...line, source: words.pop()!, name: words.pop() });
      });
    case "autotune":
      return uncommented((line) => sections.autotune.push(line));
    case "cancelledby":
      return uncommented((line) => sections.cancelledBy.push(line.text));
    default:
      throw new InputError("write [tasks] on a line of its own, with no tag, space or comment");
  }
}

function openEngines(sections: Sections, args: readonly string[]): Reader {
  const mode = args.join(" ");
  if (mode && !ENGINE_MODES.includes(mode)) {
    throw new InputError(`[engines] takes one of ${ENGINE_MODES.join(", ")} or nothing, not "${mode}"`);
  }
  if (sections.engines.has(mode)) throw new InputError(`a second [${`engines ${mode}`.trim()}] section`);
  const lines: Line[] = [];
  sections.engines.set(mode, lines);
  return uncommented((line) => lines.push(line));
}

function openFile(sections: Sections, args: readonly string[], header: Line): Reader {
  if (args.length !== 1) throw new InputError("[file] takes exactly one name, as in [file top.sv]");
  if (sections.inlineFiles.has(args[0])) throw new InputError(`a second [file ${args[0]}] section`);
  const lines: Line[] = [];
  sections.inlineFiles.set(args[0], { header, lines });
  return Object.assign(verbatim((line) => lines.push(line)), { fileContent: true });
}
