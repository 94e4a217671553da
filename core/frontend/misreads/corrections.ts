/** Says in other words what `read_verilog` misreads in every version, or what is harmless to reword in any. */
import { enclosed, find, isName, skip, standsAlone, type Tokens } from "../../verilog/tokens.ts";
import { Declarations, modulesOf } from "./declared.ts";
import type { Insertion } from "./edits.ts";

const WIDEN = "+ 32'sd0";

/** Those of the corrections that slang needs too. */
export function signedIndicesOf(tokens: Tokens): Insertion[] {
  return modulesOf(tokens).flatMap(({ from, module }) => {
    if (!module.some(({ text }) => /^\$?signed$/.test(text))) return [];
    const declared = new Declarations(module);
    return module.flatMap(({ text }, at) => text === "[" ? signedIndex(module, at, declared) : [])
      .map(({ before, text }) => ({ before: from + before, text }));
  });
}

export function correctionsOf(tokens: Tokens): Insertion[] {
  return modulesOf(tokens).flatMap(({ from, module }) => {
    if (!module.some(({ text }) => /^(?:-:|\$?signed|\$global_clock)$/.test(text))) return [];
    const declared = new Declarations(module);
    const selects = module.flatMap(({ text }, at) =>
      text === "[" ? [...descendingSelect(module, at, declared), ...signedIndex(module, at, declared)] : []
    );
    return [...selects, ...globalClock(module)].map(({ before, text }) => ({ before: from + before, text }));
  });
}

/**
 * `v[i -: 4] = x` writes the bits that are in range, even if some lie below bit 0. Yosys works out the lowest
 * index without a sign if `i` has none, and so writes nothing.
 */
function descendingSelect(module: Tokens, open: number, declared: Declarations): Insertion[] {
  if (!/^(?:<?=|[,}])$/.test(module[skip(module, open)]?.text ?? "")) return [];
  const inside = enclosed(module, open);
  const colon = find(inside, "-:");
  if (colon < 0 || !declared.isUnsignedVariable(inside.slice(0, colon))) return [];
  return [{ before: open + 1, text: "$signed({1'b0," }, { before: open + 1 + colon, text: "})" }];
}

/** Both readers take the bits of a negative index into an array for a positive one, unless there are many of them. */
function signedIndex(module: Tokens, open: number, declared: Declarations): Insertion[] {
  if (open === 0 || !standsAlone(module, open - 1) || !declared.isArray(module[open - 1].text)) return [];
  const index = enclosed(module, open);
  const close = open + 1 + index.length;
  if (index[0]?.text === "$signed" && skip(index, 1) === index.length) {
    return [{ before: close, text: WIDEN }];
  }
  // An operand without a sign takes the sign away, and an unsized number makes the index wide enough.
  const operands = index.filter(({ text }) => !/^[-+*/%~&|^()]$/.test(text));
  if (operands.length === 0 || !operands.every(({ text }) => declared.isSignedSignal(text))) return [];
  const reduces = index.some(({ text }, at) =>
    /^[&|^]$/.test(text) && !isName(index[at - 1]) && index[at - 1]?.text !== ")"
  );
  return reduces ? [] : [{ before: open + 1, text: "$signed(" }, { before: close, text: `) ${WIDEN}` }];
}

/**
 * If a module first names `$global_clock` inside a generate block, newer Yosys takes it for a wire of that block,
 * and the code that it clocks for combinational. An empty block at the module's start names it first.
 */
function globalClock(module: Tokens): Insertion[] {
  const header = module.findIndex(({ text }) => text === "module");
  // A concurrent property that names the clock is lowered to other text, so only an always block counts as a use.
  const always = module.findIndex(({ text }, at) =>
    /^always(?:_ff)?$/.test(text) && module.slice(at, at + 5).some(({ text }) => text === "$global_clock")
  );
  if (header < 0 || always < header) return [];
  const count = (word: string) => module.slice(header, always).filter(({ text }) => text === word).length;
  const generated = count("begin") > count("end") || /^(?:[):]|else|default)$/.test(module[always - 1].text);
  if (!generated || module[header + 2].text === "import") return [];
  return [{ before: find(module, ";", header) + 1, text: "always @($global_clock) begin end" }];
}
