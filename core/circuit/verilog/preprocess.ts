import { InputError } from "../../files/error.ts";
import { Conditionals, isConditional } from "../../verilog/conditionals.ts";
import { anyOf, COMMENT, ESCAPED_NAME, STRING, withoutComments } from "../../verilog/lexemes.js";

const KEPT = new Set(["timescale", "celldefine", "endcelldefine", "resetall"]);
const IGNORED_WITH_LINE = new Set(
  ("default_nettype line pragma begin_keywords unconnected_drive default_decay_time " +
    "default_trireg_strength").split(" "),
);
const IGNORED = new Set(
  ("end_keywords nounconnected_drive delay_mode_distributed delay_mode_path delay_mode_unit delay_mode_zero " +
    "suppress_faults nosuppress_faults enable_portfaults disable_portfaults protect endprotect").split(" "),
);
const LONGEST_MACRO = 1 << 16;

/**
 * Applies conditionals and macros, and keeps every line in its place. The only directives left are those that
 * a writer must keep. A macro is expanded where it is used, with the macros defined by then.
 */
export function preprocess(text: string, file: string): string {
  if (!text.includes("`")) return text;
  const pattern = anyOf(COMMENT, STRING, ESCAPED_NAME, /`(\w*)/);
  const macros = new Map<string, string | undefined>();
  const conditionals = new Conditionals<number>();
  const out: string[] = [];
  let [at, line] = [0, 1];

  const fail = (reason: string, hint?: string) => new InputError(reason, { file, line }, hint);
  function pass(end: number, keep: boolean): string {
    const piece = text.slice(at, end);
    const breaks = piece.replace(/[^\n]+/g, "");
    out.push(keep ? piece : breaks);
    [at, line] = [end, line + breaks.length];
    return piece;
  }
  function take(sticky: RegExp): string {
    sticky.lastIndex = at;
    return pass(at + (sticky.exec(text)?.[0].length ?? 0), false);
  }
  function macroName(directive: string): string {
    const name = take(/[ \t]+\w+/y).trim();
    if (!name) throw fail(`\`${directive} needs the name of a macro`);
    return name;
  }
  function expand(name: string, budget: { uses: number }): string {
    if (!macros.has(name)) throw fail(`the macro \`${name} is not defined`);
    const body = macros.get(name);
    if (body === undefined) throw fail(`the macro \`${name} takes arguments, which a netlist's cannot`);
    if (budget.uses-- === 0) throw fail(`the macro \`${name} expands without end`);
    const expanded = body.replace(/`(\w*)/g, (_, inner) => expand(inner, budget));
    if (expanded.length > LONGEST_MACRO) throw fail(`the macro \`${name} is too long`);
    return expanded;
  }
  function condition(directive: string): void {
    if (conditionals.apply(directive, line, () => macros.has(macroName(directive)))) return;
    throw fail(`\`${directive} has no \`ifdef before it`);
  }
  function define(): void {
    const name = macroName("define");
    const body = take(/(?:\\\n|.)*/y);
    macros.set(name, body.startsWith("(") ? undefined : withoutComments(body).replace(/\\?\n/g, " "));
  }

  for (let match; (match = pattern.exec(text));) {
    const directive = match[1];
    if (directive === undefined) continue;
    const { active } = conditionals;
    pass(match.index, active);
    pass(pattern.lastIndex, active && KEPT.has(directive));
    if (isConditional(directive)) condition(directive);
    else if (!active || KEPT.has(directive) || IGNORED.has(directive)) continue;
    else if (directive === "define") define();
    else if (directive === "undef") macros.delete(macroName(directive));
    else if (IGNORED_WITH_LINE.has(directive)) take(/(?:(?!\/[/*]).)*/y);
    else if (directive === "include") {
      throw fail("`include is not followed", "Join the netlist's files into one.");
    } else out.push(expand(directive, { uses: 1000 }));
    pattern.lastIndex = at;
  }
  const { unclosed } = conditionals;
  if (unclosed) throw new InputError("this `ifdef has no `endif", { file, line: unclosed });
  pass(text.length, true);
  return out.join("");
}
