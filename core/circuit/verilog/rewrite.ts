/** Changes to a module that every rewrite of a netlist needs. Each gives a new module. */
import { parseVerbatim } from "./parse_verbatim.ts";
import { Scanner } from "./scanner.ts";
import type { Expression, Module, Select, Verbatim, Whole } from "./syntax.ts";
import { implicitNets, writeExpression } from "./write.ts";
import { writeName } from "../../verilog/words.ts";

type Change = (expression: Expression) => Expression;

/** Applies a change to every part of an expression, innermost first. */
export function rewrite(expression: Expression, change: Change): Expression {
  const each = (inner: readonly Expression[]) => inner.map((part) => rewrite(part, change));
  if (expression.kind === "concat") return change({ ...expression, parts: each(expression.parts) });
  if (expression.kind !== "operation" && expression.kind !== "call") return change(expression);
  return change({ ...expression, operands: each(expression.operands) });
}

/** Rewrites the expressions of a module's ports, assignments and connections. */
export function rewriteExpressions(module: Module, change: Change): Module {
  return {
    ...module,
    ports: module.ports.map((port) =>
      port.expression ? { ...port, expression: rewrite(port.expression, change) } : port
    ),
    assignments: module.assignments.map((assignment) => ({
      ...assignment,
      target: rewrite(assignment.target, change),
      value: rewrite(assignment.value, change),
    })),
    instances: module.instances.map((instance) => {
      let changed = false;
      const connections = instance.connections.map((connection) => {
        const value = connection.value && rewrite(connection.value, change);
        if (value === connection.value) return connection;
        changed = true;
        return { port: connection.port, value };
      });
      return changed ? { ...instance, connections } : instance;
    }),
  };
}

/** A change that touches only references to nets; `replace` leaves one as it is by giving undefined. */
export function onReferences(replace: (reference: Whole | Select) => Expression | undefined): Change {
  return (part) => (part.kind === "net" || part.kind === "select") && replace(part) || part;
}

function renaming(names: ReadonlyMap<string, string>): Change {
  return onReferences((reference) => {
    const name = names.get(reference.name);
    return name === undefined ? undefined : { ...reference, name };
  });
}

/** Makes every use of these nets a use of another. Declarations, and ports that are plain names, stay. */
export function renameUses(module: Module, names: ReadonlyMap<string, string>): Module {
  if (names.size === 0) return module;
  const verbatim = module.verbatim.map((item) => {
    if (item.keyword === "specify" || ![...item.words].some((word) => names.has(word))) return item;
    const edits: Edit[] = [];
    let afterDot = false;
    for (const scanner = new Scanner(item.text, module.file); scanner.kind !== "end";) {
      const { start } = scanner;
      const name = scanner.atName && !afterDot ? names.get(scanner.text) : undefined;
      const isKeyword = scanner.kind === "word" && writeName(scanner.text) !== scanner.text;
      afterDot = scanner.is(".");
      scanner.next();
      if (name !== undefined && !isKeyword) edits.push({ start, end: scanner.taken, text: writeName(name) });
    }
    return edited(item, edits, module);
  });
  return { ...rewriteExpressions(module, renaming(names)), verbatim };
}

/** Makes processes assign to other nets, while they go on reading the same ones. */
export function renameTargets(module: Module, names: ReadonlyMap<string, string>): Module {
  const verbatim = module.verbatim.map((item) => {
    const edits = item.targets.map(({ expression, start, end }) => {
      return { start, end, text: writeExpression(rewrite(expression, renaming(names))) };
    });
    return edits.length > 0 ? edited(item, edits, module) : item;
  });
  return { ...module, verbatim };
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A text with pieces replaced. The edits are in order and do not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const pieces = edits.map((edit, index) => text.slice(edits[index - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join("") + text.slice(edits.at(-1)?.end ?? 0);
}

function edited(item: Verbatim, edits: readonly Edit[], module: Module): Verbatim {
  const scanner = new Scanner(applyEdits(item.text, edits), module.file);
  const again = parseVerbatim({ scanner, nets: module.nets, parameters: new Map(), parametric: false });
  return { ...again!, line: item.line };
}

/** Every word of a module's processes, functions and other items that are kept as text. */
export function verbatimWords(module: Module): Set<string> {
  const words = new Set<string>();
  for (const item of module.verbatim) for (const word of item.words) words.add(word);
  return words;
}

/** Hands out names that nothing in a module has. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  static of(module: Module): Names {
    const named = [...module.nets.values(), ...module.ports, ...module.instances].map(({ name }) => name);
    return new Names([...named, ...implicitNets(module), ...verbatimWords(module)]);
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  /** The wanted name, with a number after it if it is taken. */
  fresh(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#taken.has(name); count++) name = `${wanted}_${count}`;
    this.#taken.add(name);
    return name;
  }
}
