/** A quick look at a task's sources. It may say yes without need, but never misses what Yosys would drop. */
import { dirname, resolve } from "path";
import { decodeText } from "../../files/text.ts";
import type { Line } from "../../taskfile/task.ts";
import { Conditionals } from "../../verilog/conditionals.ts";
import { anyOf, COMMENT, ESCAPED_NAME, STRING } from "../../verilog/lexemes.js";
import {
  filesNamed,
  filesReadUnseen,
  linesOf,
  listedWords,
  statementsOf,
  unquote,
} from "../script/statements.ts";
import { holdsPlainForms, PLAIN_FORM_WORDS } from "./plain_forms.ts";

const READER = /^(read|read_verilog|read_verilog_file_list|read_slang|verilog_defaults)$/;
const WORTH_A_LOOK = /\b(?:bind|property|sequence|clocking|iff|include)\b/;
const COMMENT_OR_STRING = anyOf(new RegExp(`(\`include\\s*)?${STRING.source}`), COMMENT, ESCAPED_NAME);
const NEVER_PLAIN =
  /\b(?:bind|endproperty|endsequence|endclocking|disable\s+iff|cover\s+sequence)\b|`define(?:.*\\\n)*.*\bproperty\b/;
const TEMPORAL =
  /[@`]|\|[-=]>|#[-=]?#|\[\s*(?:[*=]|->|\+\s*\])|\b(?:and|or|not|if|else|case|iff|implies|inside|intersect|within|throughout|first_match|strong|weak|eventually|(?:s_)?(?:until|until_with|always|nexttime)|(?:sync_)?(?:accept|reject)_on|s_eventually)\b/;
const PREDEFINED = /^(?:YOSYS|FORMAL|SYNTHESIS|BLACKBOX|__\w+)$/;

/** Whether the script asks for Verific, or reads a source with a `bind` or a concurrent assertion. */
export function needsLowering(script: readonly Line[], sourceDirectory: string): boolean {
  const survey = new Survey(sourceDirectory);
  survey.script(script);
  if (survey.certain) return true;
  return survey.suspects.some((code) =>
    holdsSva(withoutDeadBranches(code, (name) => survey.mayDefine(name)))
  );
}

/** Gathers everything that a script might read. Any word of a reading command may be a file or a folder. */
class Survey {
  certain = false;
  /** Sources, without comments, that hold SVA in some `ifdef branch. */
  readonly suspects: string[] = [];
  readonly #commands: string[] = [];
  readonly #sources: string[] = [];
  readonly #folders = new Set<string>();
  readonly #seen = new Set<string>();

  constructor(readonly directory: string) {}

  script(lines: readonly Line[]): void {
    for (const { commands, document } of statementsOf(lines)) {
      for (const words of commands) {
        this.#commands.push(words.join(" "));
        if (words[0] === "verific" || (words[0] === "read" && words[1] === "-verific")) this.certain = true;
        else if (words[0] === "script") this.#open(words[1] ?? "", (text) => this.script(linesOf(text)));
        else if (READER.test(words[0])) this.#arguments(words.slice(1), ".", document);
        else this.#arguments(filesReadUnseen(words, this.directory), ".");
      }
    }
  }

  mayDefine(name: string): boolean {
    const definition = new RegExp(`\`define\\s+(?:${name}\\b|\\w*\`)`);
    return PREDEFINED.test(name) || this.#commands.some((command) => command.includes(name)) ||
      this.#sources.some((text) => definition.test(text));
  }

  #arguments(words: readonly string[], base: string, document?: string): void {
    for (const word of words) {
      const folders = unquote(word).replace(/^(?:-I|\+incdir\+|--[\w-]+=)/, "");
      for (const folder of [folders, ...folders.split(/[+,]/)]) {
        this.#folders.add(folder).add(resolve(this.directory, base, folder));
      }
    }
    words.forEach((word, at) => {
      for (const name of base === "." ? [word] : [word, resolve(base, unquote(word))]) {
        this.#open(name, (text, path) => {
          if (!/^-[fF]$/.test(words[at - 1])) return this.#source(text, dirname(path));
          this.#commands.push(text);
          this.#arguments(listedWords(text), dirname(path));
        });
      }
    });
    if (document !== undefined) this.#source(document, ".");
  }

  #source(text: string, folder: string): void {
    this.#sources.push(text);
    if (!WORTH_A_LOOK.test(text) && !PLAIN_FORM_WORDS.test(text)) return;
    const code = text.replace(COMMENT_OR_STRING, (whole, include) => include ? whole : " ");
    if (holdsSva(code)) this.suspects.push(code);
    for (const [, quoted, angled] of code.matchAll(/`include\b\s*(?:"(.*?)"|<(.*?)>)?/g)) {
      const name = quoted ?? angled;
      if (name === undefined) this.certain = true;
      for (const base of name === undefined ? [] : [".", folder, ...this.#folders]) {
        this.#open(resolve(this.directory, base, name), (inner, path) => this.#source(inner, dirname(path)));
      }
    }
  }

  #open(word: string, use: (text: string, path: string) => void): void {
    for (const name of filesNamed(word, this.directory)) {
      const path = resolve(this.directory, name);
      // A header that is met again may find its own includes in folders that were named since.
      const key = `${this.#folders.size} ${path}`;
      if (this.#seen.has(key)) continue;
      this.#seen.add(key);
      let bytes: Uint8Array;
      try {
        bytes = Deno.readFileSync(path);
      } catch {
        continue; // Yosys cannot read it either, and says so.
      }
      if (bytes[0] === 0x1f && bytes[1] === 0x8b) this.certain = true;
      else use(decodeText(bytes), path);
    }
  }
}

function holdsSva(code: string): boolean {
  if (NEVER_PLAIN.test(code) || holdsPlainForms(code)) return true;
  for (const [, rest] of code.matchAll(/\bproperty\b([^;]*)/g)) {
    const plain = /^\s*\((?:\s*s_eventually\b(?!\s*\[))?([^]*)\)\s*$/.exec(rest);
    if (!plain || TEMPORAL.test(plain[1]) || /\)\s*[$\w]/.test(plain[1])) return true;
  }
  return false;
}

/** Drops the branches that need a macro which nothing defines, such as those under `ifdef VERIFIC. */
function withoutDeadBranches(code: string, mayDefine: (name: string) => boolean): string {
  const conditionals = new Conditionals<number>();
  let kept = "";
  code.split(/(`(?:ifn?def|elsif)\s+\w+|`(?:ifn?def|elsif|else|endif)\b)/).forEach((part, index) => {
    if (index % 2 === 0) {
      if (conditionals.active) kept += part;
      return;
    }
    const [directive, name] = part.slice(1).split(/\s+/);
    conditionals.apply(directive, index, () => name === undefined || mayDefine(name) ? undefined : false);
  });
  return kept;
}
