/** Which modules of a netlist are flattened, and which one is the top. */
import { InputError } from "../../files/error.ts";
import { didYouMean } from "../../files/suggest.ts";
import type { Library } from "../library/cell.ts";
import { sizeOf } from "../verilog/expressions.ts";
import type { Module, Netlist } from "../verilog/syntax.ts";

/** A few lines of hierarchy can expand to more cells than fit in memory. */
export const MOST_CELLS = 5_000_000;
const DEEPEST = 500;

export function isEmpty(module: Module): boolean {
  return module.instances.length + module.assignments.length === 0 &&
    !module.verbatim.some(({ keyword }) => keyword.startsWith("always"));
}

/** The netlist's modules by name, without those that only declare or model a cell of the library. */
export function ownModules(netlist: Netlist, library: Library): Map<string, Module> {
  const isModel = (module: Module) =>
    library.cell(module.name) &&
    (module.verbatim.length > 0 || module.instances.every(({ primitive }) => primitive));
  return new Map(netlist.modules.filter((module) => !isModel(module)).map((module) => [module.name, module]));
}

/** The module of that name, or else the only one that nothing instantiates. */
export function topModule(netlist: Netlist, modules: ReadonlyMap<string, Module>, name?: string): Module {
  const place = { file: netlist.file };
  let top = netlist.modules.find((module) => module.name === name);
  if (name !== undefined && !top) {
    throw new InputError(`no module ${name}`, place, didYouMean(name, modules.keys()).trim());
  }
  if (!top) {
    const used = new Set<string>();
    for (const { instances } of modules.values()) for (const { type } of instances) used.add(type);
    const all = modules.size > 0 ? [...modules.values()] : netlist.modules;
    const unused = all.filter((module) => !used.has(module.name));
    const roots = unused.every(isEmpty) ? unused : unused.filter((module) => !isEmpty(module));
    if (all.length === 0) throw new InputError("no module in it", place);
    if (roots.length > 1) {
      const names = roots.slice(0, 10).map(({ name }) => name).join(", ");
      throw new InputError(
        `several modules could be the top: ${names}`,
        place,
        "Name one with the top option.",
      );
    }
    top = roots[0] ?? all[0];
  }
  checkSize(top, modules, new Map(), []);
  return top;
}

function checkSize(
  module: Module,
  modules: ReadonlyMap<string, Module>,
  sizes: Map<Module, number>,
  path: Module[],
): number {
  let size = 1 + module.assignments.length;
  for (const { type, range, line } of module.instances) {
    const inner = modules.get(type);
    const fail = (why: string) => new InputError(why, { file: module.file, line });
    if (inner && (inner === module || path.includes(inner))) throw fail(`module ${type} contains itself`);
    if (path.length > DEEPEST) throw fail(`modules are nested more than ${DEEPEST} deep`);
    size += sizeOf(range) *
      (inner ? sizes.get(inner) ?? checkSize(inner, modules, sizes, [...path, module]) : 1);
    if (size > MOST_CELLS) throw fail(`${module.name} has more than the limit of ${MOST_CELLS} cells`);
  }
  sizes.set(module, size);
  return size;
}
