/** Rewrites one source: its assertions become checkers, its binds instances, its `let` uses their bodies. */
import { InputError } from "../../files/error.ts";
import type { Edition } from "./structure/bind.ts";
import { checkerFor, type CheckerSettings, yosysTakes } from "./checker.ts";
import { attributesStart, Edits } from "./structure/edits.ts";
import { Expander } from "./syntax/expand.ts";
import { withPlainBitFunctions } from "./expressions/functions.ts";
import { rewriteImmediates } from "./expressions/immediate.ts";
import { withoutImplications } from "./expressions/implication.ts";
import { dropImportedDeclarations, spellOutImports } from "./structure/imports.ts";
import { withoutInside } from "./expressions/inside.ts";
import { Labels } from "./structure/labels.ts";
import { inGenerateLoops } from "./syntax/loops.ts";
import { hoistSampledCalls, withPastAlone } from "./expressions/procedural.ts";
import { refuseIfMarked } from "./refused_by_reader.ts";
import { type Refusal, stubFor } from "./refusals.ts";
import type { Remarks } from "./remarks.ts";
import type { Assertion, Outline, Scope } from "./structure/scope.ts";
import { hoistEndPoints } from "./expressions/triggered.ts";
import { lexAt, type Token, type Tokens, unsupported } from "../../verilog/tokens.ts";

export interface Rewritten {
  readonly tokens: Tokens;
  readonly lowered: number;
  /** The copies of modules that binds to single instances needed. */
  readonly copies: readonly Edition[];
  /** The options that `read_verilog` needs for the new text, beyond those that it has. */
  readonly flags: readonly string[];
  /** One for each assertion that was lowered. */
  readonly remarks: readonly Remarks[];
  /** The assertions that could not be lowered. Each has a stub in its place. */
  readonly refusals: readonly Refusal[];
}

/** What became of a source's assertions. */
interface Outcome {
  lowered: number;
  /** Whether any became an instance of one of Yosys's own cells. */
  instances: boolean;
  readonly remarks: Remarks[];
  readonly refusals: Refusal[];
  /** Those that need no checker. */
  readonly immediate: Assertion[];
}

/** The new text of a source, or `undefined` if it is still `original`, which Yosys can read. */
export function rewrite(
  outline: Outline,
  editions: ReadonlyMap<Scope, readonly Edition[]>,
  settings: CheckerSettings,
  original: Tokens = outline.tokens,
): Rewritten | undefined {
  const { tokens, file } = outline;
  const { slang } = settings;
  const edits = new Edits(outline, settings.design);
  removeConsumed(edits, slang);
  dropImportedDeclarations(edits);
  const { lowered, instances, remarks, refusals, immediate } = lowerEach(edits, settings);
  hoistEndPoints(edits, settings);
  hoistSampledCalls(edits, settings);
  const bound = file.tree().filter((scope) => editions.has(scope));
  const edited = edits.replaced.size > 0 || bound.length > 0 || tokens !== original;

  // The text that the immediate assertions copy must have these edits already.
  if (!slang) spellOutImports(edits);
  const before = new Map(edits.replaced);
  rewriteImmediates([...immediate, ...outline.inSubroutines], edits, settings);
  const restated = [...edits.replaced].some(([at, edit]) => before.get(at) !== edit);
  if (!edited && !restated && withPlainExpressions(tokens, slang) === tokens) return undefined;

  const renamed = bound.flatMap((module) => editions.get(module)!).flatMap((
    { children },
  ) => [...children.keys()]);
  for (const site of renamed.length > 0 ? file.tree().flatMap((scope) => scope.instantiations) : []) {
    if (site.instances.some((instance) => renamed.includes(instance))) edits.add(site.scope);
  }
  edits.closeScopes();
  for (const module of bound) {
    edits.replace(
      module.from,
      module.to,
      editions.get(module)!.flatMap((edition) => renderEdition(edition, edits)),
    );
  }
  const text = withPlainExpressions(edits.render(0, tokens.length), slang);
  const sv = needsSv(text, lowered + refusals.length > 0, settings.flags);
  const flags = slang ? [] : [...(sv ? ["-sv"] : []), ...(instances ? ["-icells"] : [])];
  const copies = bound.flatMap((module) => editions.get(module)!.slice(1));
  return { tokens: text, lowered, copies, flags, remarks, refusals };
}

