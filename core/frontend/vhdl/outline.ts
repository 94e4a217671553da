/** Finds the assertions, PSL directives and instances in VHDL text that GHDL has already accepted. */

/** A statement of an architecture, or of a PSL verification unit. Names are in lower case, as GHDL gives them. */
export interface VhdlStatement {
  readonly kind: "assert" | "assume" | "cover" | "instance";
  readonly label?: string;
  /** The labels of the processes, blocks and generate statements around it, outermost first. */
  readonly scopes: readonly string[];
  /** The entity that it belongs to. A verification unit that is only inherited has none. */
  readonly entity?: string;
  /** For an instance, the entity or component that it is of. */
  readonly of?: string;
  /** It stands in a loop, so it may make several properties. */
  readonly repeats: boolean;
  readonly file: string;
  readonly line: number;
}

interface Token {
  readonly text: string;
  readonly line: number;
}

interface Scope {
  /** The word after the `end` that closes it. */
  readonly closer: string;
  readonly label?: string;
  readonly repeats?: boolean;
}

// A quote after a name starts an attribute, as in std_logic'('1'), and not a character.
const TOKEN = /--.*|\/\*[^]*?\*\/|"[^"\n]*"|(?<![\w)])'.'|\\[^\\\n]*\\|\w+|\n|\S/g;
/** With -fpsl, GHDL reads a comment that starts so as a PSL directive. */
const PSL_COMMENT = /--[ \t]*psl\b/gi;
const TRANSLATION = /^--\s*(?:pragma|synthesis|synopsys|synopsis)\s+(?:translate|synthesis)[_ ](on|off)\b/i;

const KINDS: ReadonlyMap<string, VhdlStatement["kind"]> = new Map(
  [["assert", "assert"], ["assume", "assume"], ["restrict", "assume"], ["cover", "cover"]],
);

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let [line, translated] = [1, true];
  for (const [word] of text.replace(PSL_COMMENT, "").matchAll(TOKEN)) {
    const pragma = TRANSLATION.exec(word)?.[1];
    if (pragma) translated = pragma.toLowerCase() === "on";
    if (translated && !/^(--|\/\*|\n)/.test(word)) tokens.push({ text: word.toLowerCase(), line });
    line += word.split("\n").length - 1;
  }
  return tokens;
}

export function outlineOf(text: string, file: string): VhdlStatement[] {
  const tokens = tokensOf(text);
  const words = tokens.map(({ text }) => text);
  const statements: VhdlStatement[] = [];
  let unit: { entity?: string; scopes: Scope[] } | undefined;
  for (const [at, word] of words.entries()) {
    if (words[at - 1] === "end") {
      if (unit?.scopes.at(-1)?.closer === word) unit.scopes.pop();
      continue;
    }
    if (word === "package" && words[at + 1] === "body") unit = undefined;
    unit = unitAt(words, at) ?? unit;
    if (!unit) continue;
    const label = words[at - 1] === ":" ? words[at - 2] : undefined;
    const scope = scopeAt(words, at, label);
    if (scope) unit.scopes.push(scope);
    const of = label && instantiatedAt(words, at);
    const kind = of ? "instance" : KINDS.get(word);
    if (!kind) continue;
    const { entity, scopes } = unit;
    statements.push({
      kind,
      label,
      scopes: scopes.flatMap(({ label }) => label ?? []),
      entity,
      of,
      repeats: scopes.some(({ repeats }) => repeats),
      file,
      line: tokens[label ? at - 2 : at].line,
    });
  }
  return statements;
}

/** The design unit that starts at a word, if one does. */
function unitAt(words: readonly string[], at: number): { entity?: string; scopes: Scope[] } | undefined {
  const [word, name, next, bound] = words.slice(at, at + 4);
  if (word === "entity" && next === "is") return { entity: name, scopes: [] };
  if (word === "architecture" && next === "of") return { entity: bound, scopes: [] };
  if (word !== "vunit" || (next !== "(" && next !== "{")) return undefined;
  return {
    entity: next === "(" ? lastName(words, at + 3) : undefined,
    scopes: [{ closer: "", label: name }],
  };
}

function scopeAt(words: readonly string[], at: number, label?: string): Scope | undefined {
  const word = words[at];
  if (word === "process" || word === "block") return { closer: word, label };
  if (word === "loop") return { closer: word, repeats: true };
  if (!label || !["for", "if", "case"].includes(word)) return undefined;
  let end = at;
  while (end < words.length && !["generate", "then", "loop", "is", ";"].includes(words[end])) end++;
  return words[end] === "generate" ? { closer: "generate", label, repeats: word === "for" } : undefined;
}

/** What a labelled statement instantiates: `entity work.name`, `component name`, or `name` before a map. */
function instantiatedAt(words: readonly string[], at: number): string | undefined {
  if (words[at] === "entity" || words[at] === "component") return lastName(words, at + 1);
  return words[at + 2] === "map" ? words[at] : undefined;
}

/** The last part of a name such as `work.counter`. */
function lastName(words: readonly string[], at: number): string {
  return words[at + 1] === "." ? lastName(words, at + 2) : words[at];
}
