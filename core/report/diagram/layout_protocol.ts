import type { Module } from "./netlist.ts";

/** A module for netlistsvg, or a graph for Graphviz. */
export type LayoutJob = { readonly module: Module } | { readonly dot: string };

export type LayoutAnswer = { readonly svg: string } | { readonly error: string };
