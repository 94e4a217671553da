/** The statements that become Yosys's property cells, each spanning the text of its assertion. */
import { lexAt, type Token } from "../../../verilog/tokens.ts";

export interface Cell {
  readonly type: "assert" | "assume" | "cover" | "live" | "fair";
  readonly name: string;
  readonly enable: string;
  readonly condition: string;
}

/** Where the cells stand. */
export interface Site {
  readonly keyword: Token;
  /** What the assertion is once the reading command's flags have acted. */
  readonly role: "assert" | "assume" | "cover";
  readonly label: Token;
  /** The assertion's closing bracket. */
  readonly close: Token;
  /** Under `multiclock`: the clock at whose edges the cells that judge finite traces look. */
  readonly clock?: string;
}

/** An immediate assertion with the keyword that was written, on which flags such as `-assume-asserts` then act. */
export function asStatement({ type, name, enable, condition }: Cell, site: Site, slang: boolean): Token[] {
  const { keyword, clock } = site;
  const written = keyword.text === "restrict" && slang ? "assume" : keyword.text;
  if (type === "live" || type === "fair") {
    const verb = type === "fair" && site.role === "assert" ? "assume" : written;
    return spanning(
      site,
      `always @(*) if (${enable})`,
      name,
      `: ${verb} property (s_eventually ${condition}`,
    );
  }
  const verb = written === "restrict" ? "restrict property" : written;
  // A check in a clocked block reports a step late, unless the edge is a step of its own.
  const always = `always @(${clock ?? "*"})`;
  return spanning(
    site,
    type === "cover" ? always : `${always} if (${enable})`,
    name,
    `: ${verb} (${condition}`,
  );
}

/**
 * An instance of the cell itself, for `read_verilog -icells`. Yosys puts the names of the enclosing blocks
 * before the name of an instance but not before a label, so labels in a generate loop would collide.
 */
export function asInstance({ type, name, enable, condition }: Cell, site: Site): Token[] {
  if (type === "live" || type === "fair") {
    return spanning(site, `\\$${type} `, name, `(.EN(${enable}), .A(${condition})`);
  }
  const [pins, ports] = [`sva__${name}_pins`, `{${enable}, ${condition}}`];
  const sampling = site.clock
    ? `reg [1:0] ${pins} = 2'b00; always @(${site.clock}) ${pins} <= ${ports};`
    : `wire [1:0] ${pins} = ${ports};`;
  return spanning(site, `${sampling} \\$${type} `, name, `(.EN(${pins}[1]), .A(${pins}[0])`);
}

function spanning({ label, close }: Site, before: string, name: string, after: string): Token[] {
  return [
    ...lexAt(before, label),
    { ...label, text: name, glued: false },
    ...lexAt(after, label),
    { ...close, glued: false },
    ...lexAt(";", close),
  ];
}
