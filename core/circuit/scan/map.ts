/** The format of `NAME.scan.json`: where every bit of a network is. */
import { z } from "zod";
import type { Network } from "./insert.ts";
import { type Element, lengthOf, type ModuleNetwork } from "./module_network.ts";

const count = z.number().int().nonnegative();

const element = z.object({
  kind: z.enum(["module", "sib", "segment"]),
  name: z.string().describe("The instance; for a segment: boundary, inputs, outputs or internal"),
  path: z.string().describe("With the instances above it"),
  offset: count.describe("How many bits lie between the scan input and it, with every SIB open"),
  length: count.describe("With every SIB open. A SIB's own bit is its last"),
  module: z.string().optional(),
  strategy: z.string().optional(),
  cells: z.array(z.object({ name: z.string(), instance: z.string() })).optional(),
  get contents() {
    return z.array(element).optional();
  },
});

export const scanMapSchema = z.object({
  schema: z.literal(1),
  top: z.string(),
  interface: z.string(),
  ports: z.record(z.string(), z.string()).describe("Empty when the top module is skipped"),
  length: count.describe("Of the scan path with every SIB open"),
  resetLength: count.describe("Of the scan path with every SIB closed"),
  network: element,
});

export type ScanMap = z.infer<typeof scanMapSchema>;
export type MapElement = z.infer<typeof element>;

export function mapOf({ top, moduleNetwork, implementation }: Network): ScanMap {
  let offset = 0;
  function enclose(
    kind: MapElement["kind"],
    name: string,
    path: string,
    fill: () => Partial<MapElement>,
  ): MapElement {
    const start = offset;
    const details = fill();
    return { kind, name, path, offset: start, length: offset - start, ...details };
  }
  function ofModule(name: string, path: string, module: string, moduleNetwork?: ModuleNetwork): MapElement {
    return enclose("module", name, path, () => ({
      module,
      strategy: moduleNetwork?.strategy ?? "skip",
      contents: [
        ...moduleNetwork?.elements.map((element) => ofElement(element, path)) ?? [],
        ...moduleNetwork?.skipped.map(({ instance, module }) =>
          ofModule(instance, `${path}.${instance}`, module)
        ) ??
          [],
      ],
    }));
  }
  function ofElement(element: Element, parent: string): MapElement {
    const name = element.kind === "segment" ? element.name : element.instance;
    const path = `${parent}.${name}`;
    if (element.kind === "module") {
      return ofModule(name, path, element.moduleNetwork.name, element.moduleNetwork);
    }
    return enclose(element.kind, name, path, () => {
      if (element.kind === "segment") {
        offset += element.bits.length;
        return { cells: element.bits.map(({ name, instance }) => ({ name, instance })) };
      }
      const contents = [ofElement(element.holds, parent)];
      offset++;
      return { contents };
    });
  }
  const network = ofModule(top.name, top.name, top.name, moduleNetwork);
  const host = implementation["host-interface"];
  return {
    schema: 1,
    top: top.name,
    interface: host.name,
    ports: moduleNetwork ? host["rsn-ports"] : {},
    length: network.length,
    resetLength: lengthOf(moduleNetwork?.elements ?? [], 0),
    network,
  };
}
