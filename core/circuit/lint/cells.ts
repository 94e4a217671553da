/** The checks on what kinds of cell a netlist holds. */
import { didYouMean } from "../../files/suggest.ts";
import type { CellClass } from "../library/cell.ts";
import { unknownCellHint } from "../library/open.ts";
import { processKind } from "../verilog/processes.ts";
import type { Expression, Instance, Module } from "../verilog/syntax.ts";
import { writeExpression } from "../verilog/write.ts";
import type { Check, Report } from "./finding.ts";

const NOUNS: Readonly<Record<CellClass, string>> = {
  "sequential": "a sequential cell",
  "latch": "a latch",
  "flip-flop": "a flip-flop",
  "clock": "a clock cell",
  "test": "a test cell",
  "tri-state": "a tri-state driver",
  "constant": "a constant cell",
  "fill": "a fill cell",
};

export function describeInstance({ name, type }: Instance): string {
  return name ? `${name} (${type})` : `an unnamed ${type}`;
}

/** Finds the cells of a class, and the primitives, `always` blocks and assignments that do the same job. */
export function noCellsOf(wanted: CellClass): Check {
  return ({ design, modules }, report) => {
    for (const module of modules) {
      for (const instance of module.instances) {
        const found = instance.primitive
          ? classOfPrimitive(instance.type) === wanted
          : design.cellOf(instance)?.classes.has(wanted);
        if (found) report(module, instance.line, `${describeInstance(instance)} is ${NOUNS[wanted]}`);
      }
      reportInferred(module, wanted, report);
    }
  };
}

function classOfPrimitive(type: string): CellClass | undefined {
  return /if[01]$|mos$/.test(type) ? "tri-state" : type.startsWith("pull") ? "constant" : undefined;
}

function reportInferred(module: Module, wanted: CellClass, report: Report): void {
  for (const item of module.verbatim) {
    const kind = processKind(item);
    if (!kind || kind === "combinational" || (wanted !== kind && wanted !== "sequential")) continue;
    const targets = new Set(item.targets.map(({ expression }) => writeExpression(expression).trim()));
    report(module, item.line, `the always block of ${[...targets].join(", ")} is ${NOUNS[kind]}`);
  }
  for (const { target, value, line } of wanted === "tri-state" ? module.assignments : []) {
    if (!choosesZ(value, false)) continue;
    report(module, line, `the assignment to ${writeExpression(target).trim()} is ${NOUNS[wanted]}`);
  }
}

function choosesZ(expression: Expression, chosen: boolean): boolean {
  if (expression.kind === "constant") return chosen && expression.bits.includes("z");
  if (expression.kind === "concat") return expression.parts.some((part) => choosesZ(part, chosen));
  return expression.kind === "operation" && expression.operator === "?:" &&
    expression.operands.slice(1).some((branch) => choosesZ(branch, true));
}

/** Finds undefined cells and pins, which every other check would miss. */
export const knownCells: Check = ({ design, modules }, report) => {
  const unknown = new Set<string>();
  const pinsByType = new Map<string, ReadonlySet<string>>();
  for (const module of modules) {
    for (const instance of module.instances) {
      const { type, line } = instance;
      if (instance.primitive || unknown.has(type)) continue;
      const cell = design.cellOf(instance);
      const ports = cell?.pins ?? design.moduleOf(instance)?.ports;
      if (!ports) {
        // Finding a similar name takes a pass over the library, so only the first few unknown cells get a
        // suggestion.
        const hint = unknown.add(type).size <= 20 ? `. ${unknownCellHint(type, design.library)}` : "";
        report(module, line, `${type} is neither a module nor a cell of ${design.library.name}${hint}`);
        continue;
      }
      if (!pinsByType.has(type)) {
        pinsByType.set(
          type,
          new Set([...ports.map(({ name }) => name), ...cell?.supplies ?? []]),
        );
      }
      const fault = faultOfConnections(design.portsOf(instance), pinsByType.get(type)!);
      if (fault) report(module, line, `${describeInstance(instance)} ${fault}`);
    }
  }
};

function faultOfConnections(
  ports: readonly (string | undefined)[],
  pins: ReadonlySet<string>,
): string | undefined {
  const seen = new Set<string>();
  for (const port of ports) {
    if (port === undefined) return "has more connections than pins";
    if (!pins.has(port)) return `has no pin ${port}. ${didYouMean(port, pins)}`.replace(/\.? $/, "");
    if (seen.has(port)) return `connects the pin ${port} twice`;
    seen.add(port);
  }
}
