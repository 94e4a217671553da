#!/usr/bin/env -S deno run -A
/** The command line. Each subcommand's code is loaded only when it is named. */
import { InputError } from "../core/files/error.ts";
import { fetchPackages, missingPackages } from "../core/tools/packages.ts";
import { SUBCOMMANDS } from "./subcommands.ts";
import { printError } from "./terminal.ts";

/** As in SBY. */
const USAGE_CODE = 1;

async function fetchMissingPackages(): Promise<void> {
  const missing = missingPackages();
  if (missing.length === 0) return;
  printError("Downloading Yosys, z3 and assay's other packages from npm. This happens once.");
  await fetchPackages(missing);
}

async function main(args: string[]): Promise<number> {
  try {
    await fetchMissingPackages();
    if (!Object.hasOwn(SUBCOMMANDS, args[0])) return await (await import("./sby.ts")).main(args);
    return await (await SUBCOMMANDS[args[0]].load()).main(args.slice(1), SUBCOMMANDS);
  } catch (error) {
    if (args.includes("-E") || !(error instanceof InputError)) throw error;
    printError(`ERROR: ${error.message}`);
    return USAGE_CODE;
  }
}

if (import.meta.main) Deno.exit(await main(Deno.args));
