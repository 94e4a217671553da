/**
 * The Verilog harness for the proofs of a scan network. It is generated from the network's description alone,
 * and probes only registers and the design's own nets, so it relies on none of the inserted wiring.
 */
import { instanceName, UNDEFINED_MODULE, wrapper } from "../normalise/comparison.ts";
import { cellModels } from "../verilog/models.ts";
import { Names, onReferences, rewrite } from "../verilog/rewrite.ts";
import type { Expression, Range } from "../verilog/syntax.ts";
import { writeExpression, writeRange } from "../verilog/write.ts";
import { writeName } from "../../verilog/words.ts";
import { HOST_PORTS, type HostPort, portName } from "./cells.ts";
import type { Network } from "./insert.ts";
import {
  type Element,
  lengthOf,
  levelsOf,
  type ModuleNetwork,
  type Segment,
  type Tap,
} from "./module_network.ts";
import rules from "./verilog/rules.sv" with { type: "text" };

/**
 * The pattern that is shifted through the open network. It differs from every shifted copy of itself, so a
 * path of another length cannot deliver it.
 */
const PATTERN = "11101000";

type Ports = Readonly<Record<HostPort, string>>;

/** One instance of a module in the network. */
interface Site {
  readonly moduleNetwork: ModuleNetwork;
  /** The instances from the harness down. */
  readonly path: readonly string[];
}

/** Wires that Yosys's `flatten` joins to the nets of the same dotted name. */
class Probes {
  readonly declarations = new Map<string, string>();

  register({ path }: Site, instance: string, name: string): string {
    return writeName(this.#declare([...path, instance, name]));
  }

  net({ path, moduleNetwork }: Site, expression: Expression): string {
    const toProbe = onReferences((use) => ({
      ...use,
      name: this.#declare([...path, use.name], moduleNetwork.module.nets.get(use.name)?.range),
    }));
    return writeExpression(rewrite(expression, toProbe));
  }

  #declare(path: readonly string[], range?: Range): string {
    const name = path.join(".");
    this.declarations.set(
      name,
      `(* hierconn *) wire ${range ? `${writeRange(range)} ` : ""}${writeName(name)};`,
    );
    return name;
  }
}

/** The models of the library's cells, and each task's top module under a macro of its own. */
export function harnessText(network: Network): string {
  const { design, top, moduleNetwork, implementation } = network;
  const ports = Object.fromEntries(HOST_PORTS.map((port) => [port, portName(implementation, port)])) as Ports;
  const under = (macro: string, text: string) => `\`ifdef ${macro}\n${text}\`endif\n`;
  const inputs = moduleNetwork
    ? HOST_PORTS.filter((port) => port !== "SO" && port !== "SEL").map((port) => `input ${ports[port]}`)
    : [];
  const idle = moduleNetwork ? connect(ports, { SEL: "1'b0", SO: "" }) : [];
  return [
    `// Written by \`assay scan apply-config\` for ${top.name}. With no macro defined, it holds only cell models.\n`,
    `\`ifndef ASSAY_UNDEFINED\n${cellModels(design)}\`endif\n`,
    UNDEFINED_MODULE,
    under("ASSAY_GOLD", wrapper("assay_idle", top, { ports: inputs })),
    under("ASSAY_GATE", wrapper("assay_idle", top, { ports: inputs, connections: idle })),
    ...moduleNetwork
      ? [under("ASSAY_SEGMENTS", `${rules}\n${segmentsHarness(network, moduleNetwork, ports)}`)]
      : [],
    ...moduleNetwork ? [under("ASSAY_ACCESS", accessHarness(network, moduleNetwork, ports))] : [],
  ].join("\n");
}

function connect(ports: Ports, others: Partial<Ports> = {}): string[] {
  return HOST_PORTS.map((port) => `.${ports[port]}(${others[port] ?? ports[port]})`);
}

function labelsFor({ top }: Network, ports: Ports): (site: Site, name: string) => string {
  const names = new Names([...top.ports.map(({ name }) => name), ...Object.values(ports), instanceName(top)]);
  return ({ path }, name) => writeName(names.fresh([...path.slice(1), name].join("_").replace(/\W/g, "_")));
}

function segmentsHarness(network: Network, moduleNetwork: ModuleNetwork, ports: Ports): string {
  const probes = new Probes();
  const label = labelsFor(network, ports);
  const lines: string[] = [];
  const controls =
    `.clock(${ports.TCK}), .reset(${ports.RST}), .capture(${ports.CE}), .shift(${ports.SE}), .update(${ports.UE})`;

  /** Adds an element's rules, and gives the wire that says what its last bit must be. */
  function add(element: Element, site: Site, select: string, scanIn: string): string {
    if (element.kind === "module") {
      const inner = { moduleNetwork: element.moduleNetwork, path: [...site.path, element.instance] };
      return element.moduleNetwork.elements.reduce((tail, next) => add(next, inner, select, tail), scanIn);
    }
    const name = element.kind === "segment" ? element.name : element.instance;
    const scanOut = label(site, `${name}_out`);
    const shared = `${controls},\n    .select(${select}), .scan_in(${scanIn}), .scan_out(${scanOut})`;
    lines.push(`wire ${scanOut};`);
    if (element.kind === "segment") {
      lines.push(segmentRules(element, site, label(site, name), shared, probes));
    } else {
      const [stage, open] = ["shift_stage", "is_open"].map((register) =>
        probes.register(site, name, register)
      );
      const segmentOut = add(element.holds, site, `${select} && ${open}`, scanIn);
      const own = `.segment_out(${segmentOut}), .shift_stage(${stage}), .is_open(${open})`;
      lines.push(`assay_sib_rules ${label(site, name)} (\n    ${shared},\n    ${own}\n  );`);
    }
    return scanOut;
  }

  const root = { moduleNetwork, path: [instanceName(network.top)] };
  const last = moduleNetwork.elements.reduce((tail, next) => add(next, root, ports.SEL, tail), ports.SI);
  lines.push(`always @* ${label(root, "reaches_scan_out")}: assert (${ports.SO} == ${last});`);
  return wrapper("assay_segments", network.top, {
    ports: HOST_PORTS.map((port) => `${port === "SO" ? "output" : "input"} ${ports[port]}`),
    lines: [...probes.declarations.values(), ...lines],
    connections: connect(ports),
  });
}

