import type { Subcommands } from "./subcommand.ts";

export const SUBCOMMANDS: Subcommands = {
  init: {
    about: "Write a task file, assay.toml and a CI workflow for a design",
    load: () => import("./init.ts"),
  },
  run: { about: "Run the tasks of many files and folders", load: () => import("./run.ts") },
  report: {
    about: "Build one HTML report from work directories",
    load: () => import("./report.ts"),
  },
  doctor: {
    about: "Show which programs were found, and which will be used",
    load: () => import("./doctor.ts"),
  },
  diagram: {
    about: "Draw a schematic or a state machine",
    load: () => import("./diagram.ts"),
  },
  netlist: {
    about: "Measure, lint or tidy a gate-level netlist",
    load: () => import("./netlist.ts"),
  },
  scan: { about: "Work on a netlist's scan network", load: () => import("./scan.ts") },
  completions: {
    about: "Print a completion script for bash, zsh or fish",
    load: () => import("./completions.ts"),
  },
};
