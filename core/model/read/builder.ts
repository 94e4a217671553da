/** Gathers the model of a transition system that comes from a file and not from Yosys. */
import { Blaster } from "../bits/blaster.ts";
import type { Model, NamedMemory, Origin, Property, PropertyKind, Wire } from "../model.ts";
import { MemoryWords } from "../terms/memory_words.ts";
import { FREE, type Initial, type Input, type Memory, type Register, type Term } from "../terms/term.ts";
import { Terms } from "../terms/terms.ts";

/** What a file says of one of its nodes. */
export interface Label {
  /** The node's symbol, which is its name unless another node has taken that. */
  readonly symbol?: string;
  /** A name that no other node has, such as `state12`. */
  readonly fallback: string;
  readonly line: number;
}

/** A justice property is refuted by an endless run in which each of its conditions holds again and again. */
export interface Justice {
  readonly label: Label;
  readonly conditions: readonly Term[];
}

export class ModelBuilder {
  readonly terms = new Terms();
  readonly #properties: Property[] = [];
  readonly #origins = new Map<Input | Register, Origin>();
  readonly #memories: NamedMemory[] = [];
  readonly #wires: Wire[] = [];
  readonly #names = new Set<string>();

  constructor(readonly file: string, readonly top: string) {}

  input(width: number, label: Label): Input {
    return this.#variable(this.terms.input(width), "port", label);
  }

  /** A value that is free in every step and is no port. */
  free(width: number, label: Label): Input {
    return this.#variable(this.terms.input(width), "anyseq", label);
  }

  register(width: number, initial: Initial, label: Label): Register {
    return this.#variable(this.terms.register(width, initial), "register", label);
  }

  memory(memory: Memory, label: Label): void {
    const size = 2 ** memory.addressWidth;
    const named = { path: this.#path(label), source: this.#source(label), memory, firstIndex: 0, size };
    this.#memories.push({ ...named, unclocked: false, wraps: false, outOfRange: [] });
  }

  /** Shows a term in traces, and returns the path that it has there. */
  wire(term: Term, kind: Wire["kind"], label: Label): readonly string[] {
    const path = this.#path(label);
    this.#wires.push({ path, term, kind, signed: false, source: this.#source(label) });
    return path;
  }

  property(kind: PropertyKind, condition: Term, label: Label, enable: Term = this.terms.true): void {
    const [path, source] = [this.#path(label), this.#source(label)];
    this.#properties.push({ kind, path, name: path.join("."), source, condition, enable, clocked: false });
  }

  /**
   * A justice property becomes an eventuality that is never met, under fairness constraints for its conditions.
   * Fairness applies to all properties at once, so each run chooses the one property that it is about.
   */
  justice(all: readonly Justice[]): void {
    const t = this.terms;
    const width = Math.ceil(Math.log2(all.length));
    const choice = width > 0 ? t.register(width, FREE) : undefined;
    for (const [index, { label, conditions }] of all.entries()) {
      const chosen = choice ? t.eq(choice, t.constant(BigInt(index), width)) : t.true;
      this.property("live", t.false, label, chosen);
      for (const [at, condition] of conditions.entries()) {
        const fallback = `${label.fallback}_condition${at}`;
        this.property("fair", t.or(t.not(chosen), condition), { fallback, line: label.line });
      }
    }
  }

  /** Mode live assumes a design's assertions, but the bad states of a model do not limit its endless runs. */
  finish(liveness: boolean): Model {
    const words = new MemoryWords(this.terms);
    return {
      top: this.top,
      terms: this.terms,
      words,
      bits: new Blaster(words),
      properties: this.#properties.filter(({ kind }) => !liveness || kind !== "assert"),
      definitions: [],
      origins: this.#origins,
      memories: this.#memories,
      clocks: [],
      prints: [],
      warnings: [],
      wires: () => this.#wires,
    };
  }

  #variable<Variable extends Input | Register>(term: Variable, kind: Origin["kind"], label: Label): Variable {
    const { width } = term;
    const shown = kind === "port" ? "input" : kind === "register" ? "register" : "wire";
    const path = this.wire(term, shown, label).slice(1);
    const chunks = [{ path, low: 0, offset: 0, width, wireWidth: width, hidden: false }];
    this.#origins.set(term, { kind, source: this.#source(label), chunks: () => chunks });
    return term;
  }

  #source({ line }: Label): { file: string; line: number } {
    return { file: this.file, line };
  }

  #path({ symbol, fallback }: Label): string[] {
    let name = symbol?.replace(/^\\/, "").replace(/\s+/g, "_") || fallback;
    while (this.#names.has(name)) name += `_${fallback}`;
    this.#names.add(name);
    return [this.top, ...(/^[\w$[\]]+(\.[\w$[\]]+)+$/.test(name) ? name.split(".") : [name])];
  }
}
