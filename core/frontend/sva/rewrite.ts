/** Rewrites one source: its assertions become checkers, its binds instances, its `let` uses their bodies. */
import { InputError } from "../../files/error.ts";
import { withPlainBitFunctions } from "./functions.ts";
import { type Refusal, stubFor } from "./refusals.ts";
import type { Edition } from "./bind.ts";
import { checkerFor, type CheckerSettings, yosysTakes } from "./checker.ts";
import { Expander } from "./expand.ts";
import { withoutInside } from "./inside.ts";
import type { Assertion, Design, Outline, Scope } from "./scope.ts";
import { lexAt, standsAlone, type Token, type Tokens } from "../../verilog/tokens.ts";

export interface Rewritten {
  readonly tokens: Tokens;
  readonly lowered: number;
  /** The copies of modules that binds to single instances needed. */
  readonly copies: readonly Edition[];
  /** The options that `read_verilog` needs for the new text, beyond those that it has. */
  readonly flags: readonly string[];
  /** The assertions that can fail in an endless trace, and whether they can in a finite one too. */
  readonly eventualities: readonly { readonly label: Token; readonly safety: boolean }[];
  /** The assertions that could not be lowered. Each has a stub in its place. */
  readonly refusals: readonly Refusal[];
}

/** Replacements by the index of their first token, and insertions by the index that they stand before. */
interface Edits {
  readonly replaced: Map<number, { readonly to: number; readonly tokens: Tokens }>;
  readonly inserted: Map<number, Tokens[]>;
}

/** The new text of a source, or `undefined` if Yosys can read the old. */
export function rewrite(
  outline: Outline,
  editions: ReadonlyMap<Scope, readonly Edition[]>,
  settings: CheckerSettings,
): Rewritten | undefined {
  const { tokens } = outline;
  const edits: Edits = { replaced: new Map(), inserted: new Map() };
  const replace = (from: number, to: number, text: string) =>
    edits.replaced.set(from, { to, tokens: lexAt(text, tokens[from]) });
  const additions = new Map<Scope, Tokens[]>();
  const touch = (scope: Scope) => additions.get(scope) ?? additions.set(scope, []).get(scope)!;

  // slang carries out a bind itself, and knows more kinds of target.
  const binds = new Set(outline.binds.map((bind) => bind.keyword));
  for (const { from, to, scope } of outline.consumed) {
    if (settings.slang && tokens.slice(from, to).some((token) => binds.has(token))) continue;
    replace(from, to, "");
    touch(scope);
  }
  const eventualities: Rewritten["eventualities"][number][] = [];
  const refusals: Refusal[] = [];
  const labels = new Labels(outline.assertions);
  let [lowered, instances] = [0, false];
  for (const assertion of outline.assertions) {
    const { from, to, action, scope } = assertion;
    let added: { tokens: Tokens; instances: boolean };
    let label: Token | undefined;
    try {
      if (yosysTakes(assertion, settings.design)) {
        if (tokens[action].text !== ";" && !settings.slang) replace(action, to, ";");
        continue;
      }
      const checker = checkerFor(assertion, label = labels.of(assertion), tokens[action - 1], settings);
      if (checker.liveness && assertion.keyword.text === "assert") {
        eventualities.push({ label, safety: checker.safety });
      }
      added = checker;
      lowered++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push({ keyword: assertion.keyword, error, slang: settings.slang });
      added = stubFor(assertion, label ?? labels.of(assertion), settings.slang);
    }
    replace(attributesStart(tokens, from), to, assertion.procedure ? "begin end" : "");
    // At the end of its scope a checker sees every declaration, and renumbers no unnamed generate block.
    touch(scope).push(added.tokens);
    instances ||= added.instances;
  }
  const bound = outline.file.tree().filter((scope) => editions.has(scope));
  for (const { children } of bound.flatMap((module) => editions.get(module)!)) {
    const sites = outline.file.tree().flatMap((scope) => scope.instantiations);
    for (const site of sites) {
      if (site.instances.some((instance) => children.has(instance))) touch(site.scope);
    }
  }
  const hasInside = !settings.slang &&
    tokens.some((token, at) => token.text === "inside" && tokens[at + 1]?.text === "{");
  if (edits.replaced.size === 0 && bound.length === 0 && !hasInside) return undefined;

  if (!settings.slang) spellOutImports(outline, settings.design, edits);
  for (const scope of outline.file.tree().reverse()) addTo(scope, additions.get(scope), tokens, edits);
  for (const module of bound) {
    const written = editions.get(module)!.flatMap((edition) =>
      renderEdition(edition, outline, edits, settings)
    );
    edits.replaced.set(module.from, { to: module.to, tokens: written });
  }
  const result = render(0, tokens.length, outline, edits, settings);
  const text = withPlainBitFunctions(settings.slang ? result : withoutInside(result), settings.slang);
  const flags = settings.slang ? [] : [
    ...(needsSv(text, lowered + refusals.length > 0, settings.flags) ? ["-sv"] : []),
    ...(instances ? ["-icells"] : []),
  ];
  const copies = bound.flatMap((module) => editions.get(module)!.slice(1));
  return { tokens: text, lowered, copies, flags, eventualities, refusals };
}

/** Yosys takes no `import` inside a module, so each name that one brings is written with its package. */
function spellOutImports({ tokens, file, imports }: Outline, design: Design, { replaced }: Edits): void {
  const known = imports.filter(({ scope }) => scope.imports.every((name) => design.packages.has(name)));
  for (const { from, to } of known) replaced.set(from, { to, tokens: [] });
  const scopes = file.tree();
  for (const importer of new Set(known.map(({ scope }) => scope))) {
    for (let at = importer.from + 2; at < importer.end; at = replaced.get(at)?.to ?? at + 1) {
      if (replaced.has(at) || !standsAlone(tokens, at) || tokens[at + 1].text === "::") continue;
      const { text } = tokens[at];
      if (!importer.imports.some((name) => design.packages.get(name)!.names.has(text))) continue;
      const owner = design.ownerOf(text, scopes.findLast(({ from, to }) => from <= at && at < to)!);
      if (owner?.kind !== "package" || owner === importer) continue;
      replaced.set(at, { to: at + 1, tokens: lexAt(`${owner.name}::${text}`, tokens[at]) });
    }
  }
}

