/** Finds what two readings of one source have in common: signals and memories by name, and properties by place. */
import { basename } from "path";
import { INITSTATE_WIRE } from "../../frontend/second/edits.ts";
import { firing, type Model, type Property, type Wire } from "../../model/model.ts";
import type { Memory, Term } from "../../model/terms/term.ts";

/** Where a run of bits begins in a term. */
export interface Bits {
  readonly term: Term;
  readonly low: number;
}

/** Adjacent bits of a signal, which are adjacent bits of one term in each reading. */
export interface Piece {
  readonly first: Bits;
  readonly second: Bits;
  readonly width: number;
}

export interface SignalPair {
  readonly first: Wire;
  readonly second: Wire;
  readonly pieces: readonly Piece[];
}

/** The properties that one statement gives in all instances. As many must fire in one reading as in the other. */
export interface StatementPair {
  readonly properties: readonly Property[];
  readonly first: readonly Term[];
  readonly second: readonly Term[];
  /** The first reading may judge it a step before the second, as `assume_early` and lowered properties do. */
  readonly mayBeEarly: boolean;
}

export interface Pairing {
  readonly signals: readonly SignalPair[];
  /** Where the second reading's free values and unknown state take their values from. */
  readonly ties: readonly Piece[];
  /** The first reading's namesake of each memory of the second. */
  readonly memories: ReadonlyMap<Memory, Memory>;
  readonly statements: readonly StatementPair[];
}

/** What the source's text says about which names and places can be trusted. */
export interface Caveats {
  /** Several blocks often count with one variable, and which of them leaves its value there is not defined. */
  readonly loopVariables: ReadonlySet<string>;
  /** Yosys miscounts the lines after the use of a macro whose arguments take several. */
  readonly linesMayShift: boolean;
}

export function pairReadings(first: Model, second: Model, caveats: Caveats): Pairing {
  const signals = namesakes(first.wires(), second.wires())
    .filter(([one, other]) => one.term.width === other.term.width && !caveats.loopVariables.has(ownName(one)))
    .map(([one, other]) => ({ first: one, second: other, pieces: piecesOf(one.term, other.term) }));
  const initstates = second.wires().filter(({ path }) => path.at(-1)!.endsWith(INITSTATE_WIRE))
    .map(({ term }) => term).concat(second.terms.first).flatMap((term) => piecesOf(first.terms.first, term));
  const memories = namesakes(first.memories, second.memories).filter(([one, other]) =>
    one.memory.width === other.memory.width && one.size === other.size && one.firstIndex === other.firstIndex
  );
  return {
    signals,
    ties: tiesAmong([...initstates, ...signals.flatMap(({ pieces }) => pieces)], first),
    memories: new Map(memories.map(([one, other]) => [other.memory, one.memory])),
    statements: pairStatements(first, second, caveats),
  };
}

