/**
 * `assign pad = 1'bz` leaves an inout port to whatever drives it from outside. Yosys's optimisations take the port
 * for that constant, and so lose every reading of it. The assignment drives nothing, so it can be left out.
 */
import { find, split, textOf, type Token, type Tokens } from "../../verilog/tokens.ts";
import { modulesOf } from "./declared.ts";

/** One or more bits of z, perhaps replicated. */
const ALL_Z = /^(?:\{[^{}]*\{)?\d*'(?:s?[bodh])?[z?_]+(?:\}\})?$/i;

/** The tokens without such assignments: their own array if there are none. */
export function withoutReleasedPorts(tokens: Tokens): Tokens {
  if (!tokens.some(({ text }) => text === "inout")) return tokens;
  const dropped = new Set(modulesOf(tokens).flatMap(({ module }) => releases(module)));
  return dropped.size === 0 ? tokens : tokens.filter((token) => !dropped.has(token));
}

/** The tokens of each such statement, apart from its semicolon. */
function releases(module: Tokens): Token[] {
  const ports = inoutNames(module);
  return module.flatMap(({ text }, at) => {
    if (text !== "assign") return [];
    const statement = module.slice(at, find(module, ";", at));
    const releasesPort = (assignment: Tokens) =>
      ports.has(assignment[0]?.text) &&
      ALL_Z.test(textOf(assignment.slice(find(assignment, "=") + 1)).replaceAll(" ", ""));
    return statement.length > 1 && split(statement.slice(1), ",").every(releasesPort) ? statement : [];
  });
}

function inoutNames(module: Tokens): Set<string> {
  const names = new Set<string>();
  let [declaring, depth] = [false, 0];
  for (const [at, { text }] of module.entries()) {
    depth += Number(text === "[") - Number(text === "]");
    if (/^(?:in|out)put$|^inout$|^;$/.test(text)) [declaring, depth] = [text === "inout", 0];
    else if (declaring && depth === 0 && /^[,;)]$/.test(module[at + 1]?.text)) names.add(text);
  }
  return names;
}
