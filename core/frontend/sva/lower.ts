/** Lowers the concurrent assertions and binds of a design's sources to what Yosys's free front ends can read. */
import { InputError } from "../../files/error.ts";
import { type Mode, MODES } from "../../result/modes.ts";
import { applyBinds, noteForeignBind, slangMisses } from "./structure/bind.ts";
import { Bounds } from "./structure/bounds.ts";
import { withoutCheckers } from "./structure/checker_instances.ts";
import { twoStateNote } from "./expressions/functions.ts";
import { isBind, outlineOf } from "./structure/outline.ts";
import type { RewriteContext, RewriteResult } from "../rewrite.ts";
import type { ScriptReader, Source } from "../script/reads.ts";
import { warningsFor } from "./refusals.ts";
import { notesOnAssertion, warningsOnAssertion } from "./remarks.ts";
import { rewrite, type Rewritten, withPlainExpressions } from "./rewrite.ts";
import { Design, type Outline } from "./structure/scope.ts";
import { lexFile, refusal, type Token, type Tokens, unsupported } from "../../verilog/tokens.ts";

/** Throws an `InputError` for whatever it cannot lower exactly. */
export function lowerAssertions(sources: readonly Source[], context: RewriteContext): RewriteResult {
  refuseUnseenBinds(context.reader);
  const rewritten = new Map(
    [...Map.groupBy(sources, (source) => source.design).values()]
      .flatMap((sources) => rewriteDesign(sources, context)),
  );
  const results = [...rewritten.values()];
  const warnings = [
    ...warningsFor(results.flatMap((result) => result.refusals), context.options),
    ...results.flatMap((result) => result.remarks).flatMap(warningsOnAssertion),
  ];
  return {
    changed: rewritten,
    notes: [...notesOn(results, context.options.mode), ...twoStateNote(sources)],
    warnings,
  };
}

function refuseUnseenBinds(reader: ScriptReader): void {
  for (const { name, text, place } of reader.unseen) {
    if (reader.sources.some((source) => source.name === name) || !bindsIn(lexFile(text, name)).length) {
      continue;
    }
    throw new InputError(
      `this may read ${name}, whose bind Yosys would drop`,
      place,
      "Read it with read -formal.",
    );
  }
}

function bindsIn(tokens: Tokens): Token[] {
  return tokens.filter((_, at) => isBind(tokens, at));
}

function rewriteDesign(
  sources: readonly Source[],
  { reader, options }: RewriteContext,
): [Source, Rewritten][] {
  const inlined = withoutCheckers(sources.map(({ tokens }) => tokens));
  const outlines = new Map(sources.flatMap((source, at): [Source, Outline][] => {
    const ignored = source.flags.has("--ignore-assertions");
    const outline = ignored ? undefined : outlineIfNeeded({ ...source, tokens: inlined[at] });
    return outline ? [[source, outline]] : [];
  }));
  const design = new Design([...outlines.values()]);
  const bySlang = [...outlines].filter(([source]) => source.slang).map(([, outline]) => outline);
  const byYosys = [...outlines].filter(([source]) => !source.slang).map(([, outline]) => outline);
  const slangBinds = bySlang.flatMap((outline) => outline.binds);
  const taken = slangBinds.filter((bind) => slangMisses(bind, design, reader.top));
  const editions = applyBinds([...byYosys.flatMap((outline) => outline.binds), ...taken], design, taken);
  for (const bind of slangBinds) if (!taken.includes(bind)) noteForeignBind(bind, design);
  const bounds = new Bounds(design, reader.overrides);
  const settings = {
    design,
    bounds,
    multiclock: options.multiclock,
    reset: options.reset !== undefined,
    liveness: MODES[options.mode].checks === "live",
  };
  return sources.flatMap((source): [Source, Rewritten][] => {
    const outline = outlines.get(source);
    if (!outline) return withExpressionsAlone(source);
    const own = { ...outline, binds: outline.binds.filter((bind) => !taken.includes(bind)) };
    const result = withinStack(
      source,
      () => rewrite(own, editions, { ...settings, slang: source.slang, flags: source.flags }, source.tokens),
    );
    const [stray] = source.slang ? [] : bindsIn(result?.tokens ?? source.tokens);
    if (stray) {
      throw unsupported("a bind in this place", stray, "Move it to the top level of a file or a module.");
    }
    return result ? [[source, result]] : [];
  });
}

/** What can be done for a source that has no outline. */
function withExpressionsAlone(source: Source): [Source, Rewritten][] {
  const tokens = withPlainExpressions(source.tokens, source.slang);
  const nothing = { lowered: 0, copies: [], flags: [], remarks: [], refusals: [] };
  return tokens === source.tokens ? [] : [[source, { tokens, ...nothing }]];
}

/** A source without SVA that cannot be outlined is left to Yosys, which either reads it or says why not. */
function outlineIfNeeded(source: Source): Outline | undefined {
  try {
    return withinStack(source, () => outlineOf(source.tokens));
  } catch (error) {
    const needed = source.tokens.some(({ text }) =>
      /^(?:bind|\|[-=]>|##|end(?:property|sequence|clocking)|property)$/.test(text)
    );
    if (!(error instanceof InputError)) throw error;
    if (!needed) return undefined;
    const unknown = source.tokens.find(({ text }) =>
      /^`(?:include |\w+$)/.test(text) && !/^`(?:resetall|(?:end)?celldefine)/.test(text)
    );
    throw unknown
      ? refusal(`${unknown.text} is not ${unknown.text.includes(" ") ? "found" : "defined"}`, unknown)
      : error;
  }
}

/** The readers recurse on the nesting of the text, which only a damaged or generated file takes this far. */
function withinStack<T>(source: Source, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("this file is nested too deeply to be lowered", { file: source.name });
  }
}

function notesOn(results: readonly Rewritten[], mode: Mode): string[] {
  const lowered = results.reduce((sum, result) => sum + result.lowered, 0);
  const notes = results.flatMap((result) => result.remarks).flatMap((one) => notesOnAssertion(one, mode));
  return [
    ...(lowered > 0
      ? [
        `${lowered} concurrent ${
          lowered === 1 ? "property was" : "properties were"
        } lowered to checker logic.`,
      ]
      : []),
    ...results.flatMap((result) => result.copies).map(({ module, name }) =>
      `A bind to one instance made it an instance of ${name}, a copy of ${module.name}.`
    ),
    ...new Set(notes),
  ];
}
