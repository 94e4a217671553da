/** Macros, conditionals and includes. What it cannot resolve it leaves in place, for Yosys to report. */
import { LIMITS } from "../files/limits.ts";
import { Conditionals, isConditional } from "./conditionals.ts";
import {
  closes,
  enclosed,
  lexAt,
  lexFile,
  opens,
  refusal,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
} from "./tokens.ts";

export interface Macro {
  readonly formals?: readonly { readonly name: string; readonly fallback?: string }[];
  readonly body: string;
}

export interface SourceText {
  readonly name: string;
  readonly text: string;
}

export interface PreprocessorSettings {
  /** The macros that outlive this file. `define and `undef change them. */
  readonly macros: Map<string, Macro>;
  /** Those of the command line, which last for this file only. */
  readonly given: ReadonlyMap<string, Macro>;
  readonly slang: boolean;
  include(name: string, from: string): Promise<SourceText | undefined>;
}

export interface Preprocessed {
  readonly tokens: Tokens;
  /** The `define and `undef lines that took effect, in order: later files may rely on them. */
  readonly definitions: readonly string[];
}

export function preprocess(source: SourceText, settings: PreprocessorSettings): Promise<Preprocessed> {
  return new Preprocessor(settings).run(source);
}

class Preprocessor {
  /** Tokens still to read, the next one last. */
  readonly #pending: Token[] = [];
  /** For each include and macro being read, how many tokens are pending once it ends. */
  readonly #frames: number[] = [];
  readonly #conditionals = new Conditionals<Token>();
  readonly #output: Token[] = [];
  readonly #definitions: string[] = [];
  readonly #given: Map<string, Macro>;
  #translating = true;
  #expanded = 0;

  constructor(readonly settings: PreprocessorSettings) {
    this.#given = new Map(settings.given);
  }

