/** The normalisations that work inside one expression. */
import { binary, MAX_WIDTH } from "../../verilog/literals.ts";
import { isSound } from "../verilog/expressions.ts";
import { rewriteExpressions } from "../verilog/rewrite.ts";
import type { Expression, Module } from "../verilog/syntax.ts";

/** `{1'b0, 1'b1, 1'b0}` becomes `{3'b010}`. */
export function combineConstants(module: Module): Module {
  const join = (a: Expression, b: Expression) =>
    a.kind === "constant" && b.kind === "constant" && a.sized && b.sized &&
      a.bits.length + b.bits.length <= MAX_WIDTH
      ? binary(a.bits + b.bits)
      : undefined;
  return rewriteExpressions(
    module,
    (part) => part.kind === "concat" ? { ...part, parts: joinNeighbours(part.parts, join) } : part,
  );
}

/** `{a[5], a[4], a[3:0]}` becomes `a[5:0]`. */
export function combineConcatenations(module: Module): Module {
  function join(a: Expression, b: Expression): Expression | undefined {
    if (a.kind !== "select" || b.kind !== "select" || a.name !== b.name) return undefined;
    if (!isSound(a, module.nets) || !isSound(b, module.nets)) return undefined;
    const declared = module.nets.get(a.name)!.range!;
    const step = declared.left < declared.right ? 1 : -1;
    return b.left === a.right + step ? { ...a, right: b.right } : undefined;
  }
  return rewriteExpressions(module, (part) => {
    if (part.kind !== "concat") return part;
    const parts = joinNeighbours(part.parts, join);
    const becameOne = parts.length === 1 && part.parts.length > 1 && part.repeat === undefined;
    return becameOne ? parts[0] : { ...part, parts };
  });
}

/** `{a}` becomes `a`, and `{a, {b, c}}` becomes `{a, b, c}`. */
export function removeUnnecessaryConcatenations(module: Module): Module {
  return rewriteExpressions(module, (part) => {
    if (part.kind !== "concat") return part;
    const parts = part.parts.flatMap((inner) =>
      inner.kind === "concat" && inner.repeat === undefined ? inner.parts : [inner]
    );
    if ((part.repeat ?? 1) > 1) return { ...part, parts };
    return parts.length === 1 && standsAlone(parts[0], module) ? parts[0] : { kind: "concat", parts };
  });
}

/**
 * Whether a part can lose its braces. Braces also make their content unsigned and keep it from being widened.
 */
function standsAlone(part: Expression, module: Module): boolean {
  if (part.kind === "net") return !module.nets.get(part.name)?.signed;
  if (part.kind === "constant") return part.sized && !part.signed;
  return part.kind === "select" || part.kind === "concat";
}

function joinNeighbours(
  parts: readonly Expression[],
  join: (a: Expression, b: Expression) => Expression | undefined,
): Expression[] {
  const result: Expression[] = [];
  for (const part of parts) {
    const joined = result.length > 0 ? join(result.at(-1)!, part) : undefined;
    if (joined) result[result.length - 1] = joined;
    else result.push(part);
  }
  return result;
}
