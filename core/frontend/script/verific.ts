/** Says the commands of Yosys's Verific front end with those of its free one. */
import { InputError, type Place } from "../../files/error.ts";

const DIALECT = /^-(?:vlog95|vlog2k|sv20\d\d|sv|formal)$/;
const SETTINGS: ReadonlyMap<string, string> = new Map(
  [["-vlog-define", "-define"], ["-vlog-undef", "-undef"], ["-vlog-incdir", "-incdir"]],
);

/** The commands that do the work of `verific WORDS…`. */
export function withoutVerific(words: readonly string[], place: Place): string[][] {
  const [mode = "", ...rest] = words.filter((word, at) =>
    ![word, words[at - 1]].some((one) => /^-(?:work|L)$/.test(one ?? ""))
  );
  if (DIALECT.test(mode)) return [["read", mode, "-DVERIFIC=1", ...rest]];
  if (SETTINGS.has(mode)) return [["read", SETTINGS.get(mode)!, ...rest]];
  if (mode === "-import") return importCommands(rest, place);
  // These only grade Verific's own messages.
  if (/^-set-(?:error|warning|info|ignore)$/.test(mode)) return [];
  if (/^-[fF]$/.test(mode)) {
    const dialect = DIALECT.test(rest[0] ?? "") ? rest[0] : "-sv";
    return [["read", dialect, "-DVERIFIC=1", mode, ...rest.filter((word) => word !== dialect)]];
  }
  throw needsVerific(`verific ${mode}`, place);
}

function importCommands(words: readonly string[], place: Place): string[][] {
  const [tops, settings]: string[][] = [[], []];
  for (let at = 0; at < words.length; at++) {
    if (words[at] === "-chparam") settings.push(words[at], words[++at], words[++at]);
    else if (words[at][0] !== "-") tops.push(words[at]);
    else if (!/^-(?:all|flatten|extnets|v|vv|k|n)$/.test(words[at])) {
      throw needsVerific(`verific -import ${words[at]}`, place);
    }
  }
  if (tops.length > 1) throw needsVerific("verific -import with several modules", place);
  return [
    ["hierarchy", ...tops.flatMap((top) => ["-top", top]), ...settings],
    ...(words.includes("-flatten") ? [["proc"], ["flatten"]] : []),
  ];
}

export function needsVerific(what: string, place: Place): InputError {
  const hint = /vhdl/.test(what)
    ? "Only Verilog sources can be read without it; for VHDL, use the GHDL plugin's `ghdl` command, as docs/vhdl.md shows."
    : "docs/sva.md lists the Verific commands that work without it.";
  return new InputError(`"${what}" needs a Yosys with Verific`, place, hint);
}
