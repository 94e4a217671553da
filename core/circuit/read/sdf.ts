import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import type { Circuit, Line, Node } from "../graph/circuit.ts";
import { type Expression, parseExpression, pin } from "../library/expression.ts";
import { SdfTokens } from "./sdf_tokens.ts";

/**
 * Nanoseconds until a signal rises or falls; undefined where the file gives none.
 * @internal
 */
export interface Delay {
  readonly rise?: number;
  readonly fall?: number;
}

/**
 * The delay from an input pin of a cell to an output pin.
 * @internal
 */
export interface Arc extends Delay {
  readonly from: string;
  readonly to: string;
  /** It applies only when the input changes to this value. */
  readonly edge?: 0 | 1;
  /** It applies only while this holds. "opaque" is a condition on something other than the cell's pins. */
  readonly condition?: Expression | "opaque";
}

/** The delays of one circuit's cells and wires. */
export interface Delays {
  /** The delays from each cell's inputs to its outputs. */
  readonly cells: ReadonlyMap<Node, readonly Arc[]>;
  /** The delay of the wire, by the line into a cell's pin or an output port. */
  readonly wires: ReadonlyMap<Line, Delay>;
  /** The instances and pins that the file names and the circuit lacks, or has as another type of cell. */
  readonly unmatched: readonly string[];
  /** Whether a triple lacked the chosen corner, so that its value was estimated from the others. */
  readonly estimated: boolean;
}

/** Which delays to take from an SDF file. */
export interface DelayOptions {
  /** Which value of each `min:typ:max` triple; `typ` by default. */
  readonly corner?: "min" | "typ" | "max";
  /** Whether wires have their delays; they do by default. */
  readonly interconnect?: boolean;
}

/** Reads an SDF file, gzipped or not, for a circuit. */
export async function loadDelays(
  path: string,
  circuit: Circuit,
  options: DelayOptions = {},
): Promise<Delays> {
  return parseDelays(await readText(path), circuit, options, path);
}

/** Like `loadDelays`, from text. `file` names it in messages. */
export function parseDelays(
  text: string,
  circuit: Circuit,
  options: DelayOptions = {},
  file: string = "sdf",
): Delays {
  return new SdfReader(new SdfTokens(text, file), circuit, options).read();
}

const NANOSECONDS = new Map([["s", 1e9], ["ms", 1e6], ["us", 1e3], ["ns", 1], ["ps", 1e-3], ["fs", 1e-6]]);
const EDGES = new Map<string, 0 | 1>([
  ["posedge", 1],
  ["01", 1],
  ["z1", 1],
  ["0z", 1],
  ["negedge", 0],
  ["10", 0],
  ["z0", 0],
  ["1z", 0],
]);

class SdfReader {
  readonly #cells = new Map<Node, Arc[]>();
  readonly #wires = new Map<Line, Delay>();
  readonly #unmatched = new Set<string>();
  readonly #conditions = new Map<string, Arc["condition"]>();
  #estimated = false;
  #scale = 1;
  #divider = ".";
  #increments = false;
  /** The instance path of the current CELL, and the cells that it stands for. */
  #scope = "";
  #targets: readonly Node[] = [];

  constructor(readonly tokens: SdfTokens, readonly circuit: Circuit, readonly options: DelayOptions) {}

