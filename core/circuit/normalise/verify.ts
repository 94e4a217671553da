/**
 * The task that proves a rewritten netlist equal to its original. Yosys reads both texts itself, so a fault
 * in assay's parser, rewrites or writer shows as a difference.
 */
import { InputError } from "../../files/error.ts";
import { requireKnownCells } from "../lint/checks.ts";
import { type Design, isEmpty } from "../verilog/design.ts";
import { cellModels } from "../verilog/models.ts";
import { parseVerilog } from "../verilog/parse.ts";
import { skipToken } from "../verilog/parse_verbatim.ts";
import { preprocess } from "../verilog/preprocess.ts";
import { applyEdits, type Edit, rewrite } from "../verilog/rewrite.ts";
import { Scanner } from "../verilog/scanner.ts";
import type { Expression, Module } from "../verilog/syntax.ts";
import { writeExpression, writeRange } from "../verilog/write.ts";
import { writeName } from "../../verilog/words.ts";
import { comparisonScript, declare, shapeOf, UNDEFINED_MODULE, wrapper } from "./comparison.ts";

export const VERIFY_TASK_FILE = "verify.sby";

export interface Verification {
  /** The text of each file, by its name in one folder. */
  readonly files: Readonly<Record<string, string>>;
  /** For each task, the module that it is about: one for each that nothing instantiates. */
  readonly tasks: ReadonlyMap<string, string>;
}

export function verification(design: Design, original: string, rewritten: string): Verification {
  requireKnownCells(design);
  const roots = design.roots().filter((root) => !isEmpty(root));
  if (roots.length === 0) {
    throw new InputError("holds only empty modules, so there is nothing to prove", design.netlist);
  }
  const tasks = new Map(roots.map(({ name }, index) => [`top_${index + 1}`, name]));
  const withExpressions = design.netlist.modules.filter(({ ports }) => ports.some((port) => port.expression));
  const script = [...tasks.keys()].flatMap((task) =>
    (["gold", "gate"] as const).flatMap((name) =>
      comparisonScript(design.netlist, { name, file: `${name}.v` }, "support.sv", `assay_${task}`)
    )
      .map((line) => `${task}: ${line}`)
  );
  const sections = [
    ["[tasks]", ...tasks.keys()],
    ["[options]", "mode equiv"],
    ["[script]", ...script],
    ["[files]", "gold.v", "gate.v", "support.sv"],
  ];
  const wrappers = roots.map((root, index) => wrapper(`assay_top_${index + 1}`, root));
  const files = {
    [VERIFY_TASK_FILE]: sections.map((lines) => `${lines.join("\n")}\n`).join("\n"),
    "gold.v": withPlainPorts(original, withExpressions),
    "gate.v": withPlainPorts(rewritten, withExpressions),
    "support.sv": `${UNDEFINED_MODULE}\n\`ifndef ASSAY_UNDEFINED\n${
      [cellModels(design), ...wrappers].join("\n")
    }\`endif\n`,
  };
  return { files, tasks };
}

/**
 * Yosys cannot read `.a({a1, a0})` in a module's header. Each such module keeps its text under another name,
 * with its inner nets as ports, inside a shell that spells the header out as assignments. Both sides get
 * the shell, so that their registers have the same paths.
 */
function withPlainPorts(text: string, which: readonly Module[]): string {
  if (which.length === 0) return text;
  const names = new Set(which.map(({ name }) => name));
  const modules = new Map(
    parseVerilog(text, "netlist").modules.filter(({ name }) => names.has(name)).map((
      module,
    ) => [module.name, module]),
  );
  const scanner = new Scanner(preprocess(text, "netlist"), "netlist");
  const edits: Edit[] = [];
  while (scanner.kind !== "end") {
    const module = scanner.accept("module") ? modules.get(scanner.text) : void scanner.next();
    if (!module) continue;
    const start = scanner.start;
    scanner.next();
    edits.push({ start, end: scanner.taken, text: writeName(`${module.name}$body`) });
    if (scanner.accept("#")) skipToken(scanner, ")");
    const list = scanner.start;
    skipToken(scanner, ")");
    edits.push({
      start: list,
      end: scanner.taken,
      text: `(${innerPorts(module).map(({ name }) => writeName(name)).join(", ")})`,
    });
  }
  return [applyEdits(scanner.source, edits), ...[...modules.values()].map(shellOf)].join("\n");
}

function innerPorts({ nets }: Module) {
  return [...nets.values()].filter(({ direction }) => direction);
}

function shellOf(module: Module): string {
  const inner = (name: string) => `${name}$inner`;
  const toInner = (part: Expression) => "name" in part ? { ...part, name: inner(part.name) } : part;
  const lines = innerPorts(module).map(({ name, range }) =>
    `wire ${range ? writeRange(range) : ""} ${writeName(inner(name))};`
  );
  const ports = module.ports.map((port) => {
    const { name, line, expression = { kind: "net", name, line } } = port;
    const shape = shapeOf(port, module);
    const [outside, inside] = [writeName(name), writeExpression(rewrite(expression, toInner))];
    if (inside !== "{}") {
      lines.push(
        shape.direction === "input" ? `assign ${inside} = ${outside};` : `assign ${outside} = ${inside};`,
      );
    }
    const signed = expression.kind === "net" && module.nets.get(expression.name)!.signed;
    return declare(`${shape.direction}${signed ? " signed" : ""}`, shape);
  });
  const connections = innerPorts(module).map(({ name }) => `.${writeName(name)}(${writeName(inner(name))})`);
  lines.push(`${writeName(`${module.name}$body`)} assay_body (${connections.join(", ")});`);
  return `module ${writeName(module.name)} (${ports.join(", ")});\n  ${lines.join("\n  ")}\nendmodule\n`;
}
