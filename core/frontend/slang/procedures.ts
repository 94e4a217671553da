/** What slang cannot model in `always` and `initial` blocks: calls that only a simulator acts on, and waits. */
import { InputError } from "../../files/error.ts";
import { find, lexAt, refusal, skip, standsAlone, type Tokens } from "../../verilog/tokens.ts";
import { RESERVED } from "../../verilog/words.ts";
import type { Source } from "../script/reads.ts";
import { Scope, type Span } from "../sva/structure/scope.ts";
import { Statements } from "../sva/structure/statements.ts";
import type { Edit } from "./edits.ts";

const REPORTS_FAULT = /^\$(?:error|fatal)$/;
const FOR_SIMULATORS =
  /^\$(?:finish|stop|warning|info|strobe|monitor\w*|dump\w+|timeformat|f(?:display|write|close|flush))$/;
const PRINTS = /^\$(?:display|write)[bho]?$/;
const CONTROLS_ASSERTIONS =
  /^\$assert(?:on|off|kill|control|(?:pass|fail)o(?:n|ff)|nonvacuouson|vacuousoff)$/;

export interface Procedure extends Span {
  readonly keyword: string;
  /** Its assertions, with their action blocks. */
  readonly assertions: readonly Span[];
  /** Its assignments, calls and declarations. */
  readonly others: readonly Span[];
}

export function proceduresOf(tokens: Tokens): Procedure[] {
  return tokens.flatMap(({ text }, from) => {
    if (!/^(?:always(?:_ff|_comb|_latch)?|initial)$/.test(text)) return [];
    const statements = new Statements(tokens);
    try {
      const to = statements.procedure(from, new Scope("file", 0));
      const { others } = statements.procedures[0].procedure!;
      return { keyword: text, from, to, assertions: statements.assertions, others };
    } catch (error) {
      // slang says what is wrong with it.
      if (error instanceof InputError || error instanceof RangeError) return [];
      throw error;
    }
  });
}

export function procedureEdits(
  { tokens, flags }: Source,
  procedures: readonly Procedure[],
): { edits: Edit[]; notes: string[] } {
  const edits: Edit[] = [];
  const notes: string[] = [];
  for (const { keyword, from, to, assertions } of procedures) {
    for (let at = from + 1; at < to; at = assertions.find((one) => one.from === at)?.to ?? at + 1) {
      const token = tokens[at];
      const opening = keyword !== "initial" && at === from + 1;
      // slang is told to ignore delays, as Yosys does, and would then ignore these too.
      if (/^(?:@|wait)$/.test(token.text) && !opening && !flags.has("--ignore-timing")) {
        throw refusal(`a block that waits for an event in its middle has no formal model`, token);
      }
      // In an initial block, slang stops at a fault that the parameters lead to.
      const fault = REPORTS_FAULT.test(token.text) && keyword !== "initial";
      const controls = CONTROLS_ASSERTIONS.test(token.text);
      // slang stops at a message that has a string which is made at run time.
      const unprintable = PRINTS.test(token.text) &&
        tokens.slice(at, find(tokens, ";", at)).some(({ text }) =>
          /^\$sformatf$|^name$|^".*%\d*p/.test(text)
        );
      if (/^\$(?:test|value)\$plusargs$/.test(token.text)) edits.push(withoutPlusArgument(tokens, at));
      if (!fault && !controls && !unprintable && !FOR_SIMULATORS.test(token.text)) continue;
      edits.push({ from: at, to: find(tokens, ";", at) + 1, tokens: lexAt("begin end", token) });
      if (controls) notes.push(`The ${token.text} at ${token.file}:${token.line} has no effect.`);
      if (fault) {
        notes.push(`The ${token.text} at ${token.file}:${token.line} is no assertion, and is not checked.`);
      }
    }
  }
  return { edits, notes };
}

/** A formal run has no plus arguments, so a call that looks for one gives 0 and assigns nothing. */
function withoutPlusArgument(tokens: Tokens, at: number): Edit {
  const to = skip(tokens, at + 1);
  if (tokens[at - 3].text === "void") return { from: at - 3, to: to + 1, tokens: [] };
  const isStatement = tokens[to].text === ";" &&
    /^(?:[;)]|begin|end|else|initial)$/.test(tokens[at - 1].text);
  return { from: at, to, tokens: lexAt(isStatement ? "" : "0", tokens[at]) };
}

/** slang takes no `<=` in an initial block. It means the same as `=` if the block has no other use for its target. */
export function blockingInitialEdits(tokens: Tokens, { keyword, from, to }: Procedure): Edit[] {
  if (keyword !== "initial") return [];
  const assignments: { target: number; sign: number }[] = [];
  let [target, assigned] = [from, false];
  for (let at = from; at < to; at = skip(tokens, at)) {
    const { text } = tokens[at];
    if (standsAlone(tokens, at)) target = at;
    if (text === "<=" && !assigned && !RESERVED.has(tokens[target].text)) {
      assignments.push({ target, sign: at });
    }
    if (/^(?:<?=|;)$/.test(text)) assigned = text !== ";";
  }
  const targets = new Set(assignments.map(({ target }) => target));
  const otherWords = new Set(
    tokens.slice(from, to).filter((_, at) => !targets.has(from + at)).map(({ text }) => text),
  );
  return assignments.filter(({ target }) => !otherWords.has(tokens[target].text))
    .map(({ sign }) => ({ from: sign, to: sign + 1, tokens: lexAt("=", tokens[sign]) }));
}
