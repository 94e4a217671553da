/** The report's templates, styles and browser code. Reading them takes a tenth of the time that importing them does. */

const STYLES = ["base", "controls", "pages", "tasks", "figures", "waveform", "source"];

/** The Eta template of this name. */
export function template(name: string): string {
  return read(`pages/${name}.eta`);
}

/** The whole style sheet. */
export function styles(): string {
  return STYLES.map((name) => read(`styles/${name}.css`)).join("");
}

/** The sources of the browser's modules, by file name. The shapes of Verilog's tokens are shared with the lexer. */
export function browserModules(): Map<string, string> {
  const names = Array.from(Deno.readDirSync(`${import.meta.dirname}/browser`), ({ name }) => name);
  return new Map(
    names.filter((name) => name.endsWith(".js")).sort().map((name) => [name, read(`browser/${name}`)]),
  ).set("lexemes.js", read("../core/verilog/lexemes.js"));
}

function read(path: string): string {
  return Deno.readTextFileSync(`${import.meta.dirname}/${path}`);
}
