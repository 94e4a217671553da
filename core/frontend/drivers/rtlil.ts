/** Reads as much of Yosys's RTLIL text as tells what drives what. Signals stay text until their bits are needed. */

/** A signal as RTLIL writes it, such as `{ \a [3:1] 2'01 }`. */
export type Signal = string;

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

/** Adjacent bits of one wire, or of a constant whose `digits` start with the highest. */
export type Chunk =
  | { readonly wire: string; readonly low: number; readonly width: number }
  | { readonly wire?: undefined; readonly digits: string; readonly width: number };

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

/** The names of the wires in a signal. */
export function wiresIn(signal: Signal): string[] {
  return signal.match(/[\\$]\S+/g) ?? [];
}

/** The parts of a signal, starting with the lowest. */
export function chunksOf(signal: Signal, { wires }: RtlilModule): Chunk[] {
  const parts = signal.matchAll(/([\\$]\S+)(?: \[(\d+)(?::(\d+))?\])?|(\d+)'s?(\S*)|(-?\d+)/g);
  return Array.from(parts, ([, wire, high, low = high, width, digits, integer]): Chunk => {
    if (wire && high) return { wire, low: Number(low), width: Number(high) - Number(low) + 1 };
    if (wire) return { wire, low: 0, width: wires.get(wire)?.width ?? 0 };
    if (integer) return { digits: (Number(integer) >>> 0).toString(2).padStart(32, "0"), width: 32 };
    return { digits: digits.padStart(Number(width), digits[0]), width: Number(width) };
  }).reverse();
}

/** One bit of a wire, or the digit of a constant. */
export type Bit = { readonly wire: string; readonly index: number } | string;

/** The bit at a position of a signal, if it is that wide. */
export function bitOf(signal: Signal, position: number, module: RtlilModule): Bit | undefined {
  for (const chunk of chunksOf(signal, module)) {
    if (position < chunk.width) {
      return chunk.wire === undefined
        ? chunk.digits.at(-1 - position)
        : { wire: chunk.wire, index: chunk.low + position };
    }
    position -= chunk.width;
  }
}

/** The first place in a `src` attribute. */
export function placeOf(source: string | undefined): { file: string; line: number } | undefined {
  const [, file, line] = /^(.*?):([1-9]\d*)(?:[.|]|$)/.exec(source ?? "") ?? [];
  return file === undefined ? undefined : { file, line: Number(line) };
}
