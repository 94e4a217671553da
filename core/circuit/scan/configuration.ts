/** The JSON file that says what to insert into each module, and what the added ports and cells are called. */
import { z } from "zod";
import { InputError, messageOf } from "../../files/error.ts";
import { didYouMean } from "../../files/suggest.ts";
import { type Design, isEmpty } from "../verilog/design.ts";
import { Names } from "../verilog/rewrite.ts";
import type { Module } from "../verilog/syntax.ts";
import { writeName } from "../../verilog/words.ts";
import { lineOfPath, lineOfSyntaxError } from "./json_lines.ts";
import { STRATEGY_NAMES } from "./strategies.ts";

const identifier = z.string().refine(
  (name) => writeName(name) === name,
  "must be a plain Verilog name, and no keyword",
);

function strict<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys") return undefined;
      const known = Object.keys(shape);
      return `has the unknown key "${issue.keys[0]}". ${didYouMean(issue.keys[0], known)}Its keys: ${
        known.join(", ")
      }.`;
    },
  });
}

/** A name and port names, any of which a file may leave out. */
function part<Role extends string>(name: string, ports: Readonly<Record<Role, string>>) {
  const roles = Object.entries<string>(ports).map(([role, port]) => [role, identifier.default(port)]);
  const rsnPorts = strict(Object.fromEntries(roles)).prefault({}).transform((names) =>
    names as Record<Role, string>
  );
  return strict({ "name": identifier.default(name), "rsn-ports": rsnPorts }).prefault({});
}

const implementation = strict({
  "host-interface": part("rsn_host_port", {
    host_scan_in: "SI",
    host_scan_out: "SO",
    host_select: "SEL",
    host_reset: "RST",
    host_capture_en: "CE",
    host_shift_en: "SE",
    host_update_en: "UE",
    host_clock: "TCK",
  }),
  "client-interface": part("rsn_client_port", {
    client_scan_in: "TO_SI",
    client_scan_out: "FROM_SO",
    client_select: "TO_SEL",
  }),
  "sib": strict({ name: identifier.default("assay_sib") }).prefault({}),
  "segment-control": part("assay_segment_control", { drive: "DRIVE" }),
  "scan-register": part("assay_scan_register", {
    drive: "DRIVE",
    data_in: "PI",
    data_out: "PO",
    inverted_in: "PIN",
    inverted_out: "PON",
  }),
  "boundary-cell": part("assay_boundary_cell", { drive: "DRIVE", data_in: "PI", data_out: "PO" }),
}).prefault({});

const moduleEntry = strict({
  "name": z.string().optional(),
  "excluded-ports": z.array(z.string()).default([]),
  "strategy": z.enum(STRATEGY_NAMES, {
    error: ({ input }) =>
      `${input === undefined ? "is missing" : `cannot be ${JSON.stringify(input)}`}. ` +
      `${didYouMean(String(input), STRATEGY_NAMES)}The strategies: ${STRATEGY_NAMES.join(", ")}.`,
  }),
  "is-top-level": z.boolean().default(false),
});

const schema = strict({ implementation, modules: z.record(z.string(), moduleEntry) });

export type Implementation = z.infer<typeof implementation>;
export type ModuleEntry = z.infer<typeof moduleEntry>;

export interface Configuration {
  readonly implementation: Implementation;
  readonly modules: ReadonlyMap<string, ModuleEntry>;
  /** A fault in the value at this path of keys, with its line in the file. */
  fault(path: readonly PropertyKey[], reason: string, hint?: string): InputError;
}

