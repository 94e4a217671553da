import { didYouMean } from "../../files/suggest.ts";
import { refuse, type Statement, unquoted } from "./statements.ts";

/** @internal */
export interface Signal {
  readonly name: string;
  /** Supplies and pseudo-signals have none. */
  readonly direction?: "input" | "output" | "inout";
  readonly line: number;
}

/** How vector data is written: as waveform characters, or as numbers whose digits pick from `characters`. */
export interface Base {
  readonly radix: 10 | 16;
  readonly characters: string;
}

const DIRECTIONS = new Map<string, Signal["direction"]>(
  [["In", "input"], ["Out", "output"], ["InOut", "inout"], ["Supply", undefined], ["Pseudo", undefined]],
);
const MOST_SIGNALS = 100_000;

/** `a[3..0]` as its four names. */
export function expandRange(word: string, statement: Statement): string[] {
  const name = unquoted(word);
  const [, stem, from, to] = /^([^[]*)\[(\d+)\.\.(\d+)\]$/.exec(name) ?? [];
  if (stem === undefined) return [name];
  const length = Math.abs(+from - +to) + 1;
  if (!(length <= MOST_SIGNALS)) refuse(statement, `${name} is too wide`);
  return Array.from({ length }, (_, i) => `${stem}[${+from + Math.sign(+to - +from) * i}]`);
}

/** The signals of a file and the names that stand for lists of them. */
export class SignalNames {
  readonly signals: Signal[] = [];
  readonly #lists = new Map<string, readonly number[]>();
  readonly #bases = new Map<string, Base>();

  declare(statement: Statement): void {
    const [name, kind] = statement.words;
    if (!DIRECTIONS.has(kind)) refuse(statement, "a signal is In, Out, InOut, Supply or Pseudo");
    const members = expandRange(name, statement).map((name) => {
      if (this.#lists.has(name)) refuse(statement, `signal ${name} is declared twice`);
      this.#lists.set(name, [this.signals.length]);
      return this.signals.push({ name, direction: DIRECTIONS.get(kind), line: statement.line }) - 1;
    });
    if (this.signals.length > MOST_SIGNALS) {
      refuse(statement, `more than the limit of ${MOST_SIGNALS} signals`);
    }
    if (members.length > 1) this.#lists.set(unquoted(name).replace(/\[.*/, ""), members);
    this.#readBase(statement);
  }

  group(statement: Statement): void {
    const [name, members] = statement.words;
    this.#lists.set(unquoted(name), this.resolve(members ?? statement.data?.trim(), statement));
    this.#readBase(statement);
  }

  baseOf(word: string): Base | undefined {
    return this.#bases.get(unquoted(word));
  }

  /** The signals that a name stands for, or an expression such as `'"a" + "bus"[3..0] - "b"'`. */
  resolve(word: string | undefined, statement: Statement): readonly number[] {
    if (!word) refuse(statement, "expected a signal or a group");
    const known = this.#lists.get(unquoted(word));
    if (known) return known;
    const levels: { members: number[]; removes: boolean }[] = [{ members: [], removes: false }];
    const add = (members: readonly number[]) => {
      const level = levels[levels.length - 1];
      const removed = new Set(level.removes ? members : []);
      if (level.removes) level.members = level.members.filter((member) => !removed.has(member));
      else for (const member of members) level.members.push(member);
      if (level.members.length > MOST_SIGNALS) refuse(statement, "this group is too large");
    };
    for (const part of word.match(/(?:"[^"]*"|[^\s"'+\-()])+|[+\-()]/g) ?? []) {
      if (part === "(") levels.push({ members: [], removes: false });
      else if (part === ")") {
        add(levels.length > 1 ? levels.pop()!.members : refuse(statement, 'unexpected ")"'));
      } else if (part === "+" || part === "-") levels[levels.length - 1].removes = part === "-";
      else {
        for (const name of expandRange(part, statement)) {
          add(
            this.#lists.get(name) ??
              refuse(statement, `unknown signal ${name}`, didYouMean(name, this.#lists.keys()).trim()),
          );
        }
      }
    }
    return levels.length === 1 ? levels[0].members : refuse(statement, 'a "(" is never closed');
  }

  #readBase({ words, body }: Statement): void {
    for (const attribute of body) {
      const [keyword, value, characters] = attribute.words;
      if (keyword === "Base") {
        this.#bases.set(unquoted(words[0]), {
          radix: value === "Hex" ? 16 : 10,
          characters: characters ?? "",
        });
      }
      if ((keyword === "Alignment" && value === "MSB") || (keyword === "DataBitCount" && value !== "1")) {
        refuse(attribute, `${keyword} ${value} is not supported`);
      }
    }
  }
}