function segmentRules(
  { bits, control }: Segment,
  site: Site,
  label: string,
  shared: string,
  probes: Probes,
): string {
  const stages = (name: string) => bits.map(({ instance }) => probes.register(site, instance, name));
  const updates = stages("update_stage");
  const overrides = bits.flatMap(({ tap, invertedTap }, index) => {
    const override = (tap: Tap | undefined, forced: string) =>
      tap?.driven
        ? [{ functional: probes.net(site, tap.functional), forced, driven: probes.net(site, tap.driven) }]
        : [];
    return [...override(tap, updates[index]), ...override(invertedTap, `!${updates[index]}`)];
  });
  const vectors = {
    observed: bits.map(({ tap }) => probes.net(site, tap.functional)),
    shift_stage: stages("shift_stage"),
    update_stage: updates,
    is_updated: [probes.register(site, control, "is_updated")],
    functional: overrides.map(({ functional }) => functional),
    forced: overrides.map(({ forced }) => forced),
    driven: overrides.map(({ driven }) => driven),
  };
  const pins = Object.entries(vectors).map(([pin, parts]) =>
    `.${pin}({${parts.toReversed().join(", ") || "1'b0"}})`
  );
  const sizes = `.N(${bits.length}), .M(${Math.max(1, overrides.length)})`;
  return `assay_segment_rules #(${sizes}) ${label} (\n    ${[shared, ...pins].join(",\n    ")}\n  );`;
}

/** The steps of a tester that opens every SIB from reset, a level at a time, and then shifts a pattern through. */
export function accessSchedule(
  { elements }: ModuleNetwork,
): { updates: number[]; sent: number; received: number; steps: number } {
  const updates: number[] = [];
  let step = 1;
  for (let level = 0, levels = levelsOf(elements); level < levels; level++) {
    step += lengthOf(elements, level);
    updates.push(step++);
  }
  const received = step + lengthOf(elements, Infinity);
  return { updates, sent: step, received, steps: received + PATTERN.length };
}

function accessHarness(network: Network, moduleNetwork: ModuleNetwork, ports: Ports): string {
  const { updates, sent, received, steps } = accessSchedule(moduleNetwork);
  const probes = new Probes();
  const label = labelsFor(network, ports);
  const root = { moduleNetwork, path: [instanceName(network.top)] };
  const [step, pattern] = [label(root, "step"), label(root, "pattern")];
  const checks: string[] = [];
  function add(element: Element, site: Site): void {
    if (element.kind === "module") {
      for (const next of element.moduleNetwork.elements) {
        add(next, { moduleNetwork: element.moduleNetwork, path: [...site.path, element.instance] });
      }
    } else if (element.kind === "sib") {
      const open = probes.register(site, element.instance, "is_open");
      checks.push(`if (${step} == ${sent}) ${label(site, `${element.instance}_opens`)}: assert (${open});`);
      add(element.holds, site);
    }
  }
  for (const element of moduleNetwork.elements) add(element, root);
  const arriving = `${step} >= ${received} && ${step} < ${steps}`;
  checks.push(
    `if (${arriving}) ${
      label(root, "pattern_arrives")
    }: assert (${ports.SO} == ${pattern}[${step} - ${received}]);`,
  );
  const lines = [
    `reg [${Math.ceil(Math.log2(steps + 1)) - 1}:0] ${step} = 0;`,
    `always @(posedge ${ports.TCK}) if (${step} < ${steps}) ${step} <= ${step} + 1;`,
    `wire [${PATTERN.length - 1}:0] ${pattern} = ${PATTERN.length}'b${PATTERN};`,
    `wire ${ports.UE} = ${updates.map((at) => `${step} == ${at}`).join(" || ") || "1'b0"};`,
    `wire ${ports.SI} = ${step} < ${sent} || ${step} < ${
      sent + PATTERN.length
    } && ${pattern}[${step} - ${sent}];`,
    `wire ${ports.SO};`,
    ...probes.declarations.values(),
    ...checks.map((check) => `always @* ${check}`),
  ];
  const connections = connect(ports, { RST: `${step} == 0`, SEL: "1'b1", CE: "1'b0", SE: `!${ports.UE}` });
  return wrapper("assay_access", network.top, { ports: [`input ${ports.TCK}`], lines, connections });
}
