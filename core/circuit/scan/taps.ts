/** Splits the nets at ports and flip-flops in two, so that a scan cell can be inserted between the halves. */
import type { CellType, Pin } from "../library/cell.ts";
import { evaluate, pinsOf, readsState } from "../library/expression.ts";
import { forEachReference, indicesOf, isWiring, widthOf } from "../verilog/expressions.ts";
import { processKind } from "../verilog/processes.ts";
import { type Names, renameTargets, renameUses } from "../verilog/rewrite.ts";
import type { Expression, Module, Net } from "../verilog/syntax.ts";
import type { ScanBit, Tap } from "./module_network.ts";
import type { Workbench } from "./workbench.ts";

export type Cut = Omit<ScanBit, "instance">;

export interface CutPorts {
  readonly module: Module;
  readonly inputs: readonly Cut[];
  readonly outputs: readonly Cut[];
  /** For the inner half of each port, the port's name. */
  readonly originals: ReadonlyMap<string, string>;
}

/** Splits the ports. A port keeps its name, and the net inside the module gets a new one. */
export function cutPorts(module: Module, names: Names, isWanted: (port: Net) => boolean): CutPorts {
  const ports = module.ports.map(({ name }) => module.nets.get(name)!).filter(isWanted);
  const cores = new Map(ports.map(({ name }) => [name, names.fresh(`${name}_core`)]));
  const nets = new Map(module.nets);
  for (const port of ports) {
    const { name, direction, range, signed, line } = port;
    nets.set(name, { name, direction, type: "wire", range, signed, line });
    nets.set(cores.get(name)!, { ...port, name: cores.get(name)!, direction: undefined });
  }
  const [inputs, outputs] = ["input", "output"].map((wanted) =>
    ports.filter(({ direction }) => direction === wanted).flatMap((port) => {
      const halves = [port.name, cores.get(port.name)!];
      return cutsOf(port, port.name, wanted === "input" ? halves : halves.reverse());
    })
  );
  const originals = new Map([...cores].map(([name, core]) => [core, name]));
  return { module: { ...renameUses(module, cores), nets }, inputs, outputs, originals };
}

function cutsOf({ range, line }: Net, shownAs: string, [from, to]: readonly string[]): Cut[] {
  return (range ? indicesOf(range) : [undefined]).map((index) => {
    const bit = (name: string): Expression =>
      index === undefined
        ? { kind: "net", name, line }
        : { kind: "select", name, left: index, right: index, line };
    return {
      name: index === undefined ? shownAs : `${shownAs}[${index}]`,
      tap: { functional: bit(from), driven: bit(to) },
    };
  });
}

/** Moves the outputs of each flip-flop cell to new wires. */
export function cutFlipFlops(bench: Workbench): Cut[] {
  const cuts: Cut[] = [];
  bench.instances.forEach((instance, index) => {
    const cell = bench.design.cellOf(instance);
    if (!cell?.classes.has("flip-flop")) return;
    const connections = bench.connectionsOf(instance);
    function tap({ name: port, width = 1 }: Pin): Tap {
      const at = connections.findIndex((connection) => connection.port === port);
      const driven = connections[at]?.value;
      if (width > 1 || (driven && (!isWiring(driven) || widthOf(driven, bench.nets) !== 1))) {
        const hint = "Split the flip-flops into single bits, or leave the module out of internal scan.";
        throw bench.fault(
          `the output ${port} of ${instance.name} is not connected to one bit`,
          instance.line,
          hint,
        );
      }
      const functional = bench.wire(`${instance.name}_${port}`);
      connections[at < 0 ? connections.length : at] = { port, value: functional };
      return { functional, driven };
    }
    for (const [main, inverted] of storedOutputs(cell)) {
      const name = cell.storage ? instance.name : `${instance.name}.${main.name}`;
      const isRead = connections.some(({ port, value }) => value && port === inverted?.name);
      cuts.push({ name, tap: tap(main), invertedTap: isRead && inverted ? tap(inverted) : undefined });
    }
    bench.instances[index] = { ...instance, connections };
  });
  return cuts;
}

/** For each stored bit, the output that shows it and the one that shows the opposite. */
function storedOutputs(cell: CellType): [Pin, Pin?][] {
  const outputs = cell.pins.filter(({ direction }) => direction === "output");
  if (!cell.storage) return outputs.map((pin) => [pin]);
  const [main, inverted] = [0, 1].map((whenZero) => outputs.find((pin) => follows(pin, whenZero)));
  return main ? [[main, inverted]] : inverted ? [[inverted]] : outputs.map((pin) => [pin]);
}

/** Whether an output can show the stored bit (`whenZero` 0) or its inverse (1). */
function follows({ function: drives }: Pin, whenZero: number): boolean {
  if (!drives || !readsState(drives)) return false;
  const pins = pinsOf(drives).slice(0, 8);
  return Array.from({ length: 1 << pins.length }).some((_, values) =>
    [0, 1].every((state) =>
      evaluate(drives, (pin) => values >> pins.indexOf(pin) & 1, state) === (state ^ whenZero)
    )
  );
}

/** Gives each `reg` that a clocked block assigns a new name, and leaves a wire in its place. */
export function cutRegisters(
  bench: Workbench,
  originals: CutPorts["originals"],
): { cuts: Cut[]; states: Map<string, string> } {
  const shownAs = (name: string) => originals.get(name) ?? name;
  const states = new Map<string, string>();
  const cuts: Cut[][] = [];
  for (const item of bench.rest.verbatim.filter((item) => processKind(item) === "flip-flop")) {
    for (const { expression, blocking } of item.targets) {
      forEachReference(expression, ({ name }) => {
        const net = bench.nets.get(name);
        if (blocking || !net) {
          const reason = net
            ? `a clocked block assigns ${shownAs(name)} with "="`
            : `${name} is not declared as a reg`;
          throw bench.fault(
            reason,
            item.line,
            "Synthesise the module first, or leave it out of internal scan.",
          );
        }
        if (states.has(name)) return;
        const state = bench.names.fresh(`${name}_state`);
        states.set(name, state);
        bench.nets.set(state, { ...net, name: state, direction: undefined });
        bench.nets.set(name, { ...net, type: "wire", initial: undefined, attributes: undefined });
        cuts.push(cutsOf(net, shownAs(name), [state, name]));
      });
    }
  }
  bench.rest = renameTargets(bench.module, states);
  return { cuts: cuts.flat(), states };
}
