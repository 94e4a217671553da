/**
 * The GHDL plugin gives its cells no `src` attribute, but it names each property after its label and the labels
 * around it, and numbers the others in order. That leads back to the line. Where it is ambiguous, none is given.
 */
import { resolve } from "path";
import { decodeText } from "../../files/text.ts";
import type { Task } from "../../taskfile/task.ts";
import { filesNamed } from "../script/statements.ts";
import { ghdlArguments, VHDL_FILE } from "./commands.ts";
import { outlineOf, type VhdlStatement } from "./outline.ts";

interface Cell {
  readonly type: string;
  readonly attributes: Record<string, string | undefined>;
}

/** A property's cell, and what its name says. */
interface Named {
  readonly cell: Cell;
  readonly kind: string;
  /** The instances that it was flattened out of. */
  readonly instances: readonly string[];
  /** Its scopes, and then its label or number. */
  readonly labels: readonly string[];
}

/** Yosys's JSON, with the file and line of each property that came from VHDL. */
export function withVhdlPlaces(netlist: string, task: Task, sourceDirectory: string): string {
  const statements = vhdlFiles(task, sourceDirectory).flatMap((file) =>
    outlineOf(decodeText(Deno.readFileSync(resolve(sourceDirectory, file))), file)
  );
  const design: { modules: Record<string, { cells: Record<string, Cell> }> } = JSON.parse(netlist);
  for (const [module, { cells }] of Object.entries(design.modules)) {
    const properties = Object.entries(cells).flatMap(([name, cell]) => named(name, cell) ?? []);
    for (const group of Map.groupBy(properties, ({ instances }) => instances.join(" ")).values()) {
      const entity = group[0].instances.reduce(
        (parent, instance) => labelled(within(parent, statements), "instance", labelsOf(instance))?.of,
        entityOf(module, statements),
      );
      place(group, within(entity, statements));
    }
  }
  return JSON.stringify(design);
}

/** The files that `ghdl` commands name, and the task's other VHDL files, which a shell line may have analysed. */
function vhdlFiles({ script, files, inlineFiles }: Task, directory: string): string[] {
  const copied = [...files, ...inlineFiles].map(({ name }) => name).filter((name) => VHDL_FILE.test(name));
  const found = [...ghdlArguments(script), ...copied].flatMap((word) => filesNamed(word, directory));
  return [...Map.groupBy(found, (file) => resolve(directory, file)).values()].map(([first]) => first);
}

function named(name: string, cell: Cell): Named | undefined {
  const kind = /^\$(assert|assume|cover)$/.exec(cell.type)?.[1];
  if (!kind || cell.attributes.src) return undefined;
  const parts = cell.attributes.hdlname?.trim().split(" ") ?? [name];
  return { cell, kind, instances: parts.slice(0, -1), labels: labelsOf(parts.at(-1)!) };
}

/** Without the index that each pass of a generate loop has: `:1`, or in later versions `[1]`. */
function labelsOf(name: string): string[] {
  return name.toLowerCase().replace(/(?<=\w):\d+|\[-?\d+\]/g, "").match(/\w+/g) ?? [""];
}

/** GHDL names a module after its entity, and adds the values of its generics. */
function entityOf(module: string, statements: readonly VhdlStatement[]): string | undefined {
  const entities = new Set(statements.flatMap(({ entity }) => entity ?? []));
  const fits = (entity: string) =>
    module.toLowerCase().startsWith(entity) &&
    /^(_(B\w+|\d+|[\da-f]{40}))*$/.test(module.slice(entity.length));
  return [...entities].filter(fits).sort((a, b) => b.length - a.length)[0];
}

/** If the entity is not known, any statement may be meant. */
function within(entity: string | undefined, statements: readonly VhdlStatement[]): VhdlStatement[] {
  return statements.filter((statement) => !entity || !statement.entity || statement.entity === entity);
}

function labelled(
  statements: readonly VhdlStatement[],
  kind: string,
  labels: readonly string[],
): VhdlStatement | undefined {
  const alike = statements.filter((statement) =>
    statement.kind === kind && statement.label === labels.at(-1)
  );
  const inScope = alike.filter(({ scopes }) => scopes.join() === labels.slice(0, -1).join());
  return [alike, inScope].find(({ length }) => length === 1)?.[0];
}

function place(properties: readonly Named[], statements: readonly VhdlStatement[]): void {
  const numberOf = ({ labels }: Named) => Number(/^n?(\d+)$/.exec(labels.at(-1)!)?.[1]);
  const numbered = properties.filter(numberOf).sort((a, b) => numberOf(a) - numberOf(b));
  const found = new Map<Named, VhdlStatement | undefined>();
  for (const property of properties.filter((property) => !numberOf(property))) {
    const { kind, labels } = property;
    // GHDL adds a cover of the antecedent to each assertion that has one.
    const added = kind === "cover" && labels.at(-1) === "cover";
    found.set(
      property,
      added ? labelled(statements, "assert", labels.slice(0, -1)) : labelled(statements, kind, labels),
    );
  }
  for (const [kind, cells] of Map.groupBy(numbered, ({ kind }) => kind)) {
    const unlabelled = statements.filter((statement) => statement.kind === kind && !statement.label);
    for (const [index, cell] of cells.entries()) found.set(cell, inOrder(unlabelled, index, cells.length));
  }
  if (!statements.some(({ kind, label }) => kind === "cover" && !label)) {
    for (const [index, cell] of numbered.entries()) {
      if (cell.kind === "cover" && numbered[index - 1]?.kind === "assert") {
        found.set(cell, found.get(numbered[index - 1]));
      }
    }
  }
  for (const [{ cell }, statement] of found) {
    if (statement) cell.attributes.src = `${statement.file}:${statement.line}`;
  }
}

/** The statement of one of `count` numbered cells, if each statement can be seen to have made its own. */
function inOrder(
  statements: readonly VhdlStatement[],
  index: number,
  count: number,
): VhdlStatement | undefined {
  if (statements.some(({ repeats }) => repeats)) return statements.length === 1 ? statements[0] : undefined;
  return statements.length === count ? statements[index] : undefined;
}
