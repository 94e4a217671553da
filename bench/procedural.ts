/**
 * The differential test from source text, at full size:
 * `deno run -A bench/procedural.ts COUNT [TOOLCHAIN [READER [FIRST_SEED]]]`.
 * On each of COUNT seeded random designs, assay's trace must equal Icarus's. A COUNT of 1 prints the design too.
 */
import { openToolchain } from "../core/tools/open.ts";
import type { ToolchainKind } from "../core/tools/toolchain.ts";
import { differences } from "../tests/support/procedural/compare.ts";
import { proceduralDesign } from "../tests/support/procedural/design.ts";

const BATCH = 25;

const [count = "5000", kind = "embedded", reader = "read_verilog", first = "1000"] = Deno.args;
const slang = reader === "read_slang";
let wrong = 0;
{
  await using tools = openToolchain({ kind: kind as ToolchainKind });
  for (let done = 0; done < Number(count); done += BATCH) {
    const length = Math.min(BATCH, Number(count) - done);
    const designs = Array.from({ length }, (_, i) => proceduralDesign(Number(first) + done + i, { slang }));
    if (count === "1") console.log(designs[0].text);
    for (const difference of await differences(designs, { tools, reader })) {
      console.log(difference);
      wrong++;
    }
    if ((done + length) % 500 === 0) console.error(`${done + length} designs so far`);
  }
  console.log(
    `${await (await tools.require("yosys")).version()}, ${reader}: ${wrong} of ${count} designs differ`,
  );
}
Deno.exit(wrong === 0 ? 0 : 1);
