import { z } from "zod";

/** What `mode lint` adds to `result.json`. */
export const lintFields = {
  lint: z.object({
    checks: z.array(z.string()).describe("Every check that ran"),
    findings: z.array(
      z.object({ check: z.string(), message: z.string(), file: z.string(), line: z.number() }),
    ),
  }).optional(),
};
