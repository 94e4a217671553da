/** The labels under which assertions reach Yosys. */
import type { Bounds } from "./bounds.ts";
import { encodedLabel } from "./label_names.ts";
import { SVA_LIMITS } from "../limits.ts";
import type { Assertion, Scope } from "./scope.ts";
import { loopVariable } from "./statements.ts";
import type { Token } from "../../../verilog/tokens.ts";

/** The values of the variable of a procedural loop that get a label. */
const PROCEDURAL_VALUES = Array.from({ length: 32 }, (_, value) => value);

/** Gives each assertion a label that is a plain name. One without gets its kind and line, as `assert_line_12`. */
export class Labels {
  readonly #used = new Map<Scope, Set<string>>();
  readonly #given = new Map<Scope, Set<string>>();

  /** With `flat`, checkers stand outside the named blocks of procedures, where their labels may be the same. */
  constructor(assertions: readonly Assertion[], readonly flat: boolean) {
    for (const { label, scope } of assertions) if (label) this.#in(scope).add(label.text);
  }

  of({ label, keyword, scope, procedure }: Assertion): Token {
    const given = this.#given.get(scope) ?? this.#given.set(scope, new Set()).get(scope)!;
    const path = [...this.flat ? [] : procedure?.blocks ?? [], label?.text].join(".");
    const isFirst = !given.has(path);
    given.add(path);
    if (label && label.text[0] !== "\\" && isFirst) return label;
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

/** The label that an assertion has in one pass of the loops around it. */
export interface LoopLabel {
  /** A constant expression that is true in that pass. */
  readonly test: string;
  readonly label: string;
}

/**
 * Yosys's own reader gives a labelled statement the same name in every pass of a loop, and then refuses the second.
 * This gives a label such as `lane[2].copied` for each pass that can be foreseen, or nothing outside loops.
 */
export function loopLabels({ label, scope, procedure }: Assertion, bounds: Bounds): LoopLabel[] | undefined {
  const blocks = scope.chain().filter(({ kind }) => kind === "block").reverse();
  const genvars = blocks.flatMap(({ loop }) => loop ? [loopVariable(loop)] : []);
  const counters = (procedure?.loops ?? []).map(loopVariable);
  if (!label || genvars.length + counters.length === 0) return undefined;
  const variables = [...genvars, ...counters];
  if (variables.includes(undefined)) return [];
  const { known, guessed } = bounds.candidates(genvars.map((genvar) => [genvar!]), scope);
  const passes = counters.reduce(
    (starts) => starts.flatMap((start) => PROCEDURAL_VALUES.map((value) => [...start, value])),
    [...known, ...guessed].slice(0, SVA_LIMITS.variants),
  );
  // Small values come first, since a loop is more likely to have them.
  const size = (values: readonly number[]) => Math.max(...values.slice(genvars.length), 0);
  return passes.sort((a, b) => size(a) - size(b)).slice(0, SVA_LIMITS.variants).map((values) => {
    const indices = values.map((value) => `[${value}]`);
    const path = blocks.map((block) => blockName(block) + (block.loop ? indices.shift() : ""));
    return {
      test: values.map((value, at) => `${variables[at]!.text} == ${value}`).join(" && "),
      label: encodedLabel(`${[...path, label.text.replace(/^\\/, "")].join(".")}${indices.join("")}`),
    };
  });
}

function blockName(block: Scope): string {
  return block.name?.replace(/^\\/, "") ?? `genblk${block.parent!.children.indexOf(block) + 1}`;
}
