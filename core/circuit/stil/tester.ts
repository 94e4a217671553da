/** Runs a STIL pattern as a tester would, through its procedures and macros, and notes the cycles. */
import { didYouMean } from "../../files/suggest.ts";
import type { SignalNames } from "./signals.ts";
import { refuse, type Statement, unquoted } from "./statements.ts";
import { vectorData } from "./vector_data.ts";
import { NOTHING, type Waveforms } from "./waveforms.ts";

/** In the body of a shift, this character marks a signal that takes a new value in each iteration. */
export const STREAM = "#".charCodeAt(0);

/** @internal */
export interface Cycle {
  readonly waveforms: Waveforms;
  /** The waveform character of each signal, or 0; then for each signal a second one that `\j` joined to it. */
  readonly characters: Uint8Array;
}

/** @internal */
export interface Shift {
  readonly body: readonly Cycle[];
  readonly length: number;
  /** By signal, one character for each iteration. */
  readonly streams: ReadonlyMap<number, string>;
  /** Whether the call gave it data to shift in. */
  readonly loads: boolean;
  /** How many of the cycles before it belong to the same call. */
  readonly lead: number;
}

interface Assignment {
  readonly signals: readonly number[];
  readonly characters: string;
  readonly joins: boolean;
  readonly statement: Statement;
}

/** What a call passes for one signal: every `stride`th character from `at` on. */
interface Feed {
  readonly from: Assignment | undefined;
  readonly stride: number;
  at: number;
  left: number;
  /** How many times the padding comes first. Short scan-in data is padded in front. */
  delay: number;
  /** The signal's character before its first substitution, or -1 until then. */
  padding: number;
}

interface Call {
  readonly feeds: (Feed | undefined)[];
  readonly shifts: number;
  readonly depth: number;
}

/** How often a body substitutes each signal, outside its Shift and inside. */
interface Uses {
  readonly outside: Int32Array;
  readonly inside: ReadonlySet<number>;
}

const PEEK = "%".charCodeAt(0);
const IGNORED = new Set([
  "IddqTestPoint",
  "IDDQTestPoint",
  "ScanChain",
  "ActiveScanChains",
  "TimeUnit",
  "X",
  "E",
  "Equivalent",
]);
const [MOST_STATEMENTS, MOST_BYTES] = [20_000_000, 2 ** 30];

export class Tester {
  readonly steps: (Cycle | Shift)[] = [];
  /** The steps at which statements with a label such as "pattern 7" start. */
  readonly labelled: number[] = [];
  #characters: Uint8Array;
  #waveforms?: Waveforms;
  #output: (Cycle | Shift)[] = this.steps;
  #shifting = false;
  #callStart = 0;
  #stopped = false;
  #statements = 0;
  #bytes = 0;
  #slab = new Uint8Array();
  #spare = 0;
  readonly #assignments = new Map<Statement, readonly Assignment[]>();
  readonly #uses = new Map<Statement, Uses>();
  readonly #undefinedIn = new Map<string, RegExp>();
  /**
   * The cycle that each vector statement last produced. A procedure's vectors mostly repeat, and then share
   * one cycle.
   */
  readonly #lastCycles = new Map<Statement, Cycle>();

