/** The statements that become Yosys's property cells, each spanning the text of its assertion. */
import type { Wiring } from "./circuit.ts";
import { lexAt, type Token } from "../../verilog/tokens.ts";

export interface CellRequest {
  readonly keyword: Token;
  readonly label: Token;
  /** The assertion's closing bracket. */
  readonly close: Token;
  readonly wiring: Wiring;
  /** Whether the property can fail in a finite trace. */
  readonly safety: boolean;
}

/** Immediate assertions on the checker's outputs. */
export function asStatements(request: CellRequest, slang: boolean): Token[] {
  const { keyword, label, wiring: { enable, holds, settled, asynchronous, clock }, safety } = request;
  // A check in a clocked block reports a step late, unless the edge is a step of its own.
  const always = `always @(${asynchronous ? clock : "*"})`;
  if (keyword.text === "cover") return spanning(request, always, label.text, `: cover (!${holds}`);
  const verb = keyword.text !== "restrict" ? keyword.text : slang ? "assume" : "restrict property";
  const eventually = `: ${keyword.text} property (s_eventually ${settled}`;
  return [
    ...(safety
      ? spanning(request, `${always} if (${enable})`, safetyLabel(request), `: ${verb} (${holds}`)
      : []),
    ...(settled
      ? spanning(request, `always @(*) if (${enable} || !${settled})`, label.text, eventually)
      : []),
  ];
}

/**
 * Instances of the cells themselves, for `read_verilog -icells`. Yosys puts the names of the enclosing blocks
 * before the name of an instance but not before a label, so labels in a generate loop would collide.
 */
export function asInstances(request: CellRequest, flags: ReadonlySet<string>): Token[] {
  const { keyword, label, wiring: { enable, holds, settled, asynchronous, clock }, safety } = request;
  if (keyword.text !== "cover" && flags.has(`-no${keyword.text}`)) return [];
  const asserts = keyword.text === "assert"
    ? !flags.has("-assume-asserts")
    : keyword.text === "assume" && flags.has("-assert-assumes");
  const [type, ports] = keyword.text === "cover"
    ? ["cover", `{1'b1, !${holds}}`]
    : [asserts ? "assert" : "assume", `{${enable}, ${holds}}`];
  const pins = `${enable}_pins`;
  const sampling = asynchronous
    ? `reg [1:0] ${pins} = 2'b00; always @(${clock}) ${pins} <= ${ports};`
    : `wire [1:0] ${pins} = ${ports};`;
  const live = asserts ? "\\$live " : "\\$fair ";
  return [
    ...(safety
      ? spanning(request, `${sampling} \\$${type} `, safetyLabel(request), `(.EN(${pins}[1]), .A(${pins}[0])`)
      : []),
    ...(settled ? spanning(request, live, label.text, `(.EN(${enable} || !${settled}), .A(${settled})`) : []),
  ];
}

/** The label goes to the cell that the task's mode judges. */
function safetyLabel({ label, wiring }: CellRequest): string {
  return wiring.settled ? `${label.text}_safety` : label.text;
}

function spanning({ label, close }: CellRequest, before: string, name: string, after: string): Token[] {
  return [
    ...lexAt(before, label),
    { ...label, text: name, glued: false },
    ...lexAt(after, label),
    { ...close, glued: false },
    ...lexAt(";", close),
  ];
}
