/** Warnings for what `read_verilog` misreads and no rewording mends. */
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import { find, skip, standsAlone, type Tokens } from "../../verilog/tokens.ts";
import { Declarations, modulesOf } from "./declared.ts";
import { mixedVariables } from "./mixed_assignments.ts";

export function warningsOn(tokens: Tokens): Warning[] {
  if (!tokens.some(({ text }) => text === "<=")) return [];
  return [...mixedAssignments(tokens), ...modulesOf(tokens).flatMap(({ module }) => partialWrites(module))];
}

function mixedAssignments(tokens: Tokens): Warning[] {
  return mixedVariables(tokens).flatMap(({ name, misread }) => {
    if (!misread) return [];
    const { file, line } = tokens[misread.from];
    const message =
      `one block assigns ${name} with both = and <= (${file}:${line}), and uses it again after ` +
      "the <=; Yosys may make that assignment at once, where a simulator makes it last";
    return warning("misread-assignment", message, { file, line });
  });
}

/** When Yosys writes a part of a memory's word, it numbers the bits downwards, and extends no sign. */
function partialWrites(module: Tokens): Warning[] {
  let known: Declarations | undefined;
  return module.flatMap(({ text, file, line }, at) => {
    if (module[at + 1]?.text !== "[" || !standsAlone(module, at)) return [];
    const select = skip(module, at + 1);
    const operator = module[select]?.text === "[" ? skip(module, select) : -1;
    if (!/^<?=$/.test(module[operator]?.text ?? "")) return [];
    const declared = known ??= new Declarations(module);
    const wrong = `Yosys may write the wrong bits of a word of ${text} at ${file}:${line}`;
    if (declared.hasAscendingWords(text)) {
      const advice = "they are numbered upwards; number them downwards, as in [7:0]";
      return warning("misread-index", `${wrong}, since ${advice}`, { file, line });
    }
    const value = module.slice(operator + 1, find(module, ";", operator));
    if (!declared.isArray(text) || !declared.maySignExtend(value)) return [];
    const advice = "it does not extend the sign of a narrower value there; give the value the part's width";
    return warning("misread-index", `${wrong}, since ${advice}`, { file, line });
  });
}