export function parseConfiguration(text: string, file: string): Configuration {
  const fault = (path: readonly PropertyKey[], reason: string, hint?: string) => {
    const line = lineOfPath(text, path);
    return new InputError(reason, { file, line, text: text.split("\n")[line - 1].trim() }, hint);
  };
  const result = schema.safeParse(parseJson(text, file));
  if (!result.success) {
    const [issue] = result.error.issues;
    const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
    const reason = issue.message.replace(
      /^Invalid input: expected (.*), received (.*)/,
      (_, wanted, found) =>
        found === "undefined"
          ? "is missing"
          : `must be of type ${wanted.replace("record", "object")}, not ${found}`,
    );
    throw fault(path, `${issue.path.join(".") || "the configuration"} ${reason}`);
  }
  return {
    implementation: result.data.implementation,
    modules: new Map(Object.entries(result.data.modules)),
    fault,
  };
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error).replace(/, (\.\.\.)?"[^]*| in JSON at [^]*| at position [^]*/, "");
    throw new InputError(`not valid JSON: ${reason}`, { file, line: lineOfSyntaxError(text) });
  }
}

/** The text of a configuration that makes the whole of `top` testable, with names that are free in it. */
export function createConfiguration(design: Design, top: Module, excluded: readonly string[]): string {
  const modules = design.below([top]).reverse();
  checkExcluded(excluded, modules);
  const defaults = implementation.parse({});
  const taken = modules.map((module) => Names.of(module));
  const host = defaults["host-interface"];
  let ports = Object.entries(host["rsn-ports"]);
  while (ports.some(([, port]) => taken.some((names) => names.has(port)))) {
    ports = ports.map(([role, port]) => [role, `RSN_${port}`]);
  }
  const entries = modules.map((module): [string, ModuleEntry] => [module.name, {
    "name": module.name,
    "excluded-ports": module.ports.map(({ name }) => name).filter((name) => excluded.includes(name)),
    "strategy": module === top ? "full-scan-sib" : isEmpty(module) ? "skip" : "internal-scan-sib",
    "is-top-level": module === top,
  }]);
  const configuration = {
    implementation: { ...defaults, "host-interface": { ...host, "rsn-ports": Object.fromEntries(ports) } },
    modules: Object.fromEntries(entries),
  };
  return `${JSON.stringify(configuration, undefined, 2)}\n`;
}

/** Checks that the excluded ports exist. Otherwise a misspelt clock would silently get a boundary cell. */
export function checkExcluded(excluded: readonly string[], modules: readonly Module[]): void {
  const ports = new Set(modules.flatMap(({ ports }) => ports.map(({ name }) => name)));
  for (const name of excluded) {
    if (ports.has(name)) continue;
    throw new InputError(
      `no module has a port "${name}" to exclude`,
      undefined,
      didYouMean(name, ports).trim(),
    );
  }
}

/** Checks a configuration against the netlist, and gives the top module. */
export function topOf(configuration: Configuration, design: Design, named?: string): Module {
  const { modules, fault } = configuration;
  const defined = new Map(design.netlist.modules.map((module) => [module.name, module]));
  for (const [name, entry] of modules) {
    const module = defined.get(name);
    if (!module) {
      throw fault(
        ["modules", name],
        `${design.netlist.file} has no module "${name}"`,
        didYouMean(name, defined.keys()).trim(),
      );
    }
    if ((entry.name ?? name) !== name) {
      throw fault(["modules", name, "name"], `the entry "${name}" has the name "${entry.name}"`);
    }
    const ports = new Set(module.ports.map((port) => port.name));
    for (const [index, port] of entry["excluded-ports"].entries()) {
      if (ports.has(port)) continue;
      throw fault(
        ["modules", name, "excluded-ports", index],
        `${name} has no port "${port}"`,
        didYouMean(port, ports).trim(),
      );
    }
  }
  const marked = [...modules.keys()].filter((name) => modules.get(name)!["is-top-level"]);
  const top = design.top(named ?? marked[0]);
  const other = marked.find((name) => name !== top.name);
  if (other !== undefined) {
    throw fault(
      ["modules", other, "is-top-level"],
      `${other} is marked as the top level, but that is ${top.name}`,
    );
  }
  return top;
}