  constructor(
    readonly names: SignalNames,
    readonly tables: ReadonlyMap<string, Waveforms>,
    readonly routines: Readonly<Record<"Call" | "Macro", ReadonlyMap<string, Statement>>>,
  ) {
    this.#characters = new Uint8Array(2 * names.signals.length);
    if (tables.size === 1) [this.#waveforms] = tables.values();
  }

  run(body: readonly Statement[], call: Call = { feeds: [], shifts: 0, depth: 0 }): void {
    for (const statement of body) {
      const { 0: keyword, 1: argument } = statement.words;
      if (this.#stopped) return;
      if (++this.#statements > MOST_STATEMENTS) refuse(statement, "the patterns run for too long");
      if (call.depth === 0) {
        this.#callStart = this.steps.length;
        if (statement.label && /^pattern\W*\d+$/i.test(statement.label)) {
          this.labelled.push(this.steps.length);
        }
      }
      if (keyword === "V" || keyword === "Vector") this.#vector(statement, call);
      else if (["C", "Condition", "F", "Fixed"].includes(keyword)) this.#assign(statement, call);
      else if (keyword === "Call" || keyword === "Macro") this.#call(statement, keyword, call.depth + 1);
      else if (keyword === "W" || keyword === "WaveformTable") {
        this.#waveforms = this.tables.get("") ?? named(this.tables, statement, "waveform table");
      } else if (keyword === "Shift") this.#shift(statement, call);
      else if (keyword === "Loop") {
        const count = /^'?\d{1,9}'?$/.test(argument)
          ? Number(argument.replaceAll("'", ""))
          : refuse(statement, "a Loop takes a count");
        for (
          let iteration = 0;
          iteration < count && statement.body.length > 0 && !this.#stopped;
          iteration++
        ) {
          this.run(statement.body, call);
        }
      } else if (keyword === "BreakPoint") this.run(statement.body, call);
      else if (keyword === "Stop") this.#stopped = true;
      else if (!IGNORED.has(keyword)) {
        refuse(statement, `the statement "${keyword ?? "{"}" is not supported in a pattern`);
      }
    }
  }

  #parsed(statement: Statement, keep: boolean): readonly Assignment[] {
    const assignments = this.#assignments.get(statement) ?? statement.body.map((part) => {
      const signals = this.names.resolve(part.words[0], part);
      return {
        signals,
        ...vectorData(part, signals.length, this.names.baseOf(part.words[0])),
        statement: part,
      };
    });
    if (keep) this.#assignments.set(statement, assignments);
    return assignments;
  }

