import { spansOf } from "../../frontend/yosys/spans.ts";
import { stateFinder } from "../../verilog/state_names.ts";
import { plural } from "../view/wording.ts";
import type { StateMachine } from "./state_machines.ts";

const LONGEST_LABEL = 48;

/** The machines in Graphviz's language. `sourceText` gives the text of a file by the path that Yosys read. */
export function stateGraph(
  machines: readonly StateMachine[],
  sourceText: (file: string) => string | undefined,
  most: number,
): { dot: string; note?: string } {
  const total = machines.reduce((sum, { states }) => sum + states.length, 0);
  let room = most;
  const clusters = machines.flatMap((machine, index) => {
    const shown = new Set(machine.states.slice(0, room));
    if (shown.size === 0) return [];
    room -= shown.size;
    const names = namesOf(machine, sourceText);
    const node = (state: string) => `m${index}_${state}`;
    const entries = [...Map.groupBy(machine.entries, ({ to }) => to)].filter(([to]) => shown.has(to));
    return [
      `subgraph cluster_${index} { label=${quoted(machine.register)}; peripheries=0; margin=16`,
      ...[...shown].map((state) =>
        `${node(state)} [label=${quoted(names[state] ?? BigInt(`0x${state}`).toString())}]`
      ),
      ...entries.flatMap(([to, ways]) => [
        `${node(to)}_in [shape=point, width=0.12, fillcolor="#1b2129", color="#1b2129"]`,
        `${node(to)}_in -> ${node(to)} [label=${quoted(` ${ways.map(({ when }) => when).join(", ")}`)}]`,
      ]),
      ...machine.transitions.filter(({ from, to }) => shown.has(from) && shown.has(to))
        .map(({ from, to, when }) =>
          `${node(from)} -> ${node(to)} [label=${quoted(wrapped(when))}, labeltooltip=${quoted(when)}]`
        ),
      "}",
    ];
  });
  const dot = [
    'digraph states { graph [fontname="Helvetica", nodesep=0.5]',
    'node [fontname="Helvetica", shape=box, style="rounded,filled", fillcolor="#e8f0fc", color="#1559c7"]',
    'edge [fontname="Courier", fontsize=11, color="#57616e"]',
    ...clusters,
    "}",
  ].join("\n");
  return {
    dot,
    note: total > most ? `Cut down to the first ${most} of ${plural(total, "state")}.` : undefined,
  };
}

/** The names of the states, from the register's enum, or else from the constants in its module. */
function namesOf(
  { register, net }: StateMachine,
  sourceText: (file: string) => string | undefined,
): Record<string, string> {
  const members = Object.entries(net?.attributes ?? {}).filter(([key]) => /^enum_value_[01]+$/.test(key));
  if (members.length > 0) {
    return Object.fromEntries(members.map(([key, name]) => [
      BigInt(`0b${key.slice("enum_value_".length)}`).toString(16),
      name.replace(/^\\|\/\d+$/g, ""),
    ]));
  }
  // After flattening, `src` lists the locations of the instances as well as that of the declaration.
  for (const { file, line } of spansOf(net?.attributes?.src)) {
    const names = stateFinder(sourceText(file) ?? "")(line, register.split(".").at(-1)!);
    if (names) return names;
  }
  return {};
}

/** Breaks a condition into lines before its operators. The end of a very long one is left to the tooltip. */
function wrapped(condition: string): string {
  const lines = [""];
  for (const term of condition.split(/(?= (?:&&|\|\|) )/)) {
    if (lines.at(-1) && lines.at(-1)!.length + term.length > LONGEST_LABEL) lines.push(term.trimStart());
    else lines[lines.length - 1] += term;
  }
  return (lines.length > 6 ? [...lines.slice(0, 5), "…"] : lines).map((line) => line && ` ${line} `).join(
    "\n",
  );
}

function quoted(text: string): string {
  // Graphviz reads entities in plain labels too.
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;").replaceAll("\n", "\\n")}"`;
}
