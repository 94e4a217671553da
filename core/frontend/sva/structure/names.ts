/** Yosys's own reader takes a misspelt name, or one such as `fifo.count`, for a new, undriven wire. */
import { didYouMean } from "../../../files/suggest.ts";
import type { Design, Scope } from "./scope.ts";
import { isName, refusal, skip, standsAlone, type Tokens, unsupported } from "../../../verilog/tokens.ts";

/** Refuses a name that reaches into another module. Members of structs, interfaces and generate blocks pass. */
export function refuseHierarchicalNames(tokens: Tokens, scope: Scope, design: Design): void {
  tokens.forEach((token, at) => {
    if (!isName(token) && token.text !== "$root") return;
    let next = at + 1;
    while (tokens[next]?.text === "[") next = skip(tokens, next);
    if (tokens[next]?.text !== "." || design.ownerOf(token.text, scope)) return;
    const local = scope.unit().tree();
    const site = local.flatMap((one) => one.instantiations)
      .find(({ instances }) => instances.some(({ name }) => name === token.text));
    const outside = site
      ? design.modules.get(site.module)?.kind !== "interface"
      : (standsAlone(tokens, at) || token.text === "$root") &&
        !token.text.startsWith("genblk") && !local.some((one) =>
          one.kind === "block" && one.name === token.text
        );
    if (!outside) return;
    throw unsupported(
      `the hierarchical name "${token.text}.${tokens[next + 1]?.text}"`,
      token,
      "Bind a checker into the module that has the signal, or use read_slang.",
    );
  });
}

/** Refuses a name that its module has nowhere but in assertions. Any other may be an implicit net. */
export function refuseUndeclaredNames(tokens: Tokens, scope: Scope, design: Design): void {
  const visible = design.visibleFrom(scope);
  if (visible.some(({ imports }) => imports.some((name) => !design.packages.has(name)))) return;
  const stray = tokens.find(({ text }, at) =>
    standsAlone(tokens, at) && !/^(?:inside|posedge|negedge|default)$/.test(text) &&
    !/^(?:[(.']|::)$/.test(tokens[at + 1]?.text ?? "") && tokens[at - 2]?.text !== "$bits" &&
    !design.ownerOf(text, scope) && !standsInPlainCode(text, scope, design)
  );
  if (!stray) return;
  const hint = didYouMean(
    stray.text,
    visible.flatMap(({ names, declarations }) => [...names.keys(), ...declarations.keys()]),
  );
  throw refusal(`"${stray.text}" is not declared`, stray, hint.trim() || undefined);
}

function standsInPlainCode(name: string, scope: Scope, design: Design): boolean {
  const { tokens, assertions, consumed } = design.outlines.find(({ file }) => file === scope.chain().at(-1))!;
  const unit = scope.unit();
  const lowered = [...assertions.filter(({ concurrent }) => concurrent), ...consumed];
  return tokens.some(({ text }, at) =>
    text === name && unit.from <= at && at < unit.to && !lowered.some(({ from, to }) => from <= at && at < to)
  );
}
