import { InputError } from "../../files/error.ts";
import { requireKnownCells } from "../lint/checks.ts";
import { type Design, isEmpty } from "../verilog/design.ts";
import { Names } from "../verilog/rewrite.ts";
import type { Instance, Module, Net } from "../verilog/syntax.ts";
import { writeVerilog } from "../verilog/write.ts";
import { expandArrays, namesInYosys } from "./arrays.ts";
import { CELL_SOURCES, type CellKind, cellText, checkNames, HOST_PORTS, portName } from "./cells.ts";
import { Chain, tiedOff } from "./chain.ts";
import { clockPorts } from "./clock_ports.ts";
import { checkExcluded, type Configuration, type Implementation } from "./configuration.ts";
import type { Element, ModuleNetwork, Segment } from "./module_network.ts";
import { STRATEGIES } from "./strategies.ts";
import { type Cut, cutFlipFlops, cutPorts, cutRegisters } from "./taps.ts";
import { Workbench } from "./workbench.ts";

/** A design with a scan network in it. */
export interface Network {
  readonly design: Design;
  /** The top module as it was. */
  readonly top: Module;
  readonly implementation: Implementation;
  /** Absent when the top module is skipped. */
  readonly moduleNetwork?: ModuleNetwork;
  /** The network of every module that has one. */
  readonly moduleNetworks: readonly ModuleNetwork[];
  /** The changed and unchanged modules, without the scan cells. */
  readonly modules: readonly Module[];
  /** Notes on settings that the user may not have intended. */
  readonly notes: readonly string[];
}

interface Insertion {
  readonly design: Design;
  readonly configuration: Configuration;
  readonly moduleNetworks: Map<Module, ModuleNetwork>;
  isExcluded(module: Module, port: string): boolean;
}

const MOST_ELEMENTS = 2_000_000;

/** Each module is changed once, however often it is used. `excluded` ports get no boundary cell in any module. */
export function insertNetwork(
  design: Design,
  top: Module,
  configuration: Configuration,
  excluded: readonly string[],
): Network {
  const { implementation } = configuration;
  const below = design.below([top]);
  checkExcluded(excluded, below);
  requireKnownCells(design, top.name);
  const moduleNames = new Names([...design.netlist.modules.map(({ name }) => name), ...design.types()]);
  checkNames(configuration, (name) => moduleNames.has(name));
  const insertion: Insertion = {
    design,
    configuration,
    moduleNetworks: new Map(),
    isExcluded: ({ name }, port) =>
      excluded.includes(port) || configuration.modules.get(name)!["excluded-ports"].includes(port),
  };
  const { members, untouched } = divide(top, below, insertion);
  for (const module of below.filter((module) => members.has(module))) {
    const name = untouched.has(module) ? moduleNames.fresh(`${module.name}_scan`) : module.name;
    insertion.moduleNetworks.set(module, planModule(module, name, insertion));
  }
  const modules = design.netlist.modules.flatMap((module) => {
    const changed = insertion.moduleNetworks.get(module)?.module;
    if (changed) return untouched.has(module) ? [module, changed] : [changed];
    return members.has(top) ? withTopTiedOff(module, top, insertion) : module;
  });
  const moduleNetwork = insertion.moduleNetworks.get(top);
  if (moduleNetwork && countElements(moduleNetwork, new Map()) > MOST_ELEMENTS) {
    throw new InputError(`the network would have more than ${MOST_ELEMENTS} cells`, {
      file: top.file,
      line: top.line,
    });
  }
  return {
    design,
    top,
    implementation,
    moduleNetwork,
    moduleNetworks: [...insertion.moduleNetworks.values()],
    modules,
    notes: notesOn(below, members, insertion),
  };
}

export function cellsUsed({ modules, implementation }: Network): CellKind[] {
  const used = new Set<string>();
  for (const { instances } of modules) for (const { type } of instances) used.add(type);
  return (Object.keys(CELL_SOURCES) as CellKind[]).filter((kind) => used.has(implementation[kind].name));
}

/** The netlist, followed by the scan cells that it uses. */
export function networkText(network: Network): string {
  const { design, modules, implementation } = network;
  const cells = cellsUsed(network).map((kind) => cellText(implementation, kind));
  return [writeVerilog({ ...design.netlist, modules }), ...cells].join("\n");
}

function strategyOf({ name }: Module, { configuration }: Insertion): string {
  return configuration.modules.get(name)?.strategy ?? "skip";
}

/** The modules that the network reaches, and those that a module outside it needs as they are. */
function divide(top: Module, below: readonly Module[], insertion: Insertion) {
  const { design } = insertion;
  const members = new Set(strategyOf(top, insertion) === "skip" ? [] : [top]);
  for (const module of below.toReversed()) {
    for (const instance of members.has(module) ? module.instances : []) {
      const child = design.moduleOf(instance);
      if (child && strategyOf(child, insertion) !== "skip") members.add(child);
    }
  }
  const untouched = new Set(design.netlist.modules.filter((module) => !members.has(module)));
  for (const { instances } of untouched) {
    for (const child of instances.map((instance) => design.moduleOf(instance))) {
      if (child && child !== top) untouched.add(child);
    }
  }
  return { members, untouched };
}

function withTopTiedOff(module: Module, top: Module, { design, configuration }: Insertion): Module {
  if (!module.instances.some((instance) => design.moduleOf(instance) === top)) return module;
  const bench = new Workbench(module, Names.of(module), design);
  const instances = module.instances.map((instance) =>
    design.moduleOf(instance) === top ? tiedOff(instance, bench, configuration.implementation) : instance
  );
  return { ...module, instances };
}

