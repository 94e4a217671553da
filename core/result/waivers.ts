/** Waivers, by which the user accepts warnings that they have reviewed. */
import { InputError, type Place } from "../files/error.ts";
import { listed } from "../files/listed.ts";
import { didYouMean } from "../files/suggest.ts";
import type { PropertyResult, TaskResult, Warning } from "./result.ts";
import { WARNINGS } from "./warnings.ts";

/** Waives the warnings with one code, so that they do not fail a strict run. */
export interface Waiver {
  /** A warning's code, such as `vacuous`. */
  readonly code: string;
  /** The properties or signals that it is for; all if absent. A name may have `*`, or be `FILE:LINE`. */
  readonly properties?: readonly string[];
  /** It is only for tasks whose name matches this. */
  readonly task?: string;
  /** It is only for task files whose path ends in this. */
  readonly file?: string;
  /** Why the warning does not matter. */
  readonly reason?: string;
  /** Where the waiver stands, as `FILE:LINE`. */
  readonly origin?: string;
}

type Waived = NonNullable<TaskResult["waived"]>[number];

/** Throws unless the code is in the table of warnings. */
export function checkWarningCode(code: string, place?: Place): void {
  const codes = Object.values(WARNINGS).flatMap((group) => Object.keys(group));
  if (codes.includes(code)) return;
  throw new InputError(
    `unknown warning code "${code}"`,
    place,
    `${didYouMean(code, codes)}docs/warnings.md lists the codes.`,
  );
}

/** Whether a waiver is meant for a task. */
export function isFor({ task, file }: Waiver, taskFile: string, taskName = ""): boolean {
  return (task === undefined || matches(task, taskName)) &&
    (file === undefined || matches(file, taskFile.replaceAll("\\", "/"), "/"));
}

/** Splits warnings into those that stand and those that are waived. The notes name what each waiver did not match. */
export function applyWaivers(
  all: readonly Warning[],
  waivers: readonly Waiver[],
  properties: readonly PropertyResult[],
): { warnings: Warning[]; waived: Waived[]; notes: string[] } {
  const sources = new Map(properties.map(({ name, source }) => [name, source]));
  const rules = waivers.flatMap((waiver) =>
    (waiver.properties ?? ["*"]).map((pattern) => ({ waiver, pattern }))
  );
  const unused = new Set(rules);
  function waiverOf({ code, source }: Warning, name = ""): Waiver | undefined {
    const at = sources.get(name) ?? source;
    const found = rules.filter(({ waiver, pattern }) =>
      waiver.code === code &&
      (matches(pattern, name, ".") || (at && matches(pattern, `${at.file}:${at.line}`, "/")))
    );
    for (const rule of found) unused.delete(rule);
    return found[0]?.waiver;
  }

  const [warnings, waived]: [Warning[], Waived[]] = [[], []];
  for (const warning of all) {
    for (const [waiver, names] of Map.groupBy(warning.names ?? [""], (name) => waiverOf(warning, name))) {
      const part = warning.names ? narrowed(warning, names, sources.get(names[0])) : warning;
      if (waiver) waived.push({ ...part, reason: waiver.reason, waiver: waiver.origin });
      else warnings.push(part);
    }
  }
  const notes = [...unused].map(({ waiver: { code, origin }, pattern }) =>
    `The waiver of ${code}${pattern === "*" ? "" : ` for ${pattern}`}${
      origin ? ` (${origin})` : ""
    } matches no warning.`
  );
  return { warnings, waived, notes };
}

/** The same warning about only some of its names. */
function narrowed(warning: Warning, names: string[], source = warning.source): Warning {
  const [before, ...after] = warning.message.split(listed(warning.names!));
  const rest = after.join(listed(names));
  const message = before + listed(names) + (names.length === 1 ? rest.replace(/^ are /, " is ") : rest);
  return { ...warning, message: after.length > 0 ? message : warning.message, names, source };
}

/** `*` stands for any text. With a separator, the pattern may leave out leading parts of the name. */
function matches(pattern: string, name: string, separator?: "." | "/"): boolean {
  const body = pattern.split("*").map((text) => RegExp.escape(text)).join(".*");
  return new RegExp(`(^${separator ? `|[${separator}]` : ""})${body}$`).test(name);
}
