import { InputError } from "../../files/error.ts";
import { binary } from "../../verilog/literals.ts";
import type { Design } from "../verilog/design.ts";
import { indicesOf, isWiring, sizeOf, widthOf } from "../verilog/expressions.ts";
import type { Expression, Instance, Module } from "../verilog/syntax.ts";

/** Turns `DFF r[1:0] (…)` into `\r[1] ` and `\r[0] `, since each gets scan wires of its own. */
export function expandArrays(
  module: Module,
  design: Design,
  isWanted: (instance: Instance) => boolean,
): Module {
  const instances = module.instances.flatMap((instance) => {
    if (!instance.range || !isWanted(instance)) return instance;
    const copies = sizeOf(instance.range);
    const ports = design.portsOf(instance);
    const shares = instance.connections.map(({ value }, index) => {
      const width = portWidth(instance, ports[index]!, design);
      if (!value || widthOf(value, module.nets) === width) return undefined;
      if (isWiring(value) && widthOf(value, module.nets) === width * copies) {
        return { width, bits: bitsOf(value, module) };
      }
      const reason = `${ports[index]} of ${instance.name} must be connected to ${width} or ${
        width * copies
      } bits of nets`;
      throw new InputError(reason, { file: module.file, line: instance.line });
    });
    return indicesOf(instance.range).map((index, copy): Instance => {
      const connections = instance.connections.map((connection, at) => {
        const share = shares[at];
        if (!share) return connection;
        const parts = share.bits.slice(copy * share.width, (copy + 1) * share.width);
        return { ...connection, value: parts.length === 1 ? parts[0] : { kind: "concat", parts } as const };
      });
      return { ...instance, name: `${instance.name}[${index}]`, range: undefined, connections };
    });
  });
  return { ...module, instances };
}

/**
 * In `r[0:1]`, Verilog gives `r[0]` the most significant bits and Yosys gives it the least. For each copy of the
 * ascending ones among these arrays, this is the name that it has when Yosys reads the array.
 */
export function namesInYosys(arrays: readonly Instance[]): Map<string, string> {
  return new Map(
    arrays.flatMap(({ name, range }) =>
      range && range.left < range.right
        ? indicesOf(range).map((index) =>
          [`${name}[${index}]`, `${name}[${range.left + range.right - index}]`] as const
        )
        : []
    ),
  );
}

function portWidth(instance: Instance, port: string, design: Design): number {
  const child = design.moduleOf(instance);
  if (child) return sizeOf(child.nets.get(port)?.range);
  return design.cellOf(instance)?.pins.find(({ name }) => name === port)?.width ?? 1;
}

/** Most significant first. */
function bitsOf(expression: Expression, module: Module): Expression[] {
  if (expression.kind === "constant") return [...expression.bits].map(binary);
  if (expression.kind === "concat") {
    return Array(expression.repeat ?? 1).fill(expression.parts.flatMap((part) => bitsOf(part, module)))
      .flat();
  }
  if (expression.kind !== "net" && expression.kind !== "select") return [expression];
  const range = expression.kind === "select" ? expression : module.nets.get(expression.name)?.range;
  return range
    ? indicesOf(range).map((left) => ({ ...expression, kind: "select", left, right: left }))
    : [expression];
}
