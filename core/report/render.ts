import { Eta } from "eta/core";

/** Renders the template of this name. Interpolated values are escaped, and never read as templates. */
export type Render = (name: string, view: object) => string;

/** Compiles the templates named in `common` now, and each of the others when it is first used. */
export function renderer(template: (name: string) => string, common: readonly string[]): Render {
  const eta = new Eta({ rmWhitespace: true, functionHeader: "const { icon, partial } = options;" });
  const compiled = new Map(common.map((name) => [name, eta.compile(template(name))]));
  const render: Render = (name, view) => {
    if (!compiled.has(name)) compiled.set(name, eta.compile(template(name)));
    return compiled.get(name)!.call(eta, view, { icon, partial: render } as object);
  };
  return render;
}

/**
 * One of the symbols in page.eta. With a label, screen readers announce it. Without one, it is decoration.
 */
function icon(name: string, label?: string): string {
  const role = label ? `role="img" aria-label="${label}"` : 'aria-hidden="true"';
  return `<svg class="icon ${name}" ${role}><use href="#icon-${name}"/></svg>`;
}

/**
 * An import map that holds the modules themselves, as `data:` URLs, because browsers load no module from file://.
 * Such a URL is no base for a relative one, so the modules import each other as `browser/NAME.js`.
 */
export function importMap(modules: ReadonlyMap<string, string>): string {
  // A URL drops tabs and line ends, and ends at "#", so those are escaped. Escaping more would only enlarge
  // the page.
  const urlOf = (source: string) =>
    `data:text/javascript;charset=utf-8,${source.replace(/[%#?<\t\r\n]/g, encodeURIComponent)}`;
  const imports = Object.fromEntries(
    [...modules].map(([name, source]) => [`browser/${name}`, urlOf(source)]),
  );
  return JSON.stringify({ imports });
}
