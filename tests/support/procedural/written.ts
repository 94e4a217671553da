import { seeded } from "../seeded.ts";
import { STEPS } from "./design.ts";

/** A design for `differences` from a module's body, which reads `a`, `b` and `s` and drives the 16 bits of `out`. */
export function writtenDesign(name, body) {
  const random = seeded(5);
  return {
    seed: name,
    name,
    text: `module ${name}(input clk, input [11:0] in, output [15:0] out);
wire [1:0] a = in[1:0]; wire [7:0] b = in[9:2]; wire signed [1:0] s = in[11:10];
${body}
endmodule\n`,
    inWidth: 12,
    outWidth: 16,
    observed: [{ name: "out", width: 16 }],
    stimulus: Array.from({ length: STEPS }, () => random.bits(12)),
  };
}
