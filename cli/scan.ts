import { BUILT_IN_LIBRARIES } from "../core/circuit/library/open.ts";
import { createConfiguration, parseConfiguration, topOf } from "../core/circuit/scan/configuration.ts";
import { insertNetwork, type Network } from "../core/circuit/scan/insert.ts";
import { mapOf, type ScanMap } from "../core/circuit/scan/map.ts";
import { outputsOf } from "../core/circuit/scan/outputs.ts";
import { summaryOf, treeOf } from "../core/circuit/scan/tree.ts";
import { Design } from "../core/circuit/verilog/design.ts";
import { parseVerilog } from "../core/circuit/verilog/parse.ts";
import { InputError } from "../core/files/error.ts";
import { statOf } from "../core/files/exists.ts";
import { writeTogether } from "../core/files/outputs.ts";
import { didYouMean } from "../core/files/suggest.ts";
import { readText } from "../core/files/text.ts";
import { describeFlags, type FlagValues, parseArguments } from "./arguments.ts";

export const ACTIONS = ["create-config", "visualize-config", "apply-config"] as const;

export const FLAGS = {
  "input": { value: "FILE", help: "the netlist, in structural Verilog" },
  "output": { value: "FILE", help: "apply-config: the new netlist; its map and proofs go beside it" },
  "configuration": { value: "FILE", help: "the JSON configuration, which create-config writes" },
  "cell-library": { value: "LIBRARY", help: `${BUILT_IN_LIBRARIES.join(", ")}, or a Liberty file` },
  "top-module": { value: "MODULE", help: "the top module, when several could be" },
  "exclude-port": {
    value: "PORT",
    repeats: true,
    help: "give ports of this name, such as a clock, no boundary cell",
  },
  "target": { value: "ACTION", choices: ACTIONS, help: "another way to give the action" },
  "help": { short: "h", help: "print this help" },
} as const;

type Flags = FlagValues<typeof FLAGS>;

const USAGE = `Usage: assay scan create-config    --input NETLIST --configuration FILE [flags]
       assay scan visualize-config --input NETLIST --configuration FILE [flags]
       assay scan apply-config     --input NETLIST --configuration FILE --output NETLIST [flags]`;

/** `assay scan`: plans, shows and inserts a reconfigurable scan network. */
export async function main(args: string[]): Promise<number> {
  const { flags, words } = parseArguments(args, FLAGS);
  if (flags.help) {
    console.log(`${USAGE}\n\nInserts a reconfigurable scan network, and writes the tasks that prove it.\n`);
    console.log(describeFlags(FLAGS));
    return 0;
  }
  const [word, ...more] = flags.target ? [flags.target, ...words] : words;
  const action = ACTIONS.find((action) => action === word);
  if (!action || more.length > 0) {
    const reason = action
      ? `unexpected "${more[0]}"`
      : word
      ? `unknown action "${word}"`
      : "scan needs an action";
    throw new InputError(
      reason,
      undefined,
      `${word && !action ? didYouMean(word, ACTIONS) : ""}\n${USAGE}`.trim(),
    );
  }
  const needed = (flag: "input" | "output" | "configuration") => {
    if (!flags[flag]) throw new InputError(`${action} needs --${flag} FILE`, undefined, USAGE);
    return flags[flag];
  };
  const [input, configuration] = [needed("input"), needed("configuration")];
  const output = action === "apply-config" ? needed("output") : undefined;

  const text = await readText(input);
  const design = await Design.open(parseVerilog(text, input), flags["cell-library"]);
  if (action === "create-config") {
    await create(design, configuration, flags);
    return 0;
  }
  const network = await insert(design, configuration, flags);
  const map = mapOf(network);
  if (output === undefined) {
    show(network, map);
    return 0;
  }
  const { files, mapFile, taskFile } = outputsOf(network, map, text, output);
  writeTogether(files, [input, configuration, flags["cell-library"] ?? input]);
  show(network, map);
  console.log(`Wrote ${output} and its map, ${mapFile}.\nTo prove it: assay ${taskFile}`);
  return 0;
}

function excludedPorts(flags: Flags): string[] {
  return (flags["exclude-port"] ?? []).flatMap((list) => list.split(","));
}

async function create(design: Design, file: string, flags: Flags): Promise<void> {
  const text = createConfiguration(design, design.top(flags["top-module"]), excludedPorts(flags));
  const earlier = statOf(file)?.isFile ? await readText(file) : "";
  const backup: [string, string][] = earlier !== "" && earlier !== text ? [[`${file}.bak`, earlier]] : [];
  writeTogether(new Map([...backup, [file, text]]), [design.netlist.file]);
  if (backup.length > 0) console.log(`Kept the earlier ${file} as ${file}.bak.`);
  console.log(`Wrote ${file}. Choose each module's strategy there, then run apply-config.`);
}

async function insert(design: Design, file: string, flags: Flags): Promise<Network> {
  const configuration = parseConfiguration(await readText(file), file);
  const top = topOf(configuration, design, flags["top-module"]);
  return insertNetwork(design, top, configuration, excludedPorts(flags));
}

function show({ notes }: Network, map: ScanMap): void {
  console.log([treeOf(map), `${summaryOf(map)}.`, ...notes].join("\n"));
}
