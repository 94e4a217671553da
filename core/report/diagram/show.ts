import { join } from "path";
import { InputError } from "../../files/error.ts";
import { runYosys, type Workspace } from "./design.ts";
import { layOut } from "./layout.ts";
import type { Module } from "./netlist.ts";

/**
 * Yosys's `show` does not escape all of these characters, so rare letters replace them until Graphviz has
 * run.
 */
const AWKWARD = "<>&\"'{}|\\";
const STAND_INS = "ƀƃƅƈƌƍƒƕƙ";

function protect(name: string): string {
  return name.replace(/[<>&"'{}|\\]/g, (mark) => STAND_INS[AWKWARD.indexOf(mark)]);
}

function renamed<T, U>(record: Readonly<Record<string, T>>, change: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [protect(name), change(value)]));
}

/** Draws a module as Yosys's `show` does, with the modules that it uses as boxes. */
export async function show(name: string, module: Module, workspace: Workspace): Promise<string> {
  const typeName = (type: string) => protect(type.replace(/^\$paramod(?:\$\w+)?\\([^\\]+).*/, "$1"));
  const top = {
    ports: renamed(module.ports, (port) => port),
    netnames: renamed(module.netnames, ({ attributes: _, ...net }) => net),
    cells: renamed(module.cells, ({ type, parameters, connections }) => ({
      type: typeName(type),
      parameters,
      connections: renamed(connections, (bits) => bits),
    })),
  };
  const boxes = new Map<string, { attributes: object; ports: Record<string, object> }>();
  for (const { type, port_directions = {} } of Object.values(module.cells)) {
    if (typeName(type).startsWith("$")) continue;
    const ports = {
      ...boxes.get(typeName(type))?.ports,
      ...renamed(port_directions, (direction) => ({ direction, bits: ["x"] })),
    };
    boxes.set(typeName(type), { attributes: { blackbox: 1 }, ports });
  }
  const modules = { ...Object.fromEntries(boxes), [protect(name)]: top };
  Deno.writeTextFileSync(join(workspace.scratch, "shown.json"), JSON.stringify({ modules }));
  const commands = ["read_json shown.json", "show -format dot -prefix shown -width -stretch"];
  const fault = await runYosys(commands, workspace.scratch, workspace);
  if (fault !== undefined) throw new InputError(`Yosys could not draw module ${name}: ${fault}`);
  const dot = Deno.readTextFileSync(join(workspace.scratch, "shown.dot"))
    .replace(
      "{\n",
      '{\ngraph [fontname="Helvetica"]; node [fontname="Helvetica"]; edge [fontname="Helvetica"];\n',
    );
  const svg = await layOut({ dot });
  return svg.replace(
    new RegExp(`[${STAND_INS}]`, "g"),
    (mark) => `&#${AWKWARD.charCodeAt(STAND_INS.indexOf(mark))};`,
  );
}
