/** Reads as much of Yosys's RTLIL text as tells what drives what. It runs for every task, so it keeps no more. */
import type { Signal, Widths } from "./signals.ts";

export interface RtlilWire {
  readonly width: number;
  readonly direction?: "input" | "output" | "inout";
  /** Its range is not of the form `[N:0]`. */
  readonly renumbered: boolean;
  /** Yosys's `src` attribute. */
  readonly source?: string;
}

export interface RtlilCell {
  readonly type: string;
  readonly name: string;
  readonly source?: string;
  readonly ports: Map<string, Signal>;
  hasParameters: boolean;
}

export interface Connection {
  readonly to: Signal;
  readonly from: Signal;
}

/** An `always` or `initial` block. Its actions compute temporaries, and its updates copy those to variables. */
export interface RtlilProcess {
  readonly source?: string;
  readonly actions: Connection[];
  readonly updates: (Connection & { readonly clocked: boolean })[];
  /** What its conditions, clocks and memory writes read. */
  readonly reads: Signal[];
}

export interface RtlilModule {
  readonly name: string;
  readonly top: boolean;
  readonly wires: Map<string, RtlilWire>;
  readonly cells: RtlilCell[];
  readonly connections: Connection[];
  readonly processes: RtlilProcess[];
}

export function readRtlil(text: string): Map<string, RtlilModule> {
  const modules = new Map<string, RtlilModule>();
  let [module, cell, process]: [RtlilModule?, RtlilCell?, RtlilProcess?] = [];
  let [source, sync, top]: [string?, string?, boolean?] = [];
  for (const [, keyword, rest] of text.matchAll(/^ *(\w+) ?(.*)/gm)) {
    if (keyword === "attribute") {
      if (rest.startsWith("\\src ")) source = rest.slice(6, -1);
      top ||= rest === "\\top 1";
      continue;
    }
    if (keyword === "module") {
      module = { name: rest, top: top ?? false, wires: new Map(), cells: [], connections: [], processes: [] };
      modules.set(rest, module);
    } else if (keyword === "wire") {
      const width = Number(/^width (\d+)/.exec(rest)?.[1] ?? 1);
      const direction = /(?:^| )(input|output|inout) /.exec(rest)?.[1] as RtlilWire["direction"];
      const renumbered = /(?:^| )(?:upto|offset) /.test(rest);
      module!.wires.set(rest.slice(rest.lastIndexOf(" ") + 1), { width, direction, renumbered, source });
    } else if (keyword === "cell") {
      const [type, name] = rest.split(" ");
      module!.cells.push(cell = { type, name, source, ports: new Map(), hasParameters: false });
    } else if (keyword === "process") {
      module!.processes.push(process = { source, actions: [], updates: [], reads: [] });
    } else if (keyword === "connect") {
      const connection = connectionOf(rest);
      if (cell) cell.ports.set(connection.to, connection.from);
      else module!.connections.push(connection);
    } else if (keyword === "parameter" && cell) cell.hasParameters = true;
    else if (keyword === "end") cell = undefined;
    else if (keyword === "assign") process!.actions.push(connectionOf(rest));
    else if (keyword === "update") {
      if (sync !== "init") process!.updates.push({ ...connectionOf(rest), clocked: sync !== "always" });
    } else if (/^(?:switch|case|sync|memwr)$/.test(keyword)) {
      if (keyword === "sync") sync = rest.trim();
      process!.reads.push(rest);
    }
    source = top = undefined;
  }
  return modules;
}

/** Splits two signals that stand side by side. */
function connectionOf(text: string): Connection {
  const end = text[0] === "{" ? text.indexOf(" }") + 2 : /^\S+(?: \[[\d:]+\])?/.exec(text)![0].length;
  return { to: text.slice(0, end), from: text.slice(end + 1) };
}

export function widthsIn({ wires }: RtlilModule): Widths {
  return (wire) => wires.get(wire)?.width ?? 0;
}
