/** Older Yosys, such as 0.23, does not extend the sign of a value that it writes to a part at a variable index. */
import { join } from "path";
import type { Job } from "../../job/job.ts";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import { enclosed, find, skip, type Token, type Tokens } from "../../verilog/tokens.ts";
import { Declarations, modulesOf } from "./declared.ts";

const PROBE = `read_verilog <<EOT
module probe(input [1:0] i, input signed s, output reg [7:0] q);
  always @* begin q = 0; q[i +: 2] = s; end
endmodule
EOT
proc
sat -verify -set i 0 -set s 1 -prove q 3
`;

/** The assignments such as `v[i +: 4] = s`, where `s` may be signed. */
export function signedPartWrites(tokens: Tokens): Token[] {
  return modulesOf(tokens).flatMap(({ module }) => {
    let known: Declarations | undefined;
    return module.filter(({ text }, at) => {
      if (text !== "[" || !/^<?=$/.test(module[skip(module, at)]?.text ?? "")) return false;
      const select = enclosed(module, at);
      const colon = Math.max(find(select, "+:"), find(select, "-:"));
      if (colon < 0) return false;
      const declared = known ??= new Declarations(module);
      const value = module.slice(skip(module, at) + 1, find(module, ";", at));
      return declared.maySignExtend(value) && declared.kindOf(select.slice(0, colon), []) !== "constant";
    });
  });
}

/** Warns of these assignments if the task's Yosys has the fault. */
export async function warnOfSignedParts(places: readonly Token[], job: Job): Promise<Warning[]> {
  if (places.length === 0) return [];
  const yosys = await job.tools.require("yosys");
  // The embedded Yosys is known to be right.
  if (!yosys.path) return [];
  const cwd = join(job.workdir, "model");
  Deno.writeTextFileSync(join(cwd, "probe_signs.ys"), PROBE);
  if ((await yosys.start(["-q", "-s", "probe_signs.ys"], { cwd, signal: job.signal }).exited).code === 0) {
    return [];
  }
  return places.map(({ file, line }) => {
    const message =
      `this Yosys does not extend the sign of a narrower value that is written to the part at ` +
      `${file}:${line}; give the value the part's width, or use --toolchain embedded`;
    return warning("misread-index", message, { file, line });
  });
}
