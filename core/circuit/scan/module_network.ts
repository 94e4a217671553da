/** What was put into each module, in order from its scan input. The map and the proofs are made from this. */
import type { Expression, Module } from "../verilog/syntax.ts";

/** A net of the design into which a scan cell is inserted. */
export interface Tap {
  /** The net's original signal, which it still carries while the scan cell is not driving. */
  readonly functional: Expression;
  /** Absent when nothing reads this output of a flip-flop. */
  readonly driven?: Expression;
}

export interface ScanBit {
  /** The port bit or the flip-flop. */
  readonly name: string;
  readonly instance: string;
  readonly tap: Tap;
  readonly invertedTap?: Tap;
}

export interface Segment {
  readonly kind: "segment";
  readonly name: "boundary" | "inputs" | "outputs" | "internal";
  /** The instance of its segment control. */
  readonly control: string;
  readonly bits: readonly ScanBit[];
}

/** A segment insertion bit. Its own bit comes after its contents on the scan path. */
export interface Sib {
  readonly kind: "sib";
  readonly instance: string;
  readonly holds: Element;
}

export interface Child {
  readonly kind: "module";
  readonly instance: string;
  readonly moduleNetwork: ModuleNetwork;
}

export type Element = Segment | Sib | Child;

export interface ModuleNetwork {
  /** The module's name in the input. */
  readonly name: string;
  readonly strategy: string;
  /** The module with its part of the network. */
  readonly module: Module;
  readonly elements: readonly Element[];
  /** The instances of modules that are left out. */
  readonly skipped: readonly { readonly instance: string; readonly module: string }[];
  /** For each `reg` that now has another name, that name. */
  readonly registers: ReadonlyMap<string, string>;
  /** For each copy from an instance array that Yosys numbers differently in the input, its name there. */
  readonly copies: ReadonlyMap<string, string>;
}

/** The length of the scan path when the SIBs of the outermost `levels` levels are open. */
export function lengthOf(elements: readonly Element[], levels: number): number {
  return elements.reduce((sum, element) => {
    if (element.kind === "segment") return sum + element.bits.length;
    if (element.kind === "module") return sum + lengthOf(element.moduleNetwork.elements, levels);
    return sum + 1 + (levels > 0 ? lengthOf([element.holds], levels - 1) : 0);
  }, 0);
}

/** How many SIBs deep the network goes. */
export function levelsOf(elements: readonly Element[]): number {
  return elements.reduce((most, element) => {
    if (element.kind === "segment") return most;
    return Math.max(
      most,
      element.kind === "sib" ? 1 + levelsOf([element.holds]) : levelsOf(element.moduleNetwork.elements),
    );
  }, 0);
}