  read(): Delays {
    const { tokens } = this;
    if (!tokens.opens() || tokens.word().toUpperCase() !== "DELAYFILE") {
      tokens.fail("an SDF file starts with (DELAYFILE");
    }
    for (let keyword; (keyword = tokens.entry()) !== undefined;) {
      if (keyword === "CELL") this.#cell();
      else if (keyword === "DIVIDER") this.#divider = tokens.rest();
      else if (keyword === "TIMESCALE") {
        const [, count, unit] = /^([\d.]+)([a-z]+)$/.exec(tokens.rest().toLowerCase()) ?? [];
        this.#scale = Number(count) * (NANOSECONDS.get(unit) ?? NaN) ||
          tokens.fail("expected a timescale such as 1ns or 100ps");
      } else tokens.skip();
    }
    if (!tokens.atEnd()) tokens.fail("text after the end of the DELAYFILE");
    return {
      cells: this.#cells,
      wires: this.#wires,
      unmatched: [...this.#unmatched],
      estimated: this.#estimated,
    };
  }

  #cell(): void {
    const { tokens } = this;
    const type = tokens.entry() === "CELLTYPE"
      ? tokens.rest()
      : tokens.fail("a CELL starts with its CELLTYPE");
    const path = tokens.entry() === "INSTANCE" ? tokens.rest() : tokens.fail("expected the CELL's INSTANCE");
    this.#scope = path === "*" ? "" : this.#name(path);
    const cell = this.circuit.cells.get(this.#scope);
    this.#targets = path === "*"
      ? [...this.circuit.cells.values()].filter(({ kind }) => kind === type)
      : cell
      ? [cell]
      : [];
    if (cell && cell.kind !== type && cell.kind !== this.#name(type)) {
      this.#unmatched.add(`${cell.name} as a ${type}`);
    }
    for (let keyword; (keyword = tokens.entry()) !== undefined;) {
      if (keyword === "DELAY") this.#delays(path !== "*");
      else if (["TIMINGCHECK", "TIMINGENV", "LABEL", "CORRELATION"].includes(keyword)) tokens.skip();
      else tokens.fail(`unknown entry "${keyword}" in a CELL`);
    }
  }

  #delays(named: boolean): void {
    const { tokens } = this;
    for (let kind; (kind = tokens.entry()) !== undefined;) {
      if (kind.endsWith("PATHPULSE") || kind === "PATHPULSEPERCENT") {
        tokens.skip();
        continue;
      }
      if (kind !== "ABSOLUTE" && kind !== "INCREMENT") {
        tokens.fail(`expected ABSOLUTE or INCREMENT, not "${kind}"`);
      }
      this.#increments = kind === "INCREMENT";
      for (let keyword; (keyword = tokens.entry()) !== undefined;) {
        if (["INTERCONNECT", "PORT", "NETDELAY"].includes(keyword)) {
          this.#wire(keyword, named);
          continue;
        }
        if (keyword === "IOPATH") this.#path();
        else if (keyword === "COND" || keyword === "CONDELSE") {
          this.#path(tokens.textBefore("IOPATH"));
          tokens.close();
        } else if (keyword === "DEVICE") this.#device();
        else tokens.fail(`unknown kind of delay "${keyword}"`);
        if (named && this.#targets.length === 0) this.#unmatched.add(this.#scope);
      }
    }
  }

  #name(path: string): string {
    if (this.#divider === "/" && !path.includes("\\")) return path;
    return path.replace(/\\(.)|[./]/g, (mark, escaped) => escaped ?? (mark === this.#divider ? "/" : mark));
  }

  #path(conditionText = ""): void {
    const { tokens } = this;
    const hasEdge = tokens.opens();
    const edge = hasEdge
      ? EDGES.get(tokens.word().toLowerCase()) ?? tokens.fail("expected posedge or negedge")
      : undefined;
    const from = this.#name(hasEdge ? tokens.rest() : tokens.word());
    const to = this.#name(tokens.word()) || tokens.fail("an IOPATH names an input and an output");
    const { rise, fall } = this.#values();
    for (const cell of this.#targets) {
      const { inputs, outputs } = cell.type!;
      if (!(inputs.includes(from) || outputs.includes(from)) || !outputs.includes(to)) {
        this.#unmatched.add(`${cell.name}/${outputs.includes(to) ? from : to}`);
      } else {this.#addArc(cell, {
          from,
          to,
          edge,
          condition: this.#condition(conditionText, cell),
          rise,
          fall,
        });}
    }
  }

