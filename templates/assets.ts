/** The report's templates, styles and browser code. Reading them takes a tenth of the time that importing them does. */

const STYLES = ["base", "controls", "pages", "tasks", "figures", "waveform", "source"];

/** Each after the modules that it imports. */
const MODULES = [
  "dom",
  "parts",
  "route",
  "syntax",
  "values",
  "recording",
  "lanes",
  "picker",
  "wave_sheet",
  "waveform",
  "scopes",
  "source",
  "netlist_svg",
  "schematic",
  "explanation",
  "choice",
  "property",
  "file",
  "filters",
  "chrome",
  "main",
];

/** The Eta template of this name. */
export function template(name: string): string {
  return read(`pages/${name}.eta`);
}

/** The whole style sheet. */
export function styles(): string {
  return STYLES.map((name) => read(`styles/${name}.css`)).join("");
}

/** The names and sources of the browser's modules, in an order in which they can run. */
export function browserModules(): [name: string, source: string][] {
  return MODULES.map((name) => [name, read(`browser/${name}.js`)]);
}

function read(path: string): string {
  return Deno.readTextFileSync(`${import.meta.dirname}/${path}`);
}
