/** Names the states of a machine that is written with parameters. Yosys keeps only the names of enums. */
import { evaluate } from "./constant.ts";
import { enclosed, find, isName, lexFile, skip, split, type Tokens } from "./tokens.ts";
import { InputError } from "../files/error.ts";

/** State names by value, in hexadecimal. */
export type StateNames = Record<string, string>;

/** Gives the state names of a signal, given its name and any line of its module. */
export type StateFinder = (line: number, signal: string) => StateNames | undefined;

/** Finds the state machines in the text of one file. */
export function stateFinder(text: string): StateFinder {
  if (!/\b(?:localparam|parameter)\b/.test(text)) return () => undefined;
  const tokens = lexFile(text, "");
  const starts = [...tokens.keys()].filter((at) => tokens[at].text === "module");
  const modules = new Map<number, Map<string, StateNames>>();
  return (line, signal) => {
    const index = starts.findLastIndex((at) => tokens[at].line <= line);
    if (index < 0) return undefined;
    if (!modules.has(index)) {
      modules.set(index, machinesIfBalanced(tokens.slice(starts[index], starts[index + 1])));
    }
    return modules.get(index)!.get(signal);
  };
}

/** The text is not preprocessed, so the branches of an `ifdef can leave a bracket open. */
function machinesIfBalanced(module: Tokens): Map<string, StateNames> {
  try {
    return machinesOf(module);
  } catch (error) {
    if (error instanceof InputError) return new Map();
    throw error;
  }
}

/**
 * A signal holds states if at least two constants are assigned to it or label a `case` on it, and it is also
 * compared with one of them. Limits such as LOW and HIGH, which are only assigned, do not count.
 */
function machinesOf(module: Tokens): Map<string, StateNames> {
  const constants = constantsOf(module);
  const machines = new Map<string, StateNames>();
  if (constants.size < 2) return machines;
  const isConstant = ([, name]: Pair) => constants.has(name);
  const assignments = assignmentsOf(module);
  const tested = [...caseLabels(module), ...comparisons(module)].filter(isConstant);
  const uses = Map.groupBy([...tested, ...assignments.filter(isConstant)], ([signal]) => signal);
  const sources = Map.groupBy(assignments.filter((pair) => !isConstant(pair)), ([signal]) => signal);
  for (const signal of new Set(tested.map(([signal]) => signal))) {
    // In the two-process style, `state <= next`, the constants are assigned to `next`.
    const group = [signal, ...sources.get(signal)?.map(([, next]) => next) ?? []];
    const names = new Set(group.flatMap((member) => uses.get(member) ?? []).map(([, name]) => name));
    const byValue = Object.fromEntries([...names].map((name) => [constants.get(name)!.toString(16), name]));
    // Two names for one value are not an encoding of states.
    if (names.size < 2 || Object.keys(byValue).length < names.size) continue;
    for (const member of group) if (member === signal || !machines.has(member)) machines.set(member, byValue);
  }
  return machines;
}

type Pair = readonly [signal: string, name: string];

/** The constants in the module's body that have one value. Those in its header are there to be overridden. */
function constantsOf(module: Tokens): Map<string, number> {
  const values = new Map<string, number>();
  for (let at = find(module, ";"); at >= 0 && at < module.length; at++) {
    if (!/^(?:localparam|parameter)$/.test(module[at].text)) continue;
    for (const part of split(module.slice(at + 1, find(module, ";", at)), ",")) {
      const equals = find(part, "=");
      if (equals < 1) continue;
      const name = part[equals - 1].text;
      const value = evaluate(part.slice(equals + 1), (other) => values.get(other) ?? NaN);
      values.set(name, values.has(name) ? NaN : value);
    }
  }
  return new Map([...values].filter(([, value]) => value >= 0));
}

/** Each `signal = name;` or `signal <= name;`, and the names that a `?:` on the right chooses between. */
function assignmentsOf(module: Tokens): Pair[] {
  return module.flatMap(({ text }, at) => {
    if (!/^<?=$/.test(text) || !isName(module[at - 1]) || /^[.(]$/.test(module[at - 2]?.text)) return [];
    const pairs: Pair[] = [];
    for (
      let next = at + 1;
      next < module.length && !/^[;,)]$/.test(module[next].text);
      next = skip(module, next)
    ) {
      const alone = /^(?:<?=|[?:])$/.test(module[next - 1].text) && /^[;:]$/.test(module[next + 1]?.text);
      if (alone && isName(module[next])) pairs.push([module[at - 1].text, module[next].text]);
    }
    return pairs;
  });
}

function comparisons(module: Tokens): Pair[] {
  return module.flatMap(({ text }, at): Pair[] =>
    /^[=!]==?$/.test(text) && isName(module[at - 1]) && isName(module[at + 1])
      ? [[module[at - 1].text, module[at + 1].text]]
      : []
  );
}

function caseLabels(module: Tokens): Pair[] {
  const pairs: Pair[] = [];
  const subjects: (string | undefined)[] = [];
  for (let at = 0; at < module.length; at = skip(module, at)) {
    const { text } = module[at];
    const subject = subjects.at(-1);
    if (/^case[xz]?$/.test(text)) {
      const inner = enclosed(module, at + 1);
      subjects.push(inner.length === 1 ? inner[0].text : undefined);
    } else if (text === "endcase") subjects.pop();
    else if (
      subject && /^[:,]$/.test(module[at + 1]?.text) && /^(?:[;,)]|end\w*)$/.test(module[at - 1].text)
    ) {
      pairs.push([subject, text]);
    }
  }
  return pairs;
}
