import { binary } from "../../verilog/literals.ts";
import type { Connection, Expression, Instance } from "../verilog/syntax.ts";
import { type CellKind, HOST_PORTS, type HostPort, portName } from "./cells.ts";
import type { Implementation } from "./configuration.ts";
import type { Child, Element, ModuleNetwork, Segment, Sib } from "./module_network.ts";
import type { Cut } from "./taps.ts";
import type { Workbench } from "./workbench.ts";

/** Builds the scan path of one module. Each element is appended to the one before. */
export class Chain {
  /** The net that the next element takes as its scan input. */
  #tail: Expression;
  #select: Expression;

  constructor(readonly bench: Workbench, readonly implementation: Implementation) {
    this.#tail = this.#port("SI");
    this.#select = this.#port("SEL");
  }

  segment(name: Segment["name"], cuts: readonly Cut[]): Segment {
    const { bench } = this;
    const control = bench.names.fresh(`rsn_${name}`);
    const DRIVE = bench.wire(`${control}_drive`);
    this.#add("segment-control", control, { ...this.#shared("TCK", "RST", "SEL", "UE"), DRIVE });
    const shared = this.#shared("TCK", "SEL", "CE", "SE", "UE");
    const bits = cuts.map((cut, index) => {
      const instance = bench.names.fresh(`${control}_${index}`);
      const pins = {
        ...shared,
        ...this.#advance(instance),
        DRIVE,
        PI: cut.tap.functional,
        PO: cut.tap.driven,
      };
      const { functional: PIN = binary("0"), driven: PON } = cut.invertedTap ?? {};
      if (name === "internal") this.#add("scan-register", instance, { ...pins, PIN, PON });
      else this.#add("boundary-cell", instance, pins);
      return { ...cut, instance };
    });
    return { kind: "segment", name, control, bits };
  }

  /** Puts a SIB around the element that `build` adds. */
  sib(label: string, build: () => Element): Sib {
    const { bench } = this;
    const instance = bench.names.fresh(`rsn_sib_${label}`);
    const [SI, SEL] = [this.#tail, this.#select];
    const TO_SI = this.#tail = bench.wire(`${instance}_to_si`);
    const TO_SEL = this.#select = bench.wire(`${instance}_to_sel`);
    const holds = build();
    this.#select = SEL;
    const { SI: FROM_SO, SO } = this.#advance(instance);
    const shared = this.#shared("TCK", "RST", "SEL", "CE", "SE", "UE");
    this.#add("sib", instance, { ...shared, SI, SO, TO_SEL, TO_SI, FROM_SO });
    return { kind: "sib", instance, holds };
  }

  /** Takes the instance at this index into the chain. */
  child(index: number, moduleNetwork: ModuleNetwork): Child {
    const { bench } = this;
    const instance = bench.instances[index];
    const pins = { ...this.#shared("TCK", "RST", "SEL", "CE", "SE", "UE"), ...this.#advance(instance.name) };
    const connections = [...bench.connectionsOf(instance), ...named(this.implementation, pins)];
    bench.instances[index] = { ...instance, type: moduleNetwork.module.name, connections };
    return { kind: "module", instance: instance.name, moduleNetwork };
  }

  /** Gives the module its scan ports, and ends the chain at them. */
  finish(): void {
    const { bench } = this;
    const { line, ports, assignments } = bench.rest;
    const added = HOST_PORTS.map((port) => {
      const name = portName(this.implementation, port);
      bench.nets.set(name, { name, direction: port === "SO" ? "output" : "input", type: "wire", line });
      return { name, line };
    });
    const out = { target: this.#port("SO"), value: this.#tail, line };
    bench.rest = { ...bench.rest, ports: [...ports, ...added], assignments: [...assignments, out] };
  }

  #port(port: HostPort): Expression {
    return this.bench.net(portName(this.implementation, port));
  }

  #shared(...ports: HostPort[]): Record<string, Expression> {
    return Object.fromEntries(ports.map((port) => [port, port === "SEL" ? this.#select : this.#port(port)]));
  }

  #advance(instance: string): { SI: Expression; SO: Expression } {
    const SI = this.#tail;
    return { SI, SO: this.#tail = this.bench.wire(`${instance}_so`) };
  }

  #add(kind: CellKind, name: string, pins: Readonly<Record<string, Expression | undefined>>): void {
    const { implementation, bench } = this;
    const connections = named(implementation, pins, kind);
    bench.instances.push({ type: implementation[kind].name, name, connections, line: bench.rest.line });
  }
}

function named(
  implementation: Implementation,
  pins: Readonly<Record<string, Expression | undefined>>,
  kind?: CellKind,
): Connection[] {
  return Object.entries(pins).map(([port, value]) => ({ port: portName(implementation, port, kind), value }));
}

/** An instance of the top module in a module outside the network, with the network held idle. */
export function tiedOff(instance: Instance, bench: Workbench, implementation: Implementation): Instance {
  const pins = HOST_PORTS.map((
    port,
  ) => [port, port === "SO" ? undefined : binary(port === "RST" ? "1" : "0")]);
  return {
    ...instance,
    connections: [...bench.connectionsOf(instance), ...named(implementation, Object.fromEntries(pins))],
  };
}
