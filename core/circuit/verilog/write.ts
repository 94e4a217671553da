import { forEachExpression, forEachReference } from "./expressions.ts";
import type { Expression, Instance, Module, Net, Netlist, Range } from "./syntax.ts";
import { writeName } from "../../verilog/words.ts";

const LINE_WIDTH = 100;

export function writeRange(range: Range): string {
  return `[${range.left}:${range.right}]`;
}

export function writeExpression(expression: Expression): string {
  switch (expression.kind) {
    case "net":
      return writeName(expression.name);
    case "select": {
      const { name, left, right } = expression;
      return writeName(name) + (left === right ? `[${left}]` : writeRange(expression));
    }
    case "constant":
      return expression.text;
    case "concat": {
      const parts = `{${expression.parts.map(writeExpression).join(", ")}}`;
      return expression.repeat === undefined ? parts : `{${expression.repeat}${parts}}`;
    }
    case "call": {
      const name = /^\$\w+$/.test(expression.operator) ? expression.operator : writeName(expression.operator);
      return `${name}(${expression.operands.map(writeExpression).join(", ")})`;
    }
    case "operation": {
      const [a, b, c] = expression.operands.map((operand) =>
        operand.kind === "operation" ? `(${writeExpression(operand)})` : writeExpression(operand)
      );
      return c ? `${a} ? ${b} : ${c}` : b ? `${a} ${expression.operator} ${b}` : expression.operator + a;
    }
  }
}

/** The text of a netlist. Every net is declared, and only the comments that open the file are kept. */
export function writeVerilog(netlist: Netlist): string {
  const preamble = netlist.preamble ? [`${netlist.preamble}\n`] : [];
  return [...preamble, ...netlist.modules.map(writeModule)].join("\n");
}

export function writeModule(module: Module): string {
  const lines = [...module.directives ?? []];
  const add = (indent: string, attributes: readonly string[] | undefined, text: string) => {
    for (const attribute of attributes ?? []) lines.push(`${indent}(* ${attribute} *)`);
    lines.push(indent + text);
  };
  const ports = module.ports.map(({ name, expression }) => {
    if (!expression) return writeName(name);
    const empty = expression.kind === "concat" && expression.parts.length === 0;
    return `.${writeName(name)}(${empty ? "" : writeExpression(expression)})`;
  });
  add("", module.attributes, writeList(`module ${writeName(module.name)}`, ports, ""));
  const isParameter = (keyword: string) => keyword === "parameter" || keyword === "localparam";
  for (const { keyword, text } of module.verbatim) if (isParameter(keyword)) lines.push(`  ${text}`);
  for (const net of module.nets.values()) add("  ", net.attributes, writeNet(net));
  for (const name of implicitNets(module)) lines.push(`  wire ${writeName(name)};`);
  for (const { keyword, text } of module.verbatim) if (!isParameter(keyword)) lines.push(`  ${text}`);
  for (const { target, value, timing, attributes } of module.assignments) {
    add(
      "  ",
      attributes,
      `assign ${timing ? `${timing} ` : ""}${writeExpression(target)} = ${writeExpression(value)};`,
    );
  }
  for (const instance of module.instances) add("  ", instance.attributes, writeInstance(instance));
  lines.push("endmodule\n");
  return lines.join("\n");
}

/** The nets that a module uses without declaring them, in the order of their first use. */
export function implicitNets(module: Module): Set<string> {
  const names = new Set<string>();
  const note = ({ name }: { name: string }) => void (module.nets.has(name) || names.add(name));
  forEachExpression(module, (expression) => forEachReference(expression, note));
  for (const { keyword, words } of module.verbatim) {
    if (/^(integer|real|time)$/.test(keyword)) { for (const word of words) names.delete(word); }
  }
  return names;
}

function writeNet({ name, direction, type, range, signed, initial }: Net): string {
  const shape = `${signed ? "signed " : ""}${range ? `${writeRange(range)} ` : ""}${writeName(name)}`;
  const typed = `${type} ${shape}${initial ? ` = ${writeExpression(initial)}` : ""};`;
  if (!direction) return typed;
  return type === "wire" ? `${direction} ${shape};` : `${direction} ${shape};\n  ${typed}`;
}

function writeInstance({ type, primitive, name, range, parameters, connections }: Instance): string {
  const head = [
    primitive ? type : writeName(type),
    parameters,
    name && writeName(name),
    range && writeRange(range),
  ];
  const items = connections.map(({ port, value }) => {
    const text = value ? writeExpression(value) : "";
    return port === undefined ? text : `.${writeName(port)}(${text})`;
  });
  return writeList(head.filter(Boolean).join(" "), items, "  ");
}

function writeList(head: string, items: readonly string[], indent: string): string {
  const line = `${head} (${items.join(", ")});`;
  if (line.length <= LINE_WIDTH) return line;
  return `${head} (\n${indent}  ${items.join(`,\n${indent}  `)}\n${indent});`;
}