/** A name below the top module. Readers number unnamed generate blocks in their own ways, so those are left out. */
function commonName(path: readonly string[]): string {
  return path.slice(1).join(".").replace(/(?<=^|\.)genblk\d+(?:\.|(?=\[))/g, "");
}

export function ownName({ path }: Wire): string {
  return path.at(-1)!.split(".").at(-1)!;
}

/** The items of two lists that have one name, which nothing else in either has. */
export function namesakes<T extends { readonly path: readonly string[] }>(
  first: readonly T[],
  second: readonly T[],
): [T, T][] {
  const [ones, others] = [first, second].map((all) => Map.groupBy(all, ({ path }) => commonName(path)));
  return [...ones].flatMap(([name, group]): [T, T][] =>
    group.length === 1 && others.get(name)?.length === 1 ? [[group[0], others.get(name)![0]]] : []
  );
}

/** The terms that a signal is put together from, lowest bits first. */
export function partsOf(term: Term, low = 0, width = term.width): (Bits & { width: number })[] {
  if (term.op === "slice") return partsOf(term.args[0], term.low + low, width);
  if (term.op !== "concat") return [{ term, low, width }];
  let end = 0;
  return term.args.flatMap((part) => {
    const start = end;
    end += part.width;
    const [from, to] = [Math.max(low, start), Math.min(low + width, end)];
    return from < to ? partsOf(part, from - start, to - from) : [];
  });
}

function piecesOf(first: Term, second: Term): Piece[] {
  let offset = 0;
  return partsOf(first).flatMap(({ term, low, width }) => {
    const others = partsOf(second, offset, width);
    offset += width;
    return others.map((other) => {
      const piece = { first: { term, low }, second: other, width: other.width };
      low += other.width;
      return piece;
    });
  });
}

function isVariable({ op }: Term): boolean {
  return op === "input" || op === "register";
}

/** The bits that a piece takes up in one of its terms. */
export function maskOf({ low }: Bits, width: number): bigint {
  return (1n << BigInt(width)) - 1n << BigInt(low);
}

/**
 * Each bit of the second reading's variables has one source, a variable if possible. Its other names are then
 * compared. Yosys gives each use of an x a free value of its own, so those say nothing of each other.
 */
function tiesAmong(pieces: readonly Piece[], { origins }: Model): Piece[] {
  const isX = (term: Term) => term.op === "input" && origins.get(term)?.kind === "x-value";
  // Yosys leaves the unused bits of a register undriven, and those say nothing of the register.
  const fits = (from: Term, to: Term) =>
    to.op === "register" ? from.op !== "input" : to.op === "input" && isVariable(from) && !isX(from);
  const candidates = pieces.filter(({ first, second }) => fits(first.term, second.term))
    .sort((a, b) => Number(isVariable(b.first.term)) - Number(isVariable(a.first.term)));
  const taken = new Map<Term, bigint>();
  return candidates.filter(({ second, width }) => {
    const [bits, earlier] = [maskOf(second, width), taken.get(second.term) ?? 0n];
    if ((bits & earlier) === 0n) taken.set(second.term, earlier | bits);
    return (bits & earlier) === 0n;
  });
}

function pairStatements(first: Model, second: Model, { linesMayShift }: Caveats): StatementPair[] {
  const judged = ({ properties }: Model) =>
    properties.filter(({ kind }) => kind !== "live" && kind !== "fair");
  const [ones, others] = [first, second].map((model) => Map.groupBy(judged(model), placeOf));
  const byPlace = [...ones].flatMap(([place, group]) => {
    const twins = others.get(place) ?? [];
    const same = place !== undefined && twins.length === group.length &&
      (!linesMayShift || sameColumns(group[0], twins[0]));
    return same ? [[group, twins]] : [];
  });
  const placed = new Set(byPlace.flat(2));
  const labelled = (model: Model) =>
    judged(model).filter((property) => !placed.has(property) && !/\$|_witness_/.test(property.name));
  const byLabel = namesakes(labelled(first), labelled(second))
    .filter(([one, other]) => one.kind === other.kind).map(([one, other]) => [[one], [other]]);
  return [...byPlace, ...byLabel].map(([group, twins]) => ({
    properties: group,
    first: group.map((property) => firing(first.terms, property)),
    second: twins.map((property) => firing(second.terms, property)),
    mayBeEarly: group[0].kind === "assume" || group.some(({ clocked }) => !clocked),
  }));
}

function spanOf({ source }: Property): number[] | undefined {
  return /:\d+\.(\d+)-(\d+)\.(\d+)$/.exec(source?.span ?? "")?.slice(1).map(Number);
}

/** By the last line, since older Yosys starts a span where the statement before it ends. */
function placeOf(property: Property): string | undefined {
  const [, lastLine] = spanOf(property) ?? [];
  return lastLine ? `${property.kind} ${basename(property.source!.file)}:${lastLine}` : undefined;
}

/** Only slang counts the semicolon, and `withPlaces` gives no last column. */
function sameColumns(one: Property, other: Property): boolean {
  const [[start, , end], [otherStart, , otherEnd]] = [spanOf(one)!, spanOf(other)!];
  return otherEnd === 0 ? start === otherStart : Math.abs(end - otherEnd) <= 1;
}
