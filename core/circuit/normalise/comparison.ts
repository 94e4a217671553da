/** What a `mode equiv` task needs to compare two netlists strictly, whatever nets they leave undefined. */
import { forEachReference, widthOf } from "../verilog/expressions.ts";
import { Names } from "../verilog/rewrite.ts";
import type { Direction, Module, Netlist, Port } from "../verilog/syntax.ts";
import { writeName } from "../../verilog/words.ts";

/** Verilog for the file that `comparisonScript` is given as `support`. */
export const UNDEFINED_MODULE = `\`ifdef ASSAY_UNDEFINED
// Every x, z and undriven net of both designs takes the value of one free input.
(* assay_undefined *)
module assay_undefined #(parameter WIDTH = 1) (input assay_undefined, output [WIDTH-1:0] Y);
  assign Y = {WIDTH{assay_undefined}};
endmodule
\`endif
`;

/** The commands that read a netlist, then the models and wrappers that `macro` turns on. */
export function readingScript({ modules }: Netlist, file: string, support: string, macro: string): string[] {
  // SystemVerilog reserves more words, so a netlist is only read as such if it must be.
  const isSystemVerilog = modules.some(({ verbatim, nets }) =>
    verbatim.some(({ keyword }) => keyword.startsWith("always_")) ||
    nets.values().some(({ type }) => type === "logic")
  );
  return [
    'logger -nowarn "implicitly declared"',
    `read_verilog ${isSystemVerilog ? "-sv " : ""}${file}`,
    "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy -unset keep",
    `read_verilog -sv -formal -overwrite -noblackbox -D${macro} ${support}`,
  ];
}

export const TRI_STATES_TO_LOGIC = "tribuf -formal; chformal -remove c:*tribuf_conflict*; techmap t:$pmux";

type NamesByModule = ReadonlyMap<string, ReadonlyMap<string, string>>;

export interface Side {
  readonly name: "gold" | "gate";
  readonly file: string;
  /** Modules whose registers the other side does not have. */
  readonly added?: readonly string[];
  /** By module, the name that each of the other side's `reg`s has here. */
  readonly renamed?: NamesByModule;
  /** By module, instances that trade names on the other side. */
  readonly copies?: NamesByModule;
}

/**
 * Saves one side of a comparison as a design. Each flip-flop, latch and black box is cut into ports that are
 * named after its path and its kind. If both sides then agree on every clock, reset and data pin and on every
 * output, they are sequentially equivalent from any common state. That proof is combinational, however many
 * states there are.
 */
export function comparisonScript(netlist: Netlist, side: Side, support: string, top: string): string[] {
  const added = (side.added ?? []).map((module) => ` ${module} %d`).join("");
  return [
    ...readingScript(netlist, side.file, support, `ASSAY_${side.name.toUpperCase()}`),
    `hierarchy -check -top ${top}; proc -noopt; simplemap t:$*dff* t:$*latch* t:$ff`,
    ...renaming(side.copies, (here, there) => [[here, `${there}$swap`]]),
    ...renaming(side.copies, (_here, there) => [[`${there}$swap`, there]]),
    `setattr -set assay_cut 1 t:$_*FF* t:$_DLATCH* %u${added} =A:blackbox %C`,
    ...renaming(side.renamed, (there, here) => [[there, `${there}$swap`], [here, there]]),
    "rename -wire a:assay_cut; zinit a:assay_cut",
    ...renaming(side.renamed, (there, here) => [[there, here], [`${there}$swap`, there]]),
    `flatten; expose -evert ${top}/a:assay_cut; ${TRI_STATES_TO_LOGIC}; deminout`,
    `setundef -undriven -anyseq ${top}; chtype -map $anyseq assay_undefined`,
    `read_verilog -sv -formal -overwrite -DASSAY_UNDEFINED ${support}; hierarchy -top ${top}`,
    `add -global_input assay_undefined 1 ${top} A:assay_undefined; design -stash ${side.name}`,
  ];
}

/** A command line for each module, which makes the renames that each of its pairs of names asks for. */
function renaming(
  modules: NamesByModule | undefined,
  renames: (key: string, value: string) => string[][],
): string[] {
  return [...modules ?? []].filter(([, names]) => names.size > 0).map(([module, names]) => {
    const commands = [...names].flatMap((pair) => renames(...pair)).map(([from, to]) =>
      `rename \\${from} \\${to}`
    );
    return [`cd \\${module}`, ...commands, "cd"].join(" ; ");
  });
}

export interface PortShape {
  readonly name: string;
  readonly direction: Direction;
  readonly width: number;
}

export function shapeOf({ name, expression, line }: Port, { nets }: Module): PortShape {
  const inside = expression ?? { kind: "net", name, line };
  const directions = new Set<Direction>();
  forEachReference(inside, (member) => directions.add(nets.get(member.name)!.direction!));
  const [direction = "input"] = directions.size > 1 ? ["inout" as const] : directions;
  return { name, direction, width: Math.max(1, widthOf(inside, nets)) };
}

export function declare(kind: string, { name, width }: Pick<PortShape, "name" | "width">): string {
  return `${kind} ${width > 1 ? `[${width - 1}:0] ` : ""}${writeName(name)}`;
}

/** More ports, lines and connections for a wrapper. */
export interface Additions {
  readonly ports?: readonly string[];
  readonly lines?: readonly string[];
  readonly connections?: readonly string[];
}

/** A module around `top`, as its instance `dut`. An inout becomes an output that free inputs may also drive. */
export function wrapper(name: string, top: Module, additions: Additions = {}): string {
  const shapes = top.ports.map((port) => shapeOf(port, top));
  const names = new Names(shapes.map((shape) => shape.name));
  const ports = shapes.map((shape) => declare(shape.direction === "input" ? "input" : "output", shape));
  const lines: string[] = [];
  for (const { name, width } of shapes.filter(({ direction }) => direction === "inout")) {
    const [enable, value] = [names.fresh(`${name}_is_driven`), names.fresh(`${name}_from_outside`)];
    ports.push(declare("input", { name: enable, width: 1 }), declare("input", { name: value, width }));
    lines.push(`assign ${writeName(name)} = ${writeName(enable)} ? ${writeName(value)} : ${width}'bz;`);
  }
  const connections = [
    ...shapes.map(({ name }) => `.${writeName(name)}(${writeName(name)})`),
    ...additions.connections ?? [],
  ];
  return [
    `module ${name} (\n  ${[...ports, ...additions.ports ?? []].join(",\n  ")}\n);`,
    ...[...lines, ...additions.lines ?? []].map((line) => `  ${line}`),
    `  ${writeName(top.name)} ${instanceName(top)} (\n    ${connections.join(",\n    ")}\n  );`,
    "endmodule\n",
  ].join("\n");
}

/** What `wrapper` calls its instance of `top`. */
export function instanceName(top: Module): string {
  return new Names(top.ports.map(({ name }) => name)).fresh("dut");
}
