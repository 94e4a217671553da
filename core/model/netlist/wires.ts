import type { Source } from "../../result/result.ts";
import type { Wire } from "../model.ts";
import type { Clocking } from "./clocks.ts";
import type { FlatDesign, Instance } from "./flatten.ts";
import { isHidden, rangeOf } from "./names.ts";
import { STATE_WIRE } from "../../frontend/yosys/attributes.ts";
import type { Nets } from "./nets.ts";
import { sourceOf } from "./sources.ts";
import type { SourceLines } from "../../frontend/source_lines.ts";
import { type StateFinder, stateFinder } from "../../verilog/state_names.ts";
import { type Attributes, nameParts } from "./yosys_json.ts";

/** Every wire that the source names, in every instance. */
export function namedWires(
  design: FlatDesign,
  nets: Nets,
  { edges }: Clocking,
  linesOf: SourceLines,
): Wire[] {
  const finders = new Map<string, StateFinder>();
  const statesOf = ({ file, line }: Source, signal: string) => {
    if (!finders.has(file)) finders.set(file, stateFinder(linesOf(file)?.join("\n") ?? ""));
    return finders.get(file)!(line, signal);
  };
  return design.instances.flatMap((instance) =>
    Object.entries(instance.module.netnames)
      .filter(([name, wire]) => !isHidden(name, wire) && wire.bits.length > 0)
      .map(([name, wire]): Wire => {
        const bits = instance.nets(wire.bits);
        const term = nets.word(bits);
        const direction = instance.module.ports[name]?.direction;
        const state = wire.attributes[STATE_WIRE] !== undefined && term.op !== "input";
        const [parts, source] = [nameParts(name, wire.attributes), sourceOf(wire.attributes)];
        return {
          path: [...instance.path, ...parts],
          term,
          kind: direction === "input" ? "input" : direction ? "output" : state ? "register" : "wire",
          range: rangeOf(wire),
          signed: wire.signed === 1,
          clock: bits.length === 1 ? edges.get(bits[0]) : undefined,
          names: enumNames(wire.attributes) ??
            (source && statesOf(source, parts.at(-1)!)),
          instance: { path: instance.path, module: moduleName(instance) },
          source: source && { file: source.file, line: source.line },
        };
      })
  );
}

/** Yosys's reader renames a module for its parameters, and slang for its instance. */
function moduleName({ type, module }: Instance): string {
  return (module.attributes.hdlname ?? type).replace(/^\\|(?<=.)\$.*/g, "");
}

function enumNames(attributes: Attributes): Record<string, string> | undefined {
  const entries = Object.keys(attributes).filter((key) => /^enum_value_[01]+$/.test(key)).map((key) => [
    BigInt(key.replace("enum_value_", "0b")).toString(16),
    attributes[key]!.replace(/^\\/, "").trim(),
  ]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