function planModule(original: Module, name: string, insertion: Insertion): ModuleNetwork {
  const { design, configuration, moduleNetworks } = insertion;
  const strategy = strategyOf(original, insertion);
  const { boundary, internal, childSibs } = STRATEGIES.get(strategy)!;
  const insertedIn = (instance: Instance) => moduleNetworks.get(design.moduleOf(instance)!);
  const isScanned = (instance: Instance) =>
    Boolean(insertedIn(instance) ?? (internal && design.cellOf(instance)?.classes.has("flip-flop")));
  const module = expandArrays({ ...original, name }, design, isScanned);
  const names = reserveHostPorts(original, Names.of(module), insertion);

  const getsCell = (port: Net) =>
    boundary !== undefined && port.direction !== "inout" && !insertion.isExcluded(original, port.name);
  const ports = cutPorts(module, names, getsCell);
  const bench = new Workbench(ports.module, names, design);
  const flipFlops = internal ? cutFlipFlops(bench) : [];
  const { cuts = [], states = [] } = internal ? cutRegisters(bench, ports.originals) : {};
  const renamed = new Map([...ports.originals].map(([core, port]) => [port, core]));
  for (const [net, state] of states) renamed.set(ports.originals.get(net) ?? net, state);
  const registers = new Map(
    [...renamed].filter(([net]) => /^(reg|logic)$/.test(original.nets.get(net)!.type)),
  );

  const chain = new Chain(bench, configuration.implementation);
  const elements: Element[] = [];
  function addSegment(name: Segment["name"], cuts: readonly Cut[], behindSib = false): void {
    if (cuts.length === 0) return;
    elements.push(behindSib ? chain.sib(name, () => chain.segment(name, cuts)) : chain.segment(name, cuts));
  }
  if (boundary === "split") {
    addSegment("inputs", ports.inputs, true);
    addSegment("outputs", ports.outputs, true);
  } else addSegment("boundary", [...ports.inputs, ...ports.outputs]);
  addSegment("internal", [...flipFlops, ...cuts]);
  module.instances.forEach((instance, index) => {
    const moduleNetwork = insertedIn(instance);
    if (!moduleNetwork) return;
    elements.push(
      childSibs
        ? chain.sib(instance.name, () => chain.child(index, moduleNetwork))
        : chain.child(index, moduleNetwork),
    );
  });
  chain.finish();
  const skipped = module.instances.filter((instance) => design.moduleOf(instance) && !insertedIn(instance))
    .map(({ name, type }) => ({ instance: name, module: type }));
  const copies = namesInYosys(original.instances.filter(isScanned));
  return { name: original.name, strategy, module: bench.module, elements, skipped, registers, copies };
}

function reserveHostPorts(module: Module, names: Names, { configuration }: Insertion): Names {
  const place = { file: module.file, line: module.line };
  if (module.ports.some(({ expression }) => expression)) {
    const hint = "Run `assay netlist --step normalize-replace-port-assignments` on the netlist first.";
    throw new InputError(`${module.name} has ports that are expressions`, place, hint);
  }
  if (isEmpty(module) && module.ports.some(({ name }) => module.nets.get(name)!.direction !== "input")) {
    const hint = 'Give it the strategy "skip".';
    throw configuration.fault(["modules", module.name, "strategy"], `${module.name} is a black box`, hint);
  }
  for (const name of HOST_PORTS.map((port) => portName(configuration.implementation, port))) {
    if (names.fresh(name) === name) continue;
    const hint = "Give the scan port another name under implementation.host-interface.rsn-ports.";
    const line = module.nets.get(name)?.line ?? module.line;
    throw new InputError(`${module.name} already has something called ${name}`, { ...place, line }, hint);
  }
  return names;
}

function countElements(moduleNetwork: ModuleNetwork, known: Map<ModuleNetwork, number>): number {
  const count = (element: Element): number => {
    if (element.kind === "segment") return element.bits.length;
    return 1 + (element.kind === "sib" ? count(element.holds) : countElements(element.moduleNetwork, known));
  };
  if (!known.has(moduleNetwork)) {
    known.set(
      moduleNetwork,
      moduleNetwork.elements.reduce((sum, element) => sum + count(element), 0),
    );
  }
  return known.get(moduleNetwork)!;
}

function notesOn(below: readonly Module[], members: ReadonlySet<Module>, insertion: Insertion): string[] {
  const clocks = clockPorts(insertion.design, below);
  return below.toReversed().flatMap((module) => {
    const { name } = module;
    const strategy = strategyOf(module, insertion);
    if (!insertion.configuration.modules.has(name)) {
      return `${name} is not in the configuration, so it is skipped.`;
    }
    if (strategy === "skip") return [];
    if (!members.has(module)) {
      return `${name} is only used inside skipped modules, so the network does not reach it.`;
    }
    if (!STRATEGIES.get(strategy)!.boundary) return [];
    return module.ports.filter((port) => !insertion.isExcluded(module, port.name)).flatMap(
      ({ name: port }) => {
        if (module.nets.get(port)!.direction === "inout") {
          return `The inout port ${port} of ${name} gets no boundary cell.`;
        }
        if (!clocks.get(module)!.has(port)) return [];
        return `The port ${port} of ${name} clocks or resets flip-flops and has a boundary cell; consider excluding it.`;
      },
    );
  });
}
