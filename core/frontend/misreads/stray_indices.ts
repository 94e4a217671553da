/** Warns of the indices that reach a wrong word without being cut: in the next row, or below an array's first word. */
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import { evaluate } from "../../verilog/constant.ts";
import { lexFile, type Tokens } from "../../verilog/tokens.ts";
import type { RtlilModule } from "../rtlil/connections.ts";
import { accessesIn, type Bounds } from "./arrays.ts";
import { registerArrays } from "./cut_indices.ts";
import { modulesOf } from "./declared.ts";
import { mayHaveRisks } from "./range_checks.ts";

/**
 * Only an index that is one signal, between bounds that are numbers, is judged. `modules` are the design as it was
 * read, and `checked` the arrays whose accesses assay has reworded.
 */
export function strayIndices(
  tokens: Tokens,
  modules: readonly RtlilModule[],
  checked?: ReadonlySet<string>,
): Warning[] {
  const registers = registerArrays(modules);
  return modulesOf(tokens).filter(({ module }) => mayHaveRisks(module, registers)).flatMap(({ module }) => {
    const own = `\\${module[module.findIndex(({ text }) => text === "module") + 1]?.text}`;
    const versions = modules.filter(({ name }) =>
      name === own || name.includes(`${own}\\`) || name.endsWith(own)
    );
    const widthOf = (signal: string) =>
      Math.max(0, ...versions.map(({ wires }) => wires.get(`\\${signal}`)?.width ?? 0));
    return accessesIn(module).filter(({ name }) => !checked?.has(name)).flatMap(
      ({ name, at, indices = [] }) => {
        const stray = indices.find(({ index, bounds }, dimension) => {
          const [width, [low, high]] = [index.length === 1 ? widthOf(index[0].text) : 0, lowAndHigh(bounds)];
          if (width === 0) return false;
          return dimension > 0
            ? low > 0 || 2 ** width - 1 > high
            : low > 0 && indices.length === 1 && registers.has(name);
        });
        if (!stray) return [];
        const { file, line } = module[at];
        const message =
          `the index ${stray.index[0].text} of ${name} at ${file}:${line} has values that are out of ` +
          "range, and Yosys lets those reach a word";
        return warning("misread-index", message, { file, line });
      },
    );
  });
}

/** NaN for a bound that depends on a parameter. */
function lowAndHigh({ left, right }: Bounds): [number, number] {
  const values = [left, right].map((text) => evaluate(lexFile(text, ""), () => NaN));
  return [Math.min(...values), Math.max(...values)];
}