  #assign(statement: Statement, call: Call): void {
    const now = this.#characters;
    const half = now.length / 2;
    const assignments = this.#parsed(statement, call.depth > 0);
    for (let index = 0; index < assignments.length; index++) {
      const { signals, characters, joins, statement: part } = assignments[index];
      const whole = characters === "#" || characters === "%";
      if (!whole && characters.length !== signals.length) refuse(part, miscounted(part, signals, characters));
      for (let i = 0; i < signals.length; i++) {
        const signal = signals[i];
        let character = characters.charCodeAt(whole ? 0 : i);
        if (character === STREAM || character === PEEK) {
          const feed = call.feeds[signal] ??= {
            from: undefined,
            stride: 1,
            at: 0,
            left: 0,
            delay: 0,
            padding: -1,
          };
          if (feed.padding < 0) feed.padding = joins ? 0 : now[signal];
          if (this.#shifting && (joins || character === PEEK)) refuse(part, "only # is supported in a Shift");
          if (!this.#shifting) character = next(feed, character === STREAM);
        }
        if (!joins) now[signal] = character;
        now[half + signal] = joins ? character : 0;
      }
    }
  }

  #vector(statement: Statement, call: Call): void {
    this.#assign(statement, call);
    const waveforms = this.#waveforms ??
      refuse(statement, "no waveform table has been chosen for this vector");
    const last = this.#lastCycles.get(statement);
    this.#spend(100, statement);
    if (last?.waveforms === waveforms && areEqual(last.characters, this.#characters)) {
      return void this.#output.push(last);
    }
    const characters = this.#copyOfCharacters();
    const half = characters.length / 2;
    for (let at = 0; at < characters.length; at++) {
      const signal = at < half ? at : at - half;
      if (characters[at] === 0 || waveforms.defined[signal * 128 + characters[at]]) continue;
      if (characters[at] === STREAM && this.#shifting) continue;
      this.#check(waveforms, signal, characters[at], call.feeds[signal]?.from?.statement ?? statement);
    }
    this.#spend(characters.length + 100, statement);
    const cycle = { waveforms, characters };
    this.#output.push(cycle);
    if (call.depth > 0) this.#lastCycles.set(statement, cycle);
  }

  /** Many copies share one buffer, which is far cheaper to allocate and to send to another thread. */
  #copyOfCharacters(): Uint8Array {
    const { length } = this.#characters;
    if (this.#spare + length > this.#slab.length) {
      [this.#slab, this.#spare] = [new Uint8Array(256 * length), 0];
    }
    this.#slab.set(this.#characters, this.#spare);
    return this.#slab.subarray(this.#spare, this.#spare += length);
  }

  #check(waveforms: Waveforms, signal: number, character: number, statement: Statement): void {
    if (waveforms.defined[signal * 128 + character] || !this.names.signals[signal].direction) return;
    const table = waveforms.name ? `in the table ${waveforms.name}` : "among the usual ones";
    refuse(
      statement,
      `${this.names.signals[signal].name} has no waveform "${String.fromCharCode(character)}" ${table}`,
    );
  }

  #checkStream(waveforms: Waveforms, signal: number, stream: string, statement: Statement): void {
    const key = `${signal} ${waveforms.name}`;
    if (!this.#undefinedIn.has(key)) {
      this.#undefinedIn.set(
        key,
        anyBut((character) => character === 0 || waveforms.defined[signal * 128 + character] === 1),
      );
    }
    const found = this.#undefinedIn.get(key)!.exec(stream);
    if (found) this.#check(waveforms, signal, found[0].charCodeAt(0), statement);
  }

  #spend(bytes: number, statement: Statement): void {
    if ((this.#bytes += bytes) > MOST_BYTES) {
      refuse(statement, "the patterns take more than the limit of 1 GiB");
    }
  }

  #call(statement: Statement, kind: "Call" | "Macro", depth: number): void {
    const routine = named(this.routines[kind], statement, kind === "Call" ? "procedure" : "macro");
    if (depth > 50) refuse(statement, "calls are nested too deeply; does one call itself?");
    const feeds: Call["feeds"] = new Array(this.names.signals.length);
    for (const from of this.#parsed(statement, false)) {
      const { signals, characters } = from;
      if (characters.length % signals.length !== 0) {
        refuse(from.statement, miscounted(from.statement, signals, characters));
      }
      const stride = signals.length;
      const left = characters.length / stride;
      for (let at = 0; at < stride; at++) {
        feeds[signals[at]] = { from, stride, at, left, delay: 0, padding: -1 };
      }
    }

    const { outside, inside } = this.#usesIn(routine);
    let shifts = 0;
    for (const signal of inside) shifts = Math.max(shifts, (feeds[signal]?.left ?? 0) - outside[signal]);
    for (const signal of inside) {
      const feed = feeds[signal];
      if (feed && !this.#compares(signal, feed)) feed.delay = shifts + outside[signal] - feed.left;
    }

    const [characters, waveforms] = [this.#characters, this.#waveforms];
    if (kind === "Call") this.#characters = this.#copyOfCharacters();
    this.run(routine.body, { feeds, shifts, depth });
    if (kind === "Call") [this.#characters, this.#waveforms] = [characters, waveforms];
    // Expected values that the procedure never uses would silently go unchecked.
    feeds.forEach((feed, signal) => {
      if (feed!.left === 0 || this.#stopped || !this.#compares(signal, feed!)) return;
      refuse(
        feed!.from!.statement,
        `${unquoted(statement.words[1])} does not take all this data for ${this.names.signals[signal].name}`,
      );
    });
  }

  #compares(signal: number, { from, at }: Feed): boolean {
    const { direction } = this.names.signals[signal];
    if (direction !== "inout") return direction === "output";
    const key = signal * 128 + from!.characters.charCodeAt(at);
    return [...this.tables.values()].every(({ drives }) =>
      drives.every((codes) => codes[key] === NOTHING || codes[key] > 2)
    );
  }

  #usesIn(routine: Statement): Uses {
    if (this.#uses.has(routine)) return this.#uses.get(routine)!;
    const [outside, inside] = [new Int32Array(this.names.signals.length), new Set<number>()];
    let shifts = 0;
    const visit = (statement: Statement, times: number, shifting: boolean): void => {
      const [keyword, argument] = statement.words;
      if (keyword === "Shift" && shifts++ > 0) {
        refuse(statement, "a second Shift in one procedure is not supported");
      }
      if (["Shift", "Loop", "BreakPoint"].includes(keyword)) {
        const count = keyword === "Loop" ? Number(argument?.replaceAll("'", "")) : 1;
        for (const part of statement.body) visit(part, times * count, shifting || keyword === "Shift");
      } else if (/^(V|Vector|C|Condition|F|Fixed)$/.test(keyword)) {
        for (const { signals, characters } of this.#parsed(statement, true)) {
          for (
            const signal of signals.filter((_, i) =>
              (characters[i] ?? characters) === "#" || characters === "#"
            )
          ) {
            if (!shifting) outside[signal] += times;
            else if (inside.has(signal) || times !== 1) {
              refuse(statement, "a signal can be substituted only once in a Shift");
            } else inside.add(signal);
          }
        }
      }
    };
    for (const statement of routine.body) visit(statement, 1, false);
    this.#uses.set(routine, { outside, inside });
    return { outside, inside };
  }

  #shift(statement: Statement, call: Call): void {
    if (this.#shifting || call.depth === 0) refuse(statement, "a Shift belongs in a procedure or a macro");
    if (call.shifts === 0) return;
    const body: Cycle[] = [];
    [this.#output, this.#shifting] = [body, true];
    this.run(statement.body, call);
    [this.#output, this.#shifting] = [this.steps, false];

    const streams = new Map<number, string>();
    let loads = false;
    call.feeds.forEach((feed, signal) => {
      const cycles = body.filter(({ characters }) => characters[signal] === STREAM);
      if (cycles.length === 0 && this.#characters[signal] !== STREAM) return;
      loads ||= feed!.left > 0 && !this.#compares(signal, feed!);
      const stream = take(feed!, call.shifts);
      this.#spend(stream.length, statement);
      for (const { waveforms } of cycles) {
        this.#checkStream(waveforms, signal, stream, feed!.from?.statement ?? statement);
      }
      streams.set(signal, stream);
      if (this.#characters[signal] === STREAM) {
        this.#characters[signal] = stream.charCodeAt(stream.length - 1);
      }
    });
    if (body.length === 0) refuse(statement, "this Shift has no vector");
    this.steps.push({ body, length: call.shifts, streams, loads, lead: this.steps.length - this.#callStart });
    this.#callStart = this.steps.length;
  }
}

/** Finds a character that is not allowed, far sooner than a loop over megabytes of scan data would. */
export function anyBut(isAllowed: (character: number) => boolean): RegExp {
  const allowed = [...Array(128).keys()].filter(isAllowed);
  return new RegExp(
    `[^${allowed.map((character) => `\\x${character.toString(16).padStart(2, "0")}`).join("")}]`,
  );
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function next(feed: Feed, consume: boolean): number {
  if (feed.delay > 0 || feed.left === 0) {
    if (consume && feed.delay > 0) feed.delay--;
    return feed.padding;
  }
  const character = feed.from!.characters.charCodeAt(feed.at);
  if (!consume) return character;
  feed.at += feed.stride;
  feed.left--;
  return character;
}

function take(feed: Feed, count: number): string {
  if (feed.stride === 1 && feed.delay === 0 && feed.left >= count) {
    feed.left -= count;
    return feed.from!.characters.slice(feed.at, feed.at += count);
  }
  return Array.from({ length: count }, () => String.fromCharCode(next(feed, true))).join("");
}

function named<T>(choices: ReadonlyMap<string, T>, statement: Statement, what: string): T {
  const name = unquoted(statement.words[1]);
  return choices.get(name) ??
    refuse(statement, `unknown ${what} "${name}"`, didYouMean(name, choices.keys()).trim());
}

function miscounted({ words }: Statement, signals: readonly number[], characters: string): string {
  return `${words[0].slice(0, 60)} has ${signals.length} signals, but ${characters.length} values are given`;
}