  #device(): void {
    const named = this.#name(this.tokens.word());
    const delay = this.#values();
    for (const cell of this.#targets) {
      for (const to of named ? [named] : cell.type!.outputs) {
        for (const from of cell.type!.inputs) this.#addArc(cell, { from, to, ...delay });
      }
    }
  }

  /** Adds an arc. As in a simulator's SDF annotation, it also overrides the earlier arcs that it covers. */
  #addArc(cell: Node, arc: Arc): void {
    const arcs = this.#cells.get(cell);
    if (!arcs) return void this.#cells.set(cell, [arc]);
    let isNew = true;
    arcs.forEach((old, i) => {
      if (old.from !== arc.from || old.to !== arc.to || arc.condition === "opaque") return;
      const same = old.edge === arc.edge && old.condition === arc.condition;
      const covered = (arc.edge ?? old.edge) === old.edge &&
        (arc.condition ?? old.condition) === old.condition;
      if (same || (covered && this.#increments)) {
        arcs[i] = { ...old, ...this.#merged(old, arc) };
        isNew = false;
      }
    });
    if (isNew) arcs.push(arc);
  }

  #merged(old: Delay | undefined, given: Delay): Delay {
    const merge = (was?: number, is?: number) =>
      is === undefined ? was : this.#increments ? (was ?? 0) + is : is;
    return { rise: merge(old?.rise, given.rise), fall: merge(old?.fall, given.fall) };
  }

  #condition(text: string, cell: Node): Arc["condition"] {
    if (!text.trim()) return undefined;
    const key = `${cell.kind} ${text}`;
    if (!this.#conditions.has(key)) {
      const liberty = text.replace(/"[^"]*"/, "").replace(/\b1?'b([01])|'b([01])/gi, "$1$2")
        .replace(/\s*(?:===?\s*1|!==?\s*0)\b/g, "").replace(/\s*(?:===?\s*0|!==?\s*1)\b/g, "'")
        .replaceAll("&&", "&").replaceAll("||", "|").replaceAll("~", "!");
      try {
        this.#conditions.set(
          key,
          parseExpression(liberty, (name) => cell.type!.inputs.includes(name) ? pin(name) : undefined),
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#conditions.set(key, "opaque");
      }
    }
    return this.#conditions.get(key);
  }

  #wire(keyword: string, named: boolean): void {
    const { tokens, circuit } = this;
    if (this.options.interconnect === false) return tokens.skip();
    if (keyword === "INTERCONNECT") tokens.word();
    const end = this.#name(tokens.word()) || tokens.fail(`${keyword} lacks a pin`);
    const delay = this.#values();
    for (const scope of named ? [this.#scope] : this.#targets.map(({ name }) => name)) {
      const path = scope ? `${scope}/${end}` : end;
      const split = path.lastIndexOf("/");
      const cell = circuit.cells.get(path.slice(0, Math.max(0, split)));
      const pin = path.slice(split + 1);
      const lines = keyword === "NETDELAY"
        ? (circuit.forks.get(path) ?? cell?.outs[cell.type!.outputs.indexOf(pin)]?.reader)?.outs
        : [cell ? cell.ins[cell.type!.inputs.indexOf(pin)] : circuit.ports.get(path)?.ins[0]];
      if (!lines?.some(Boolean)) this.#unmatched.add(path);
      for (const line of lines ?? []) {
        if (line) this.#wires.set(line, this.#merged(this.#wires.get(line), delay));
      }
    }
  }

  /** The values up to the end of an entry. Those after the second are for three-state changes. */
  #values(): Delay {
    const { tokens } = this;
    const values: (number | undefined)[] = [];
    while (tokens.opens()) {
      // A value in a second pair of parentheses comes with pulse limits.
      const nested = tokens.opens();
      const first = tokens.word();
      if (first.length === 6 && first.toUpperCase() === "RETAIN") tokens.skip();
      else values.push(this.#number(first + tokens.rest()));
      if (nested) tokens.skip();
    }
    if (values.length === 0) tokens.fail("expected a delay in parentheses");
    tokens.close();
    return { rise: values[0], fall: values[values.length > 1 ? 1 : 0] };
  }

  #number(text: string): number | undefined {
    const parts = text.split(":");
    const numbers = parts.map((part) => part === "" ? undefined : Number(part) * this.#scale);
    if (
      parts.length === 2 || parts.length > 3 ||
      numbers.some((value) => value !== undefined && !(Math.abs(value) < 1e12))
    ) {
      this.tokens.fail(`"${text.slice(0, 40)}" is not a delay, nor a triple min:typ:max`);
    }
    if (parts.length === 1) return numbers[0];
    const [min, typ, max] = numbers;
    const { corner = "typ" } = this.options;
    const wanted = corner === "min" ? min : corner === "max" ? max : typ;
    if (wanted !== undefined || (min ?? typ ?? max) === undefined) return wanted;
    this.#estimated = true;
    return typ ?? (min !== undefined && max !== undefined ? (min + max) / 2 : min ?? max);
  }
}
