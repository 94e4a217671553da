/** What a script's commands set for the sources that are read after them. */
import type { Macro } from "../../verilog/preprocess.ts";
import { definitionOf } from "./read_options.ts";

/** The options that `verilog_defaults` or `slang_defaults` adds to each reading command. */
class Defaults {
  words: string[] = [];
  readonly #saved: string[][] = [];

  follow([mode, ...rest]: readonly string[]): void {
    if (mode === "-add") this.words.push(...rest);
    else if (mode === "-clear") this.words = [];
    else if (mode === "-push") this.#saved.push([...this.words]);
    else if (mode === "-pop") this.words = this.#saved.pop() ?? [];
  }
}

export class ReadSettings {
  readonly verilog: Defaults = new Defaults();
  readonly slang: Defaults = new Defaults();
  /** The macros of Yosys's reader, which outlive each file. */
  macros: Map<string, Macro> = new Map();
  /** The macros that the script has undefined. Yosys would define its own again for each file. */
  readonly undefined: Set<string> = new Set();
  /** It goes up whenever the script starts on another design. */
  design = 0;

  follow(words: readonly string[]): void {
    const [name, mode = "", ...rest] = words;
    const command = `${name} ${mode}`;
    if (command === "read -define") this.#defines(rest.map((word) => `-D${word}`));
    else if (command === "read -undef") this.#defines(rest.map((word) => `-U${word}`));
    else if (name === "verilog_defines") this.#defines(words.slice(1));
    else if (command === "read -incdir") this.verilog.words.push(...rest.map((word) => `-I${word}`));
    else if (name === "verilog_defaults") this.verilog.follow(words.slice(1));
    else if (name === "slang_defaults") this.slang.follow(words.slice(1));
    else if (name === "design" && /^-(?:reset|reset-vlog|stash|load|push|pop)$/.test(mode)) {
      this.macros = new Map();
      if (mode !== "-reset-vlog") this.design++;
    }
  }

  #defines(words: readonly string[]): void {
    words.forEach((word, at) => {
      const [name, macro] = definitionOf(word.slice(2) || (words[at + 1] ?? ""), "");
      if (word.startsWith("-D")) this.macros.set(name, macro);
      else if (word === "-reset") this.macros.clear();
      else if (word.startsWith("-U")) {
        this.macros.delete(name);
        this.undefined.add(name);
      }
    });
  }
}
