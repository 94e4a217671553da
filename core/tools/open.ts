import { InputError } from "../files/error.ts";
import { KNOWN_TOOLS } from "./catalog.ts";
import { Children } from "./children.ts";
import { embeddedPrograms } from "./embedded/programs.ts";
import { MemoryWatch } from "./memory.ts";
import { searchPath } from "./search.ts";
import { type Installed, systemProgram, whyUnusable } from "./system.ts";
import type { Program, Toolchain, ToolchainSettings } from "./toolchain.ts";

const EMBEDDED = ["yosys", "abc", "z3"];

/** Under `--toolchain embedded`, only programs that are not solvers are still taken from PATH. */
const SOLVER = /solver|engine|smtbmc/;

/** The result of looking for a program: the program, or a sentence that says where it was looked for. */
type Lookup = { readonly program: Installed } | { readonly missing: string };

/** The programs of one run. */
export function openToolchain(settings: ToolchainSettings = {}): Toolchain {
  const kind = settings.kind ?? "auto";
  const children = new Children();
  const lookups = new Map<string, Promise<Lookup>>();
  let embedded: Promise<Record<string, Installed>> | undefined;

  const embeddedProgram = async (name: string) => (await (embedded ??= embeddedPrograms(children)))[name];

  function namedByUser(name: string): string | undefined {
    const variable = kind === "embedded" ? undefined : KNOWN_TOOLS[name]?.variable;
    return settings.paths?.[name] ?? ((variable && Deno.env.get(variable)) || undefined);
  }

  async function lookUp(name: string): Promise<Lookup> {
    const known = KNOWN_TOOLS[name];
    const named = namedByUser(name);
    if (named !== undefined) {
      // SBY hands the text to a shell, and its users write `--yosys "yosys -m ghdl"`.
      const [first = "", ...leading] = searchPath(named) ? [named] : splitWords(named);
      const path = searchPath(first);
      if (path) return { program: systemProgram(name, path, children, leading) };
      return { missing: `it is set to "${named}", which is not a program` };
    }
    const system: Lookup =
      kind === "embedded" && (EMBEDDED.includes(name) || SOLVER.test(known?.purpose ?? ""))
        ? { missing: "--toolchain embedded takes no solver from PATH" }
        : await fromPath(name, known?.commands ?? [name], children);
    if ("program" in system || kind === "system" || !EMBEDDED.includes(name)) return system;
    return { program: await embeddedProgram(name) };
  }

  function view(memory?: MemoryWatch): Toolchain {
    const lookup = (name: string) => lookups.get(name) ?? lookups.set(name, lookUp(name)).get(name)!;
    const bind = (program: Installed): Program => ({
      ...program,
      start: (args, options) => program.start(args, options, memory),
    });
    return {
      async find(name) {
        const found = await lookup(name);
        return "program" in found ? bind(found.program) : undefined;
      },
      async require(name) {
        const found = await lookup(name);
        if ("program" in found) return bind(found.program);
        throw new InputError(`${name} was not found: ${found.missing}`, undefined, advice(name));
      },
      embedded: async (name) => bind(await embeddedProgram(name)),
      mayReplace: (name) => kind === "auto" && namedByUser(name) === undefined,
      withMemoryLimit: (bytes, onExceeded) => view(new MemoryWatch(bytes, onExceeded)),
      [Symbol.asyncDispose]: () => memory ? Promise.resolve() : children[Symbol.asyncDispose](),
    };
  }
  return view();
}

/** Splits at blanks outside quotes, and drops the quotes. Nothing is expanded. */
function splitWords(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

async function fromPath(name: string, commands: readonly string[], children: Children): Promise<Lookup> {
  let missing = `looked for ${commands.join(", ")} on PATH`;
  for (const command of commands) {
    const path = searchPath(command);
    if (!path) continue;
    const program = systemProgram(name, path, children);
    const fault = await whyUnusable(program);
    if (!fault) return { program };
    missing = `${path} cannot serve: ${fault}`;
  }
  return { missing };
}

function advice(name: string): string {
  const variable = KNOWN_TOOLS[name]?.variable;
  return `Install it, or name it ${variable ? `in ${variable} or ` : ""}under [tools] in assay.toml` +
    (EMBEDDED.includes(name) ? "; with neither, --toolchain auto uses the embedded one." : ".");
}
