/** The `import` items of a source, which must not name what the lowering has removed. */
import type { Edits } from "./edits.ts";
import { lexAt, split, standsAlone, textOf } from "../../../verilog/tokens.ts";

/** Drops the imports and exports of single properties, sequences and `let`s, whose declarations are gone. */
export function dropImportedDeclarations(edits: Edits): void {
  const { outline: { tokens, imports }, design } = edits;
  for (const { from, to, scope } of imports) {
    const keyword = tokens.findIndex(({ text }, at) => at >= from && /^(?:im|ex)port$/.test(text));
    const parts = split(tokens.slice(keyword + 1, to - 1), ",");
    const kept = parts.filter(([owner, , name]) =>
      !design.ownerIn(owner?.text, name?.text)?.declarations.has(name?.text)
    );
    if (kept.length === parts.length) continue;
    edits.replace(
      from,
      to,
      kept.length === 0 ? "" : `${tokens[keyword].text} ${kept.map(textOf).join(", ")};`,
    );
    edits.add(scope);
  }
}

/** Yosys takes no `import` inside a module, so each name that one brings is written with its package. */
export function spellOutImports(edits: Edits): void {
  const { outline: { tokens, file, imports }, design, replaced } = edits;
  const known = imports.filter(({ scope }) =>
    scope.kind !== "file" && scope.imports.every((name) => design.packages.has(name))
  );
  for (const { from, to } of known) edits.replace(from, to, []);
  const scopes = file.tree();
  for (const importer of new Set(known.map(({ scope }) => scope))) {
    for (let at = importer.from + 2; at < importer.end; at = replaced.get(at)?.to ?? at + 1) {
      if (replaced.has(at) || !standsAlone(tokens, at) || tokens[at + 1].text === "::") continue;
      const { text } = tokens[at];
      if (!importer.imports.some((name) => design.ownerIn(name, text)?.names.has(text))) continue;
      const owner = design.ownerOf(text, scopes.findLast(({ from, to }) => from <= at && at < to)!);
      if (owner?.kind !== "package" || owner === importer) continue;
      edits.replace(at, at + 1, lexAt(`${owner.name}::${text}`, tokens[at]));
    }
  }
}
