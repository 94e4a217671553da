import { ENGINES } from "../../engines/registry.ts";
import { scratch } from "./environment.ts";
import { runText } from "./in_process.ts";

const abc = ENGINES.find(({ name }) => name === "abc");

/** With this for `abc`, `auto` has no complete method, so what induction leaves is proved by invariants or not at all. */
export const WITHOUT_PDR = { ...abc, helpers: abc.helpers.filter(({ name }) => name !== "abc pdr") };

/** Proves each of some sources, by task name. Each has a module `top`. */
export async function proveEach(sources, { engine = "smtbmc", settings = "depth 3", ...options } = {}) {
  const names = Object.keys(sources);
  const text = [
    `[tasks]\n${names.join("\n")}\n[options]\nmode prove\n${settings}\n[engines]\n${engine}\n[script]`,
    ...names.map((name) => `${name}: read -formal ${name}.sv`),
    "prep -top top\n[files]",
    ...names.map((name) => `${name}: ${name}.sv`),
  ].join("\n");
  using folder = scratch(Object.fromEntries(names.map((name) => [`${name}.sv`, sources[name]])));
  const results = await runText(folder, text, options);
  for (const name of names) {
    results[name].log = folder.read(`t_${name}/logfile.txt`);
    results[name].files = [...Deno.readDirSync(folder.at(`t_${name}/engine_0`))].map(({ name }) => name);
  }
  return results;
}

/** The source with each suggestion before the end of its module. */
export function pasted(source, { helperInvariants }) {
  return helperInvariants.reduce(
    (text, { module, assertion }) =>
      text.replace(new RegExp(`module ${module}\\b[^]*?(?=endmodule)`), (body) => `${body}${assertion}\n`),
    source,
  );
}

/** The tasks with suggestions whose sources, with those pasted in, do not pass by induction alone. */
export async function unprovedWhenPasted(sources, results, settings) {
  const names = Object.keys(sources).filter((name) => results[name].helperInvariants);
  const edited = Object.fromEntries(names.map((name) => [name, pasted(sources[name], results[name])]));
  const again = await proveEach(edited, { settings, checks: { enginesAsWritten: true } });
  return names.filter((name) => again[name].status !== "PASS").map((name) => edited[name]);
}
