/** The `always` blocks that Yosys writes for flip-flops and latches that no library cell stands for. */
import { InputError } from "../../files/error.ts";
import { parseVerilog } from "../verilog/parse.ts";
import { Scanner } from "../verilog/scanner.ts";
import type { Expression, Verbatim } from "../verilog/syntax.ts";

/** A process that stores into one target. */
export interface Process {
  readonly kind: "flip-flop" | "latch";
  readonly target: Expression;
  /** It stores when this rises, or for a latch while it is true. */
  readonly clock: Expression;
  readonly next: Expression;
  /** While `active` is true the target is `value`, whatever the clock does. */
  readonly forced?: { readonly active: Expression; readonly value: Expression };
}

type Statement = { readonly value: string } | {
  readonly test: string;
  readonly yes: Statement;
  readonly no?: Statement;
};

export function readProcess({ text, line }: Verbatim, file: string): Process {
  const refuse = (): never => {
    const hint = "Synthesise the design first; Yosys's write_verilog -noexpr writes cells only.";
    throw new InputError("this always block is not a plain flip-flop or latch", { file, line }, hint);
  };
  const words = lexWords(text);
  let at = 1;
  let target: string | undefined;
  const take = (word: string) => words[at] === word && ++at > 0;
  const until = (...ends: string[]): string => {
    const start = at;
    for (let depth = 0; depth > 0 || !ends.includes(words[at] ?? refuse()); at++) {
      depth += Number(words[at] === "(") - Number((words[at] ?? refuse()) === ")");
    }
    return words.slice(start, at++).join(" ");
  };
  function statement(depth: number): Statement {
    if (depth > 100) refuse();
    if (take("begin")) {
      const inner = statement(depth + 1);
      return take("end") ? inner : refuse();
    }
    if (take("if")) {
      const test = take("(") ? until(")") : refuse();
      return { test, yes: statement(depth + 1), no: take("else") ? statement(depth + 1) : undefined };
    }
    const assigned = until("<=", "=");
    return (target ??= assigned) === assigned ? { value: until(";") } : refuse();
  }
  const valueOf = (part?: Statement): string =>
    !part
      ? target!
      : "value" in part
      ? part.value
      : `((${part.test}) ? ${valueOf(part.yes)} : ${valueOf(part.no)})`;
  const parsed = (source: string): Expression => {
    try {
      return parseVerilog(`module m; assign y = ${source} ; endmodule`, file).modules[0].assignments[0].value;
    } catch (error) {
      if (error instanceof InputError) refuse();
      throw error;
    }
  };

  const events = take("@") && !take("*") && take("(") ? until(")").split(/ (?:,|or) /) : [];
  const edges = events.filter((event) => /^(pos|neg)edge /.test(event))
    .map((event) => event.replace("posedge ", "").replace("negedge ", "! "));
  let body: Statement | undefined = statement(0);
  if (at < words.length || (edges.length > 0 && edges.length < events.length)) refuse();

  // Each leading `if` on an edge of the list is a set or a reset; in a latch, each but the last `if` is.
  const overrides: { test: string; yes: Statement }[] = [];
  while (body && "test" in body && (edges.length > 0 ? edges.length > 1 : body.no)) {
    const index = edges.indexOf(body.test.replace(/^~/, "!"));
    if (index < 0 && edges.length > 0) refuse();
    edges.splice(index, 1);
    overrides.push(body);
    body = body.no;
  }
  if (edges.length > 1) refuse();
  const latch = edges.length > 0
    ? undefined
    : body && "test" in body && "value" in body.yes
    ? body
    : refuse();
  const value = overrides.reduceRight(
    (rest, { test, yes }) => `((${test}) ? ${valueOf(yes)} : ${rest})`,
    "0",
  );
  return {
    kind: latch ? "latch" : "flip-flop",
    target: parsed(target!),
    clock: parsed(latch ? `| (${latch.test})` : edges[0]),
    next: parsed(valueOf(latch ? latch.yes : body)),
    forced: overrides.length === 0 ? undefined : {
      active: parsed(overrides.map(({ test }) => `(| (${test}))`).join(" || ")),
      value: parsed(value),
    },
  };
}

/** The tokens of a block, with the blank that ends an escaped name. */
function lexWords(text: string): string[] {
  const words: string[] = [];
  for (const scanner = new Scanner(text, ""); scanner.kind !== "end"; scanner.next()) {
    if (scanner.kind !== "attribute") {
      words.push(scanner.kind === "escaped" ? `\\${scanner.text} ` : scanner.text);
    }
  }
  return words;
}