  async run(source: SourceText): Promise<Preprocessed> {
    this.#push(lexFile(source.text, source.name));
    for (let token = this.#pending.pop(); token; token = this.#pending.pop()) {
      if (token.text[0] === "`" && this.#conditional(token)) continue;
      if (!this.#conditionals.active) continue;
      if (token.text === "`include") await this.#include(token);
      else if (token.text[0] === "`") this.#directive(token);
      else if (/^\/[/*]/.test(token.text)) this.#pragma(token);
      else this.#emit(token);
    }
    const open = this.#conditionals.unclosed;
    if (open) throw refusal(`this ${open.text} has no \`endif`, open);
    return { tokens: this.#output, definitions: this.#definitions };
  }

  #emit(token: Token): void {
    if (this.#translating) this.#output.push(token);
  }

  #push(tokens: Tokens, origin?: Token): void {
    while (this.#frames.length > 0 && this.#frames.at(-1)! > this.#pending.length) this.#frames.pop();
    this.#frames.push(this.#pending.length);
    if (origin && (this.#frames.length > LIMITS.nesting || this.#expanded > LIMITS.expansion)) {
      throw refusal(`${origin.text} expands without end`, origin);
    }
    for (let at = tokens.length - 1; at >= 0; at--) this.#pending.push(tokens[at]);
  }

  /** Keeps the text on both sides of something that vanishes from running together. */
  #separate(): void {
    const next = this.#pending.pop();
    if (next) this.#pending.push({ ...next, glued: false });
  }

  #macro(name: string): Macro | undefined {
    return this.settings.macros.get(name) ?? this.#given.get(name);
  }

  #operand(directive: Token): string {
    const operand = this.#pending.pop();
    if (!operand || !/^[\w$\\]/.test(operand.text)) {
      throw refusal(`${directive.text} needs a name`, directive);
    }
    return operand.text;
  }

  #conditional(token: Token): boolean {
    const directive = token.text.slice(1);
    if (!isConditional(directive)) return false;
    const defined = () => this.#macro(this.#operand(token)) !== undefined;
    if (this.#conditionals.apply(directive, token, defined)) return true;
    throw refusal(`${token.text} without \`ifdef`, token);
  }

  #pragma(token: Token): void {
    const state = /^\W+\w+\s+\w+_(on|off)/.exec(token.text)?.[1];
    if (state === undefined) {
      const last = this.#output.pop();
      const comment = token.text.replace(/^\/\/(.*)/, "/*$1 */").replaceAll("\n", " ");
      // It rides on the bracket before it, so that the readers of the tokens need not know of it.
      if (last) this.#output.push({ ...last, pragma: (last.pragma ?? "") + comment });
    } else if (this.settings.slang || /^\/[/*]\s*syn\w+\s+translate_\w+\s*(?:\*\/)?$/.test(token.text)) {
      this.#translating = state === "on";
    }
    this.#separate();
  }

  async #include(directive: Token): Promise<void> {
    while (this.#pending.at(-1)?.text[0] === "`" && this.#expand(this.#pending.at(-1)!, true));
    let name = this.#pending.pop()?.text ?? "";
    if (name === "<") {
      while (this.#pending.length > 0 && !name.endsWith(">")) name += this.#pending.pop()!.text;
    }
    const source = await this.settings.include(name.slice(1, -1), directive.file);
    if (!source) return this.#emit({ ...directive, text: `\`include ${name}` });
    const tokens = lexFile(source.text, source.name);
    if (this.#frames.length > 16) this.#expanded += tokens.length;
    this.#push(tokens, directive);
  }

  #directive(token: Token): void {
    const { macros } = this.settings;
    if (/^`define\b/.test(token.text)) {
      const [, name, rest] = /^`define\s+([\w$]+)([^]*)/.exec(token.text) ?? [];
      if (name === undefined) throw refusal("`define needs a name", token);
      macros.set(name, macroOf(rest, token));
      this.#definitions.push(token.text);
    } else if (token.text === "`undef") {
      const name = this.#operand(token);
      macros.delete(name);
      this.#given.delete(name);
      this.#definitions.push(`\`undef ${name}`);
    } else if (token.text === "`undefineall") {
      macros.clear();
      this.#given.clear();
      this.#definitions.push(token.text);
    } else if (token.text === "`__LINE__") this.#emit({ ...token, text: String(token.line) });
    else if (token.text === "`__FILE__") this.#emit({ ...token, text: JSON.stringify(token.file) });
    else if (!this.#expand(token, false)) this.#emit(token);
  }

  #expand(use: Token, stillPending: boolean): boolean {
    const macro = this.#macro(use.text.slice(1));
    if (!macro) return false;
    if (stillPending) this.#pending.pop();
    const actuals = macro.formals ? this.#actuals(use) : [];
    const values = new Map(
      macro.formals?.map(({ name, fallback }, at) => {
        const value = actuals[at] || (fallback ?? actuals[at]);
        if (value === undefined) throw refusal(`${use.text} needs a value for its argument "${name}"`, use);
        return [name, value];
      }),
    );
    const text = macro.body.replace(/`\\`"|`["`]|"(?:[^"\\]|\\.)*"|`?[\w$]+/g, (word) => {
      if (word[0] !== "`") return values.get(word) ?? word;
      if (word === "``" || word === '`"') return word === "``" ? "" : '"';
      return word === '`\\`"' ? '\\"' : `\`${values.get(word.slice(1)) ?? word.slice(1)}`;
    });
    const tokens = lexAt(text, use);
    this.#expanded += tokens.length + 1;
    if (tokens.length > 0) tokens[0] = { ...tokens[0], glued: use.glued };
    else if (!use.glued) this.#separate();
    this.#push(tokens, use);
    return true;
  }

  #actuals(use: Token): string[] {
    if (this.#pending.at(-1)?.text !== "(") throw refusal(`${use.text} needs its arguments in brackets`, use);
    const tokens: Token[] = [];
    let depth = 0;
    do {
      const token = this.#pending.pop();
      if (!token) throw refusal(`the arguments of ${use.text} are never closed`, use);
      depth += opens(token) ? 1 : closes(token) ? -1 : 0;
      if (!/^\/[/*]/.test(token.text)) tokens.push(token);
    } while (depth > 0);
    return tokens.length === 2 ? [""] : split(tokens.slice(1, -1), ",").map(textOf);
  }
}

function macroOf(definition: string, at: Token): Macro {
  const text = definition.replace(
    /"(?:[^"\\\n]|\\.)*"|\/\/.*\n?|\/\*[^]*?\*\/|\\\n/g,
    (piece) => piece[0] === '"' ? piece : " ",
  );
  if (text[0] !== "(") return { body: text.trim() };
  const tokens = lexAt(text, at);
  const formals = split(enclosed(tokens, 0), ",").filter((formal) => formal.length > 0).map((formal) => ({
    name: formal[0].text,
    fallback: formal.length > 1 ? textOf(formal.slice(2)) : undefined,
  }));
  return { formals, body: textOf(tokens.slice(skip(tokens, 0))) };
}
