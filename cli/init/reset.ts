import { declarators } from "../../core/frontend/sva/structure/declarators.ts";
import { isResetName, resetByName } from "../../core/verilog/reset_names.ts";
import { closes, skip, type Tokens } from "../../core/verilog/tokens.ts";

/** The option `reset` for a module with this text, if it has one-bit inputs that are named like resets. */
export function resetOption(module: Tokens): string | undefined {
  const resets = oneBitInputs(module).filter(isResetName).map((name) => {
    const edge = module.find(({ text }, at) =>
      /^(?:pos|neg)edge$/.test(text) && module[at + 1]?.text === name
    );
    return edge ? `${edge.text === "negedge" ? "!" : ""}${name}` : resetByName(name);
  });
  return resets.join(" && ") || undefined;
}

function oneBitInputs(module: Tokens): string[] {
  const names: string[] = [];
  for (let at = 0; at < module.length; at++) {
    const { text } = module[at];
    // The inputs of a function or a task are not ports of the module.
    if (text === "function" || text === "task") {
      at = Math.max(at, module.findIndex((token, end) => end > at && token.text === `end${text}`));
    }
    if (text !== "input") continue;
    let end = at + 1;
    while (
      end < module.length && !closes(module[end]) && !/^(?:;|input|output|inout)$/.test(module[end].text)
    ) {
      end = skip(module, end);
    }
    let wide = false;
    for (const { name, type } of declarators(module.slice(at, end))) {
      if (type.length > 0) wide = type.some(({ text }) => !/^(?:input|wire|logic|reg|bit|var)$/.test(text));
      if (!wide) names.push(name);
    }
  }
  return names;
}
