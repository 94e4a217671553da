/**
 * The content that VCD and FST files share. Their variables change at time stamps, while a waveform has
 * steps.
 */
import type { Signal, Waveform } from "../sim/waveform.ts";

/** A signal's values over time. Variables that are aliases of one signal share one history. */
export interface History {
  readonly width: number;
  /** Ascending. */
  readonly times: readonly number[];
  /** Binary digits with x and z, which may be fewer than the width; for reals and strings, text. */
  readonly values: readonly string[];
}

export interface Variable {
  /** Scopes, then the name. */
  readonly path: readonly string[];
  /** As VCD has it: wire, reg, integer, event, real and so on. */
  readonly type: string;
  readonly direction?: "input" | "output";
  readonly range?: readonly [left: number, right: number];
  readonly history: History;
}

export interface Dump {
  readonly variables: readonly Variable[];
  /** Every time stamp, ascending. */
  readonly times: readonly number[];
}

export interface Timing {
  /** Time units in a step; even. */
  readonly cycleWidth: number;
}

/** The name under which yosys-smtbmc counts steps, which users' viewer layouts refer to. */
export const STEP_COUNTER = "smt_step";

/** No file that is read may declare a wider variable. */
export const WIDEST = 1 << 24;

/** A step starts with the clocks' edge, and the dump ends where the step after the last would start. */
export function dumpOf({ steps, signals }: Waveform, { cycleWidth }: Timing): Dump {
  const starts = Array.from({ length: steps + 1 }, (_, step) => step * cycleWidth);
  const halves = Array.from({ length: 2 * steps + 1 }, (_, half) => half * cycleWidth / 2);
  const histories = new Map<string, History>();

  function historyOf({ width, clock, changes, values }: Signal): History {
    const key = clock ?? `${width} ${changes} ${values}`;
    let history = histories.get(key);
    if (history) return history;
    const rising = clock === "posedge" ? 1 : 0;
    history = clock ? { width, times: halves, values: halves.map((_, half) => `${(half + rising) % 2}`) } : {
      width,
      times: changes.map((step) => starts[step]),
      values: values.map((hex) => binaryOf(hex, width)),
    };
    histories.set(key, history);
    return history;
  }

  const counter = {
    width: 32,
    times: starts,
    values: starts.map((_, step) => step.toString(2).padStart(32, "0")),
  };
  const variables: Variable[] = [
    { path: [STEP_COUNTER], type: "integer", history: counter },
    {
      path: ["smt_clock"],
      type: "event",
      history: { width: 1, times: starts, values: starts.map(() => "1") },
    },
    ...signals.map((signal): Variable => ({
      path: scopedPath(signal.path),
      type: signal.kind === "register" || signal.kind === "memory" ? "reg" : "wire",
      direction: signal.kind === "input" || signal.kind === "output" ? signal.kind : undefined,
      range: shownRange(signal),
      history: historyOf(signal),
    })),
  ];
  return { variables, times: signals.some(({ clock }) => clock) ? halves : starts };
}

/** Yosys joins generate blocks and flattened instances to a name with dots; simulators make scopes of them. */
export function scopedPath(path: readonly string[]): string[] {
  return path.flatMap((part) => {
    if (!part.includes(".") || part.startsWith("$")) return part;
    const pieces = part.split(".");
    return pieces.includes("") ? part : pieces;
  });
}

/** Viewers take the last brackets of a name for its range, so a one-bit memory word needs one too. */
export function shownRange({ path, width, range }: Signal): Signal["range"] {
  return range ?? (width > 1 || path.at(-1)!.includes("[") ? [width - 1, 0] : undefined);
}

/** A name as a dump has it: escaped as in Verilog, unless it is an identifier with or without indices. */
export function dumpName(name: string): string {
  if (/^[A-Za-z_][\w$]*(\[-?\d+\])*$/.test(name)) return name;
  // GTKWave gives up on a VCD at the first byte that is not ASCII.
  return `\\${name.replace(/[^!-~]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`)}`;
}

/** What follows the identifier code in a declaration. */
export function reference({ path, range }: Variable): string {
  return dumpName(path.at(-1)!) + (range ? ` [${range[0]}:${range[1]}]` : "");
}

/** The reverse of `reference`, which also takes a range that has no space before it. */
export function parseReference(text: string, width: number): { name: string; range?: [number, number] } {
  const [, name, left, right] = /^(.+?) ?\[(-?\d+):(-?\d+)\]$/s.exec(text) ?? [];
  if (name && Math.abs(Number(left) - Number(right)) + 1 === width) {
    return { name: plainName(name), range: [Number(left), Number(right)] };
  }
  return { name: plainName(text.replace(" [", "[")) };
}

export function plainName(name: string): string {
  if (name.length < 2 || !name.startsWith("\\")) return name;
  return name.slice(1).replace(
    /\\u\{([\da-f]{1,5})\}/g,
    (_, code) => String.fromCodePoint(parseInt(code, 16)),
  );
}

/** Goes through the variables so that each scope is entered once. */
export function walkScopes(
  variables: readonly Variable[],
  visit: { enter(name: string): void; leave(): void; variable(variable: Variable): void },
  depth = 0,
): void {
  const inner = new Map<string, Variable[]>();
  for (const variable of variables) {
    const name = variable.path[depth];
    if (variable.path.length === depth + 1) visit.variable(variable);
    else if (inner.has(name)) inner.get(name)!.push(variable);
    else inner.set(name, [variable]);
  }
  for (const [name, members] of inner) {
    visit.enter(name);
    walkScopes(members, visit, depth + 1);
    visit.leave();
  }
}

/** Extends a value that was written without its leading digits to its full width. */
export function extended(digits: string, width: number): string {
  return digits.length >= width
    ? digits.slice(digits.length - width)
    : digits.padStart(width, digits[0] === "1" ? "0" : digits[0]);
}

function binaryOf(hex: string, width: number): string {
  if (/[xz]/.test(hex)) {
    const nibble = (digit: string) => /[xz]/.test(digit) ? digit.repeat(4) : binaryOf(digit, 4);
    return extended(Array.from(hex, nibble).join(""), width);
  }
  return (hex.length <= 13 ? parseInt(hex, 16) : BigInt(`0x${hex}`)).toString(2).padStart(width, "0");
}
