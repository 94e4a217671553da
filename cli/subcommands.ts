import { importLater } from "../core/files/later.ts";
import type { Subcommands } from "./subcommand.ts";

export const SUBCOMMANDS: Subcommands = {
  init: {
    about: "Write a task file, assay.toml and a CI workflow for a design",
    load: () => importLater("./init.ts", import.meta),
  },
  run: { about: "Run the tasks of many files and folders", load: () => importLater("./run.ts", import.meta) },
  report: {
    about: "Build one HTML report from work directories",
    load: () => importLater("./report.ts", import.meta),
  },
  doctor: {
    about: "Show which programs were found, and which will be used",
    load: () => importLater("./doctor.ts", import.meta),
  },
  diagram: {
    about: "Draw a schematic or a state machine",
    load: () => importLater("./diagram.ts", import.meta),
  },
  netlist: {
    about: "Measure, lint or tidy a gate-level netlist",
    load: () => importLater("./netlist.ts", import.meta),
  },
  scan: { about: "Work on a netlist's scan network", load: () => importLater("./scan.ts", import.meta) },
  completions: {
    about: "Print a completion script for bash, zsh or fish",
    load: () => importLater("./completions.ts", import.meta),
  },
};
