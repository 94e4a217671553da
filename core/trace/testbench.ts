/** A Verilog test bench that repeats a run on the design's own source. */
import { writeName } from "../verilog/words.ts";
import type { ModuleUse } from "../model/netlist/instance_module.ts";
import { scopedPath, type Timing } from "./dump.ts";
import type { Choice, Stimulus } from "../sim/named_witness.ts";
import { type Signal, valuesOf, type Waveform } from "../sim/waveform.ts";

export interface TestbenchOptions extends Timing {
  /** The dotted path of the instance to test in place of the top module. It needs `topModule` and `waveform`. */
  readonly top?: string;
  /** The module that `top` is an instance of. */
  readonly topModule?: ModuleUse;
  /** Has the first values of the stimulus's unsettled signals. */
  readonly waveform?: Waveform;
}

/** An input of the unit under test. */
interface Port {
  readonly name: string;
  readonly width: number;
  /** With each clock bit at the level that it has just before its edge. */
  readonly values: readonly bigint[];
  /** The bits that tick in every step. */
  readonly clockBits: bigint;
  /** Whether it changes before the other inputs do, as a clock must. */
  readonly leads: boolean;
}

interface Unit {
  readonly module: ModuleUse;
  /** Its instance path below the top module. */
  readonly path: readonly string[];
  readonly ports: readonly Port[];
}

export function testbenchText(stimulus: Stimulus, options: TestbenchOptions): string {
  const unit = innerUnit(stimulus, options) ?? topUnit(stimulus);
  const { ports } = unit;
  const inside = stimulus.choices.flatMap((choice) => {
    const path = choice.kind === "input" ? undefined : below(choice.path, unit.path);
    return path ? [{ ...choice, path }] : [];
  });
  const free = inside.filter(({ kind }) => kind === "anyseq");
  const steps = Array.from({ length: stimulus.steps }, (_, step) => [
    "",
    `// step ${step}`,
    ...step === 0
      ? firstStep(unit, inside, unsettled(stimulus, options.waveform))
      : laterStep(ports, free, step),
    ...restOfStep(ports, step, options.cycleWidth),
  ]);
  return [
    "// Repeats one run of the design. Simulate with +vcd=FILE to dump its signals.",
    "module testbench;",
    "  reg [8*4096-1:0] vcdfile;",
    "  integer cycle = 0;",
    "  reg settled = 0;",
    ...ports.map((port) => `  reg [${port.width - 1}:0] ${driver(port)};`),
    "",
    `  ${moduleText(unit.module)} UUT (`,
    ports.map((port) => `    .${writeName(port.name)}(${driver(port)})`).join(",\n"),
    "  );",
    "",
    "  // Lets the design react to what has changed, without letting time pass.",
    "  task settle;",
    "    begin",
    "      settled <= !settled;",
    "      @(settled);",
    "    end",
    "  endtask",
    "",
    "  initial begin",
    ...[
      'if ($value$plusargs("vcd=%s", vcdfile)) begin',
      "  $dumpfile(vcdfile);",
      "  $dumpvars(0, testbench);",
      "end",
      ...steps.flat(),
      "$finish;",
    ].map((line) => line && `    ${line}`),
    "  end",
    "endmodule",
    "",
  ].join("\n");
}

function topUnit({ top, steps, clocks, choices }: Stimulus): Unit {
  const inputs = Map.groupBy(choices.filter(({ kind }) => kind === "input"), ({ path }) => path.join("."));
  const ports = [...inputs].map(([name, parts]): Port => ({
    name,
    width: parts[0].signalWidth,
    values: Array.from(
      { length: steps },
      (_, step) => parts.reduce((bits, { values, offset }) => bits | values[step] << BigInt(offset), 0n),
    ),
    clockBits: clocks.reduce(
      (bits, clock) => clock.name === name ? bits | 1n << BigInt(clock.offset) : bits,
      0n,
    ),
    leads: parts.some(({ triggers }) => triggers ?? (clocks.length === 0 && looksLikeClock(name))),
  }));
  return { module: { name: top, parameters: {} }, path: [], ports };
}

function innerUnit(
  { steps, clocks }: Stimulus,
  { top, topModule, waveform }: TestbenchOptions,
): Unit | undefined {
  if (!top || !topModule || !waveform) return undefined;
  const path = top.split(".");
  const ports = waveform.signals.flatMap((signal): Port[] => {
    const name = signal.path.at(-1)!;
    if (signal.kind !== "input" || signal.path.slice(1, -1).join(".") !== top) return [];
    const values = signal.clock
      ? Array<bigint>(steps).fill(signal.clock === "posedge" ? 0n : 1n)
      : valuesOf(signal, steps).map((hex) => BigInt(`0x${hex}`));
    const leads = clocks.length === 0 && !signal.clock && looksLikeClock(name);
    return [{ name, width: signal.width, values, clockBits: signal.clock ? 1n : 0n, leads }];
  });
  return { module: topModule, path, ports };
}

function looksLikeClock(name: string): boolean {
  return /(clk|clock)(?!_?en)/i.test(name);
}