/** Spells the operators and functions that the reader lacks or gets wrong. It gives the same array if there are none. */
export function withPlainExpressions(tokens: Tokens, slang: boolean): Tokens {
  const called = withPlainBitFunctions(withPastAlone(tokens, slang), slang);
  const implied = withoutImplications(called, slang);
  return slang ? implied : withoutInside(implied);
}

function removeConsumed(edits: Edits, slang: boolean): void {
  const { tokens, consumed, binds } = edits.outline;
  // slang carries out a bind itself, and knows more kinds of target.
  const left = new Set(slang ? binds.map((bind) => bind.keyword) : []);
  for (const { from, to, scope } of consumed) {
    if (tokens.slice(from, to).some((token) => left.has(token))) continue;
    edits.replace(from, to, "");
    edits.add(scope);
  }
}

function lowerEach(edits: Edits, settings: CheckerSettings): Outcome {
  const { tokens, assertions } = edits.outline;
  const outcome: Outcome = { lowered: 0, instances: false, remarks: [], refusals: [], immediate: [] };
  const labels = new Labels(assertions, settings.slang);
  for (const assertion of assertions) {
    const { from, to, action, scope, keyword } = assertion;
    let added: { tokens: Tokens; instances: boolean };
    let label: Token | undefined;
    try {
      refuseIfMarked(assertion);
      if (assertion.unsupported) throw unsupported(assertion.unsupported, keyword);
      if (yosysTakes(assertion, settings.design)) {
        outcome.immediate.push(assertion);
        continue;
      }
      label = labels.of(assertion);
      const loops = inGenerateLoops(assertion, label, settings.design);
      const checker = checkerFor(loops.assertion, label, tokens[action - 1], settings);
      outcome.remarks.push(checker.remarks);
      added = { tokens: loops.wrap(checker.tokens), instances: checker.instances };
      outcome.lowered++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome.refusals.push({ keyword, error, slang: settings.slang });
      added = stubFor(assertion, label ?? labels.of(assertion), settings.slang);
    }
    edits.replace(attributesStart(tokens, from), to, assertion.procedure ? "begin end" : "");
    edits.add(scope, added.tokens);
    outcome.instances ||= added.instances;
  }
  return outcome;
}

/** `-sv` reserves words that a Verilog source may use as names, so it is only added for what `-formal` lacks. */
function needsSv(tokens: Tokens, asserts: boolean, flags: ReadonlySet<string>): boolean {
  if (flags.has("-sv")) return false;
  const shortPort = (at: number) => /^[(,]$/.test(tokens[at - 1]?.text ?? "") && tokens[at + 2]?.text !== "(";
  const declaresCounter = (at: number) => tokens[at + 2]?.text === "integer";
  return (asserts && !flags.has("-formal")) ||
    tokens.some(({ text }, at) =>
      text === "'" || (text === "." && shortPort(at)) || (text === "for" && declaresCounter(at))
    );
}

function renderEdition({ module, name, added, children }: Edition, shared: Edits): Token[] {
  const edits = shared.copy();
  const { outline: { tokens }, design } = edits;
  const rename = (at: number) => edits.replace(at, at + 1, [{ ...tokens[at], text: name }]);
  rename(tokens.findIndex((token, at) => at > module.from && token.text === module.name));
  if (module.to > module.end + 1) rename(module.to - 1);
  for (const site of module.tree().flatMap((scope) => scope.instantiations)) {
    if (!site.instances.some((instance) => children.has(instance))) continue;
    const statements = site.instances.flatMap((instance) => [
      ...lexAt(children.get(instance)?.name ?? site.module, instance.tokens[0]),
      ...new Expander(design, site.scope).expand(site.overrides, site.scope),
      ...new Expander(design, site.scope).expand(instance.tokens, site.scope),
      ...lexAt(";", instance.tokens.at(-1)!),
    ]);
    edits.replace(site.from, site.to, statements);
  }
  edits.insert(module.end, new Expander(design, module).expand(added, module));
  return edits.render(module.from, module.to);
}