/** `-sv` reserves words that a Verilog source may use as names, so it is only added for what `-formal` lacks. */
function needsSv(tokens: Tokens, asserts: boolean, flags: ReadonlySet<string>): boolean {
  if (flags.has("-sv")) return false;
  const shortPort = (at: number) => /^[(,]$/.test(tokens[at - 1]?.text ?? "") && tokens[at + 2]?.text !== "(";
  return (asserts && !flags.has("-formal")) ||
    tokens.some(({ text }, at) => text === "'" || (text === "." && shortPort(at)));
}

/** Gives each assertion a label that is a plain name. One without gets its kind and line, as `assert_line_12`. */
class Labels {
  readonly #used = new Map<Scope, Set<string>>();

  constructor(assertions: readonly Assertion[]) {
    for (const { label, scope } of assertions) if (label) this.#in(scope).add(label.text);
  }

  of({ label, keyword, scope }: Assertion): Token {
    if (label && label.text[0] !== "\\") return label;
    const stem = label
      ? label.text.replace(/^\\(\d?)/, "_$1").replace(/\W/g, "_")
      : `${keyword.text}_line_${keyword.line}`;
    let text = stem;
    for (let count = 2; this.#in(scope).has(text) || scope.names.has(text); count++) {
      text = `${stem}_${count}`;
    }
    this.#in(scope).add(text);
    return { ...(label ?? keyword), text };
  }

  #in(scope: Scope): Set<string> {
    return this.#used.get(scope) ?? this.#used.set(scope, new Set()).get(scope)!;
  }
}

/** Where the attributes of the item at `from` begin. They go with it, or they would land on the next item. */
function attributesStart(tokens: Tokens, from: number): number {
  if (tokens[from - 1]?.text !== ")" || tokens[from - 2]?.text !== "*" || tokens[from - 3]?.text === "(") {
    return from;
  }
  const open = tokens.findLastIndex((token, at) =>
    at < from - 2 && token.text === "(" && tokens[at + 1].text === "*"
  );
  return open < 0 ? from : attributesStart(tokens, open);
}

function addTo(scope: Scope, items: readonly Tokens[] | undefined, tokens: Tokens, edits: Edits): void {
  if (!items) return;
  const insert = (at: number, ...parts: Tokens[]) =>
    edits.inserted.set(at, [...edits.inserted.get(at) ?? [], ...parts]);
  if (scope.bare) insert(scope.from, lexAt("begin", tokens[scope.from]));
  // An inner block without `begin` may end at the same token, and must be closed first.
  const closing = [...items, ...(scope.bare ? [lexAt("end", tokens[scope.end - 1])] : [])];
  insert(scope.end, closing.flat());
}

function renderEdition(
  edition: Edition,
  outline: Outline,
  shared: Edits,
  settings: CheckerSettings,
): Token[] {
  const { module, name, added, children } = edition;
  const { tokens } = outline;
  const edits: Edits = { replaced: new Map(shared.replaced), inserted: new Map(shared.inserted) };
  const renamed = (at: number) =>
    edits.replaced.set(at, { to: at + 1, tokens: [{ ...tokens[at], text: name }] });
  renamed(tokens.findIndex((token, at) => at > module.from && token.text === module.name));
  if (module.to > module.end + 1) renamed(module.to - 1);
  for (const site of module.tree().flatMap((scope) => scope.instantiations)) {
    if (!site.instances.some((instance) => children.has(instance))) continue;
    const statements = site.instances.flatMap((instance) => [
      ...lexAt(children.get(instance)?.name ?? site.module, instance.tokens[0]),
      ...new Expander(settings.design, site.scope).expand(site.overrides, site.scope),
      ...new Expander(settings.design, site.scope).expand(instance.tokens, site.scope),
      ...lexAt(";", instance.tokens.at(-1)!),
    ]);
    edits.replaced.set(site.from, { to: site.to, tokens: statements });
  }
  const bound = new Expander(settings.design, module).expand(added, module);
  edits.inserted.set(module.end, [...edits.inserted.get(module.end) ?? [], bound]);
  return render(module.from, module.to, outline, edits, settings);
}

function render(
  from: number,
  to: number,
  outline: Outline,
  edits: Edits,
  { design }: CheckerSettings,
): Token[] {
  const { tokens } = outline;
  const lets = design.letNames();
  const parts: Tokens[] = [];
  let copied = from;
  const put = (at: number, replacement: Tokens, next: number) => {
    parts.push(tokens.slice(copied, at), replacement);
    return copied = next;
  };
  for (let at = from; at < to;) {
    for (const insertion of edits.inserted.get(at) ?? []) put(at, insertion, at);
    const edit = edits.replaced.get(at);
    const named = lets.has(tokens[tokens[at + 1]?.text === "::" ? at + 2 : at]?.text) &&
      standsAlone(tokens, at);
    const scope = named && !edit
      ? outline.file.tree().findLast((one) => one.from <= at && at < one.to)
      : undefined;
    const use = scope && new Expander(design, scope).use(tokens, at, scope);
    at = edit ? put(at, edit.tokens, edit.to) : use ? put(at, ...use) : at + 1;
  }
  return [...parts, tokens.slice(copied, to)].flat();
}
