/** Lets mode equiv read a netlist as a physical flow leaves it, with supply pins and cells that have no function. */
import { isAbsolute, join, relative, resolve } from "path";
import { type CellType, defineCell, type Library } from "../../circuit/library/cell.ts";
import { openLibrary, unknownCellHint } from "../../circuit/library/open.ts";
import { Design } from "../../circuit/verilog/design.ts";
import { forEachReference } from "../../circuit/verilog/expressions.ts";
import { cellModels } from "../../circuit/verilog/models.ts";
import { readVerilog } from "../../circuit/verilog/parse.ts";
import type { Connection, Instance, Module } from "../../circuit/verilog/syntax.ts";
import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import { filesNamed, isFile, statementsOf } from "../../frontend/script/statements.ts";
import { CELL_MODELS } from "../../frontend/yosys/pair.ts";
import type { Job } from "../../job/job.ts";
import { isSupplyName } from "../../model/equivalence/ports.ts";
import type { Line } from "../../taskfile/task.ts";

/** The job as Yosys is to run it, and whether all that was read for it lies in `src/`. */
export async function withCellLibraries(job: Job): Promise<{ job: Job; selfContained: boolean }> {
  const { task, workdir } = job;
  const { netlist, library } = task.options;
  const folder = join(workdir, "src");
  const script = await withSupplyPins(task.script, folder);
  if (netlist === undefined) {
    if (library === undefined) return { job: { ...job, task: { ...task, script } }, selfContained: true };
    throw new InputError("the option library needs the option `netlist FILE`", { file: task.file });
  }
  const libraries = library === undefined
    ? []
    : isFile(resolve(folder, library))
    ? [library]
    : library.split(/[\s,]+/);
  job.progress("reading the netlist");
  const design = await openDesign(netlist, libraries, folder);
  Deno.writeTextFileSync(join(workdir, "model", CELL_MODELS), cellModels(design));
  const options = { ...task.options, top: design.top(task.options.top).name };
  const isInside = (name: string) => {
    const path = relative(folder, resolve(folder, name));
    return !path.startsWith("..") && !isAbsolute(path);
  };
  return {
    job: { ...job, task: { ...task, script, options } },
    selfContained: [netlist, ...libraries].every(isInside),
  };
}

async function openDesign(file: string, names: readonly string[], folder: string): Promise<Design> {
  const netlist = await readVerilog(resolve(folder, file), file);
  const libraries = await Promise.all(names.map((name) => openLibrary(name, folder)));
  const design = libraries.length === 0 ? await Design.open(netlist) : new Design(netlist, {
    name: libraries.map(({ name }) => name).join(", "),
    cell: (name) => libraries.map((library) => library.cell(name)).find(Boolean),
    names: () => libraries.flatMap((library) => library.names()),
  });
  return new Design(netlist, withPhysicalCells(design));
}

/** Adds the cells that the library omits and that touch only supplies, and the supply pins that it omits. */
function withPhysicalCells(design: Design): Library {
  const cells = new Map<string, CellType>();
  for (const module of design.netlist.modules) {
    const isSupply = supplyTest(design, module);
    for (
      const instance of module.instances.filter((instance) =>
        !instance.primitive && !design.moduleOf(instance)
      )
    ) {
      const known = design.cellOf(instance);
      if (!known && !instance.connections.every(isSupply)) throw unknownCell(design, module, instance);
      const cell = cells.get(instance.type) ?? known ?? defineCell({ name: instance.type, pins: [] });
      const isNew = (port: string) =>
        !cell.supplies.includes(port) && !cell.pins.some(({ name }) => name === port);
      const added = instance.connections.filter((connection) =>
        connection.port && isNew(connection.port) && isSupply(connection)
      );
      cells.set(
        instance.type,
        added.length === 0
          ? cell
          : { ...cell, supplies: [...cell.supplies, ...added.map(({ port }) => port!)] },
      );
    }
  }
  return { ...design.library, cell: (name) => cells.get(name) ?? design.library.cell(name) };
}

/** Whether a connection is open, or goes only to nets that a supply pin, a declaration or a name marks as supplies. */
function supplyTest(design: Design, { instances, nets }: Module): (connection: Connection) => boolean {
  const supplies = new Set(
    nets.values().filter(({ name, type }) => type.startsWith("supply") || isSupplyName(name)).map((
      { name },
    ) => name),
  );
  for (const instance of instances) {
    const pins = design.cellOf(instance)?.supplies ?? [];
    for (const { port, value } of instance.connections) {
      if (port && value && pins.includes(port)) forEachReference(value, ({ name }) => supplies.add(name));
    }
  }
  return ({ port, value }) => {
    let onlySupplies = port !== undefined;
    if (value) forEachReference(value, ({ name }) => onlySupplies &&= supplies.has(name));
    return onlySupplies;
  };
}

function unknownCell({ library }: Design, { file }: Module, { type, name, line }: Instance): InputError {
  return new InputError(
    `${name} touches a signal, and its cell ${type} is neither a module of the netlist nor in the library`,
    { file, line },
    unknownCellHint(type, library),
  );
}

/** Yosys's `read_liberty` leaves out supply pins, so the script gives the cells those that its sources connect. */
async function withSupplyPins(script: readonly Line[], folder: string): Promise<readonly Line[]> {
  const statements = statementsOf(script);
  const filesOf = (pattern: RegExp) =>
    statements.flatMap(({ commands }) => commands).filter(([name]) => pattern.test(name))
      .flatMap(([, ...words]) => words.flatMap((word) => filesNamed(word, folder)));
  const libraries = filesOf(/^read_liberty$/).filter((file) => !file.endsWith(".gz"));
  if (libraries.length === 0) return script;
  const texts = await Promise.all(
    filesOf(/^read(_verilog)?$/).map((file) => readText(resolve(folder, file))),
  );
  const connected = new Set(texts.flatMap((text) => text.match(/(?<=\.)\w+(?=\s*\()/g) ?? []));
  const suspects = [...connected].filter(isSupplyName);
  if (suspects.length === 0) return script;

  const cells = new Map<string, CellType[]>();
  for (const file of libraries) {
    const library = await openLibrary(resolve(folder, file));
    cells.set(file, library.names().map((name) => library.cell(name)!));
  }
  const additions = (words: readonly string[]) =>
    suspects.flatMap((pin) => {
      const lacking = words.flatMap((word) => filesNamed(word, folder)).flatMap((file) =>
        cells.get(file) ?? []
      )
        .filter(({ pins, supplies }) => supplies.includes(pin) && !pins.some(({ name }) => name === pin));
      return lacking.length > 0 ? `add -input ${pin} 1 ${lacking.map(({ name }) => name).join(" ")}` : [];
    });
  return statements.flatMap(({ lines, commands, document }) => {
    if (document !== undefined || !commands.some(([name]) => name === "read_liberty")) return lines;
    const text = commands.flatMap((
      words,
    ) => [words.join(" "), ...words[0] === "read_liberty" ? additions(words) : []]).join("; ");
    return lines.map(({ line }, index) => ({ line, text: index === 0 ? text : "" }));
  });
}
