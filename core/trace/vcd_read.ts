import { InputError } from "../files/error.ts";
import { type Dump, parseReference, plainName, type Variable, WIDEST } from "./dump.ts";
import { waveformOf } from "./sample.ts";
import type { Waveform } from "../sim/waveform.ts";

interface OpenHistory {
  readonly width: number;
  readonly times: number[];
  readonly values: string[];
}

const DEEPEST = 1000;

/** Reads a value change dump of assay, yosys-smtbmc or `yosys sim`, or any other with a step at each time stamp. */
export function readVcd(text: string, file: string): Waveform {
  return waveformOf(parseVcd(text, file));
}

export function parseVcd(text: string, file: string): Dump {
  const words = new Words(text, file);
  const histories = new Map<string, OpenHistory>();
  const variables = readDeclarations(words, histories);
  return { variables, times: readChanges(words, histories) };
}

function readDeclarations(words: Words, histories: Map<string, OpenHistory>): Variable[] {
  const variables: Variable[] = [];
  const scopes: string[] = [];
  for (;;) {
    const keyword = words.next();
    if (keyword === undefined) throw words.error("the file ends before $enddefinitions");
    if (!keyword.startsWith("$")) throw words.error("not a VCD declaration, which starts with $");
    const parts = words.untilEnd(keyword);
    if (keyword === "$enddefinitions") return variables;
    if (keyword === "$scope") {
      if (scopes.push(plainName(parts[1] ?? "")) > DEEPEST) {
        throw words.error(`over ${DEEPEST} nested scopes`);
      }
    } else if (keyword === "$upscope") {
      if (scopes.pop() === undefined) throw words.error("$upscope without a $scope");
    } else if (keyword === "$var") {
      const [type, size, code, ...rest] = parts;
      if (rest.length === 0 || !/^\d+$/.test(size)) {
        throw words.error("$var needs a type, a width, a code and a name");
      }
      const width = Math.max(Number(size), 1);
      if (width > WIDEST) throw words.error(`a variable is wider than the limit of ${WIDEST} bits`);
      if (!histories.has(code)) histories.set(code, { width, times: [], values: [] });
      const { name, range } = parseReference(rest.join(" "), width);
      variables.push({ path: [...scopes, name], type, range, history: histories.get(code)! });
    }
  }
}

function readChanges(words: Words, histories: ReadonlyMap<string, OpenHistory>): number[] {
  const times: number[] = [];

  function change(code: string | undefined, value: string): void {
    const history = histories.get(code ?? "");
    if (!history) {
      throw words.error(code ? `no variable has the code "${code.slice(0, 40)}"` : "a value has no code");
    }
    if (times.length === 0) times.push(0);
    history.times.push(times[times.length - 1]);
    history.values.push(value);
  }

  for (let word = words.next(); word !== undefined; word = words.next()) {
    const [first, rest] = [word[0].toLowerCase(), word.slice(1)];
    if (first === "#") {
      const [time, last] = [Number(rest), times.at(-1) ?? -1];
      if (!/^\d+$/.test(rest) || !Number.isFinite(time)) {
        throw words.error("a time stamp is not a whole number");
      }
      if (time < last) throw words.error(`time goes back from ${last} to ${time}`);
      if (time > last) times.push(time);
    } else if (first === "b") {
      if (!/^[01xzuwhl-]+$/i.test(rest)) throw words.error("a vector's value is not binary");
      change(words.next(), rest.toLowerCase());
    } else if (first === "r" || first === "s") change(words.next(), rest);
    else if ("01xzuwhl-".includes(first)) change(rest, first);
    else if (word === "$comment") words.untilEnd(word);
    else if (first !== "$") throw words.error("expected a time stamp or a value change");
  }
  return times;
}

class Words {
  readonly #pattern = /\S+/g;
  #at = 0;

  constructor(private readonly text: string, private readonly file: string) {}

  next(): string | undefined {
    const match = this.#pattern.exec(this.text);
    if (match) this.#at = match.index;
    else this.#pattern.lastIndex = this.text.length;
    return match?.[0];
  }

  untilEnd(keyword: string): string[] {
    const words: string[] = [];
    for (let word = this.next(); word !== "$end"; word = this.next()) {
      if (word === undefined) throw this.error(`${keyword.slice(0, 40)} has no $end`);
      words.push(word);
    }
    return words;
  }

  error(reason: string): InputError {
    const line = this.text.slice(0, this.#at).split("\n").length;
    return new InputError(reason, { file: this.file, line, text: this.text.split("\n", line)[line - 1] });
  }
}
