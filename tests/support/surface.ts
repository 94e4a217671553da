/** What a checkout offers its users: exports with their members, subcommands, flags and their choices. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "./environment.ts";

async function exportsOf(root) {
  const { stdout } = await run(Deno.execPath(), ["doc", "--json", "mod.ts"], { cwd: root });
  const [{ symbols }] = Object.values(JSON.parse(stdout).nodes);
  const values = await import(pathToFileURL(join(root, "mod.ts")).href);
  return symbols.filter(({ declarations }) =>
    declarations.some(({ declarationKind }) => declarationKind === "export")
  )
    .flatMap(({ name, declarations }) => {
      const members = declarations.flatMap(({ def }) => [...def?.properties ?? [], ...def?.methods ?? []]);
      return [
        `export ${name}`,
        ...name in values ? [`value ${name}`] : [],
        ...members.filter(({ accessibility }) => accessibility !== "private").map((member) =>
          `member ${name}.${member.name}`
        ),
      ];
    });
}

async function commandsOf(root) {
  const load = (file) => import(pathToFileURL(join(root, "cli", file)).href);
  const commands = [["assay", await load("sby.ts")], ["assay netlist stats", await load("netlist_stats.ts")]];
  for (const [name, command] of Object.entries((await load("subcommands.ts")).SUBCOMMANDS)) {
    commands.push([`assay ${name}`, await command.load()]);
  }
  return commands.flatMap(([command, { FLAGS, ACTIONS = [] }]) => [
    command,
    ...ACTIONS.map((action) => `${command} ${action}`),
    ...Object.entries(FLAGS).flatMap(([name, { short, value, choices = [] }]) => [
      `${command} --${name}${value ? " VALUE" : ""}`,
      ...short ? [`${command} -${short} is --${name}`] : [],
      ...choices.map((choice) => `${command} --${name}=${choice}`),
    ]),
  ]);
}

export async function surfaceOf(root) {
  return [...new Set([...await exportsOf(root), ...await commandsOf(root)])].sort();
}

if (import.meta.main) console.log((await surfaceOf(Deno.args[0])).join("\n"));