/**
 * The signals that the bench must initialise. It lists as few as possible, because naming a signal that
 * exists only under `FORMAL` breaks a build without that macro.
 */
function unsettled({ clocks, unsettled }: Stimulus, waveform?: Waveform): Signal[] {
  const names = new Set(unsettled);
  const signals = waveform?.signals ?? [];
  return signals.filter(({ path, kind }) =>
    kind === "memory" ? clocks.length === 0 : names.has(path.join("."))
  );
}

/**
 * An input's first change from x can look like a clock edge, so the registers are forced until the inputs
 * have settled.
 */
function firstStep({ path, ports }: Unit, inside: readonly Choice[], unsettled: readonly Signal[]): string[] {
  const [held, words]: [[string, string][], string[]] = [[], []];
  for (const signal of unsettled) {
    const name = below(signal.path.slice(1), path);
    if (!name) continue;
    const [target, value] = [hierarchical(name), `${signal.width}'h${signal.values[0]}`];
    // Verilog cannot force a word of an array.
    if (target.endsWith("]")) words.push(`${target} = ${value};`);
    else held.push([target, value]);
  }
  const targets = new Set(held.map(([target]) => target));
  const isHeld = ({ path }: Choice) => targets.has(hierarchical(path));
  const isForced = ({ kind, constant }: Choice) => kind === "anyseq" || constant;
  const assigned = inside.filter((choice) => !isForced(choice) && !isHeld(choice));
  return [
    ...held.map(([target, value]) => `force ${target} = ${value};`),
    ...ports.map((port) => drive(port, port.values[0])),
    "repeat (4) settle;",
    ...held.map(([target]) => `release ${target};`),
    ...new Set([...assigned.map((choice) => setting("", choice, 0)), ...words]),
    ...inside.filter(isForced).map((choice) => setting("force ", choice, 0)),
  ];
}

/** Clock edges come first, so that registers take the values of the step before. */
function laterStep(ports: readonly Port[], free: readonly Choice[], step: number): string[] {
  const changed = ({ values }: Port | Choice) => values[step] !== values[step - 1];
  const leading = ports.filter((port) => port.leads ? changed(port) : port.clockBits);
  const following = ports.filter((port) => !port.leads && changed(port));
  return [
    `cycle = ${step};`,
    ...leading.map((port) => drive(port, port.values[port.leads ? step : step - 1] ^ port.clockBits)),
    "settle;",
    ...following.map((port) => drive(port, port.values[step] ^ port.clockBits)),
    ...free.filter(changed).map((choice) => setting("force ", choice, step)),
  ];
}

function restOfStep(ports: readonly Port[], step: number, cycleWidth: number): string[] {
  const clocks = step === 0 ? [] : ports.filter(({ clockBits }) => clockBits);
  if (clocks.length === 0) return [`#${cycleWidth};`];
  return [
    `#${cycleWidth / 2};`,
    ...clocks.map((port) => drive(port, port.values[step])),
    `#${cycleWidth / 2};`,
  ];
}

function moduleText({ name, parameters }: ModuleUse): string {
  const settings = Object.entries(parameters).map(([parameter, value]) => {
    // Yosys's JSON does not say whether a number is signed; one of 32 bits is most likely an integer.
    const text = /^[01xz]+$/.test(value)
      ? `${value.length}'${value.length === 32 ? "s" : ""}b${value}`
      : JSON.stringify(value.replace(/^([01xz]* *) $/, "$1"));
    return `.${writeName(parameter)}(${text})`;
  });
  return writeName(name) + (settings.length > 0 ? ` #(${settings.join(", ")})` : "");
}

function driver({ name }: Port): string {
  return writeName(`PI_${name}`);
}

function drive(port: Port, value: bigint): string {
  return `${driver(port)} = ${port.width}'h${value.toString(16)};`;
}

function setting(keyword: string, choice: Choice, step: number): string {
  const { path, address, offset, width, signalWidth, range, hidden, values } = choice;
  const [left, right] = range ?? [signalWidth - 1, 0];
  const index = (bit: number) => left >= right ? right + bit : right - bit;
  const word = address === undefined ? "" : `[${address}]`;
  const bits = width === signalWidth ? "" : `[${index(offset + width - 1)}:${index(offset)}]`;
  const target = hierarchical(path) + word + bits;
  return `${hidden ? "// " : ""}${keyword}${target} = ${width}'h${values[step].toString(16)};`;
}

/** The rest of a path that lies inside an instance. */
function below(path: readonly string[], instance: readonly string[]): string[] | undefined {
  const parts = scopedPath(path);
  const within = parts.length > instance.length && instance.every((part, index) => part === parts[index]);
  return within ? parts.slice(instance.length) : undefined;
}

function hierarchical(path: readonly string[]): string {
  const parts = path.map((part) => {
    const [, name, indices] = /^([A-Za-z_][\w$]*)((?:\[-?\d+\])+)$/.exec(part) ?? [part, part, ""];
    return writeName(name) + indices;
  });
  return ["UUT", ...parts].join(".");
}
